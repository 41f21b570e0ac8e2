import { expect, it } from '@jest/globals';
import { gmInstrument } from '#formats';
import { note, songOf } from '../../../../test/support/songs.js';
import { loadDefaultBank } from '../node/index.js';
import { streamAudio } from './render.js';
import { sketch } from './sketch.js';

/** At this rate, so many seconds are too long to keep. */
const [RATE, SECONDS] = [96_000, 44];

async function play(program, keyAt) {
  // It starts quietly, so the opening alone would give the wrong gain.
  const notes = Array.from({ length: SECONDS }, (_, at) => note(at * 1000, keyAt(at), 900, { velocity: 50 + at }));
  const song = songOf(notes, { instruments: [gmInstrument(program)] });
  const options = { bank: await loadDefaultBank(), rate: RATE, effects: false };
  const passage = { song, startMs: 0, durationMs: SECONDS * 1000, fadeInMs: 0, fadeOutMs: 0 };
  const frames = SECONDS * RATE;
  const settings = { rate: RATE, channels: 2, frames, leastFrames: frames, normalizeUnder: -1.5, waveformPoints: 1 };
  const { loudness } = (await streamAudio(song, options)).writeTo(() => {});
  return { loudness, foresight: await sketch(passage, options, settings) };
}

it('finds the level of a long song from a quick playing', async () => {
  const { loudness, foresight } = await play(73, (at) => 72 + (at % 5));
  expect(foresight).toBeDefined();
  expect(Math.abs(loudness + 16)).toBeLessThan(0.3);
});

it('measures in full a song that is too high for that', async () => {
  const { loudness, foresight } = await play(79, () => 127);
  expect(foresight).toBeUndefined();
  expect(loudness).toBeCloseTo(-16, 1);
});
