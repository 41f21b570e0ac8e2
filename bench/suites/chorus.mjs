// How often the chorus finder starts a 25 s excerpt at the chorus, against starting at the first sound. The truth is the
// file's mark; the corpus has few, so karaoke songs whose words come back are scored apart. The finder sees neither.
import { register } from 'node:module';
import { Clock, createSong, EventKind, eventTableOf, gmInstrument, lyricLines, millisecondTiming } from '#formats';
import { notesOf, playingTimeMs, readSong } from '#formats';
import { foundChorusMs, renderPcm, waveOf } from '#render';
import { loadDefaultBank } from '#render/node';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

export const slow = true;

const EXCERPT_MS = 25_000;
const RATE = 16_000;
/** Lines that come back together are a refrain when they last this long. */
const SHORTEST_REFRAIN_MS = 8000;

function markedChoruses(song) {
  const clock = new Clock(song.timing);
  return song.marks.flatMap(({ chorus, name, tick, endTick }, index) =>
    chorus || name === 'Refrain'
      ? [[clock.msAt(tick), clock.msAt(endTick ?? song.marks[index + 1]?.tick ?? song.endTick)]]
      : [],
  );
}

function sungRefrains(song) {
  const lines = lyricLines(song);
  const words = lines.map(({ syllables }) =>
    syllables.map(({ text }) => text.toLowerCase().replace(/\P{L}/gu, '')).join(''),
  );
  const runs = [];
  lines.forEach(({ startMs, endMs }, index) => {
    if (!lines.some((other, at) => words[at] === words[index] && Math.abs(other.startMs - startMs) > EXCERPT_MS))
      return;
    if (startMs - (runs.at(-1)?.[1] ?? -Infinity) < 4000) runs.at(-1)[1] = endMs;
    else runs.push([startMs, endMs]);
  });
  return runs.filter(([from, to]) => to - from >= SHORTEST_REFRAIN_MS);
}

/** The share of the excerpt's first ten seconds that is chorus. */
function shareOf(startMs, choruses) {
  const overlap = ([from, to]) => Math.max(0, Math.min(to, startMs + 10_000) - Math.max(from, startMs));
  return choruses.reduce((sum, chorus) => sum + overlap(chorus), 0) / 10_000;
}

async function asRecording(song, bank) {
  const wave = waveOf((await renderPcm(song, { bank, rate: RATE, channels: 1 })).channels, RATE, 0.5);
  const clip = {
    tick: 0,
    kind: EventKind.Clip,
    part: 0,
    data1: 0,
    data2: 127,
    duration: Math.round(playingTimeMs(song)),
  };
  const parts = [{ role: 'melodic', channel: 0, instrument: 0 }];
  const events = eventTableOf([clip]);
  return createSong({ timing: millisecondTiming(), events, parts, instruments: [gmInstrument(0)], clips: [{ wave }] });
}

export default async function* chorus() {
  const { corpusFiles } = await import('../../test/support/corpus.ts');
  const bank = await loadDefaultBank();
  const songs = corpusFiles()
    .filter(({ expect }) => expect === 'reads')
    .map((file) => ({ name: file.file, song: readSong(file.read()) }))
    .filter(({ song }) => playingTimeMs(song) > 2 * EXCERPT_MS && notesOf(song).length > 0);
  for (const [which, truthOf] of Object.entries({
    'with a chorus mark': markedChoruses,
    'with a sung refrain': sungRefrains,
  })) {
    const known = songs.filter(({ song }) => truthOf(song).length > 0);
    const sums = { start: 0, score: 0, recording: 0 };
    for (const { name, song } of known) {
      const originMs = new Clock(song.timing).msAt(song.startTick);
      const found = async (heard) => originMs + ((await foundChorusMs(heard, EXCERPT_MS)) ?? 0);
      const starts = {
        start: notesOf(song)[0].startMs,
        score: await found(song),
        recording: await found(await asRecording(song, bank)),
      };
      for (const [way, ms] of Object.entries(starts)) sums[way] += shareOf(ms, truthOf(song)) / known.length;
      if (process.env.CHORUS_VERBOSE)
        console.error(
          name,
          JSON.stringify({ starts, truth: truthOf(song) }, (_, ms) => (ms.toFixed ? Math.round(ms / 1000) : ms)),
        );
    }
    for (const way of ['score', 'recording']) {
      const work = `Share of chorus in an excerpt's first 10 s, from the ${way}: ${known.length} songs ${which}`;
      const [ours, peer] = [sums[way], sums.start].map((share) => share.toFixed(2));
      yield { work, against: 'from the start', ours, peer };
    }
  }
}
