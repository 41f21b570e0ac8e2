// How soon the first second of an uncached preview has arrived over HTTP, in wall time. Each request has a `start` of
// its own, so none is served from the cache. The peer is the time for the whole answer: that of the built checkout in
// BENCH_RELEASE, if that is set, and our own. BENCH_SONGS (8) is the number of openmsx songs.
import { join } from 'node:path';
import { Clock, readSong, songToSmf, writeSmf } from '#formats';
import { median } from '../measure.mjs';
import { openmsxFiles, repeated } from '../support/openmsx.mjs';
import { addTone, milliseconds, newTenant, startStack } from '../support/service.mjs';

export const slow = true;

const SONGS = Number(process.env.BENCH_SONGS ?? 8);
const CASES = [
  { name: 'a 30 s', seconds: 30, warmUps: 1, rounds: 3, atMost: 0.4 },
  { name: 'a three-minute', seconds: 180, warmUps: 0, rounds: 1, atMost: 0.33 },
];

/** Where a file's first second ends. */
const END_OF_FIRST_SECOND = {
  // After the tag and the info frame, at 128 kbit/s, with two frames of the codec's delay.
  mp3: (file) => file.indexOf('Info') + 16_000 + 3 * 418,
  // The page whose position passes a second and the pre-skip, which is under 10 ms.
  opus(file) {
    let page = 0;
    while (file.readBigInt64LE(page + 6) < 48_480n) page = file.indexOf('OggS', page + 1);
    return file.indexOf('OggS', page + 1);
  },
};

function threeMinutesOf(file) {
  const song = readSong(file);
  return writeSmf(songToSmf(repeated(song, Math.ceil(181_000 / new Clock(song.timing).msAt(song.endTick)))));
}

async function timesOf(client, id, format, query) {
  const started = performance.now();
  const answer = await client.fetch(`/v1/tones/${id}/preview.${format}?${query}`);
  if (!answer.ok) throw new Error(`a preview was answered with ${answer.status}`);
  const arrivals = [];
  for await (const bytes of answer.body) arrivals.push({ bytes, ms: performance.now() - started });
  let lacking = END_OF_FIRST_SECOND[format](Buffer.concat(arrivals.map(({ bytes }) => bytes)));
  return { first: arrivals.find(({ bytes }) => (lacking -= bytes.length) <= 0).ms, whole: arrivals.at(-1).ms };
}

async function serviceWith(files, stack) {
  const client = await newTenant(stack, { targets: [] });
  const ids = [];
  for (const file of files) ids.push((await addTone(client, file)).id);
  return (song, format, query) => timesOf(client, ids[song], format, query);
}

async function* rowsOf(files, ours, release) {
  let requests = 0;
  const query = (seconds) => `duration=${seconds}&start=${++requests / 1000}`;
  for (const format of Object.keys(END_OF_FIRST_SECOND)) {
    for (const { name, seconds, warmUps, rounds, atMost } of CASES) {
      const pairs = [];
      for (let round = -warmUps; round < rounds; round++) {
        for (const song of files.keys()) {
          const { first, whole } = await ours(song, format, query(seconds));
          const then = release && (await release(song, format, query(seconds))).whole;
          if (round >= 0) pairs.push({ first, whole, then });
        }
      }
      const row = (against, peerOf, target) => ({
        work: `First second of ${name} ${format} preview`,
        against,
        ours: milliseconds(median(pairs.map(({ first }) => first))),
        peer: milliseconds(median(pairs.map(peerOf))),
        ratio: median(pairs.map((pair) => pair.first / peerOf(pair))),
        atMost: target,
      });
      if (release) yield row("the release's whole time", ({ then }) => then, atMost);
      yield row('its whole time', ({ whole }) => whole, release ? undefined : atMost);
    }
  }
}

export default async function* firstSecond() {
  const files = openmsxFiles()
    .filter((_, index) => index % 4 === 0)
    .slice(0, SONGS)
    .map(threeMinutesOf);
  const { BENCH_RELEASE } = process.env;
  const stacks = [await startStack()];
  try {
    if (BENCH_RELEASE) stacks.push(await startStack({ command: join(BENCH_RELEASE, 'bin/carillon.js') }));
    const services = [];
    for (const stack of stacks) services.push(await serviceWith(files, stack));
    yield* rowsOf(files, ...services);
  } finally {
    for (const stack of stacks) await stack.stop();
  }
}
