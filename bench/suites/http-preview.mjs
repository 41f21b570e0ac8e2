// An uncached 30 s MP3 preview, in wall time. Each request has a `start` of its own, so none is served from the cache.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { readSong, songToSmf, writeSmf } from '#formats';
import { renderAudio } from '#render';
import { loadDefaultBank } from '#render/node';
import { median, percentile, wallSeconds } from '../measure.mjs';
import { openmsxSongs } from '../support/openmsx.mjs';
import { addTone, milliseconds, startStack, zipOf } from '../support/service.mjs';

const WARM_UP_ROUNDS = 2;
const ROUNDS = 6;
const IMPORTED_TONES = 1000;
const SMAF_SAMPLE = new URL('../../samples/greensleeves.mmf', import.meta.url);

export default async function* httpPreview() {
  const files = openmsxSongs().map((song) => writeSmf(songToSmf(song)));
  const bank = await loadDefaultBank();
  const stack = await startStack();
  try {
    const tones = [];
    for (const file of files) tones.push({ file, id: (await addTone(stack, file)).id });
    let requests = 0;
    const overHttp = ({ id }) =>
      wallSeconds(() => stack.bytes(`/v1/tones/${id}/preview.mp3?start=${++requests / 1000}`));
    const inLibrary = ({ file }) =>
      wallSeconds(() => renderAudio(readSong(file), { format: 'mp3', excerpt: true, start: requests / 1000, bank }));

    const pairs = [];
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (const tone of tones) {
        const pair = { http: await overHttp(tone), library: await inLibrary(tone) };
        if (round >= 0) pairs.push(pair);
      }
    }
    const idle = pairs.map(({ http }) => http * 1000);
    yield {
      work: 'Uncached preview over HTTP, wall time',
      against: 'the library call alone',
      ours: milliseconds(median(idle)),
      peer: milliseconds(median(pairs.map(({ library }) => library * 1000))),
      ratio: median(pairs.map(({ http, library }) => http / library)),
      atMost: 1.25,
    };

    const sources = [...files, readFileSync(SMAF_SAMPLE)];
    const entries = Array.from({ length: IMPORTED_TONES }, (_, index) => [
      `${index}.mid`,
      sources[index % sources.length],
    ]);
    const path = `/v1/imports/${(await stack.json('/v1/imports', { body: zipOf(Object.fromEntries(entries)) })).id}`;
    const busy = [];
    for (let round = 0; round < ROUNDS; round++) {
      for (const tone of tones) {
        // The pause lets the import take back every thread.
        await sleep(200);
        busy.push((await overHttp(tone)) * 1000);
      }
    }
    const { counts } = await stack.json(path);
    if (counts.pending === 0 || counts.ready === 0) throw new Error('the import did not run throughout');
    const [ours, peer] = [busy, idle].map((times) => percentile(times, 0.95));
    yield {
      work: 'The same while an import runs, 95th percentile',
      against: 'the same when idle',
      ours: milliseconds(ours),
      peer: milliseconds(peer),
      ratio: ours / peer,
      atMost: 3,
    };
  } finally {
    await stack.stop();
  }
}
