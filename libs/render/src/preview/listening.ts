import { Clock, playedNotes, playingTimeMs, type Song } from '#formats';
import { Ruler } from './arrangement.js';
import { perform } from './performance.js';
import { isRecording } from './sounds.js';

/** A chorus is looked for this far into a song. */
const LONGEST_SEARCH_MS = 15 * 60_000;

const LULL_RATE = 16_000;
const LULL_STEP_MS = 10;
/** The steps on either side of a place whose levels are compared. */
const LULL_STEPS = 8;
/** What a cut at the earliest place must gain, in decibels, over one at the latest. */
const EARLINESS_DB = 4;

/** Hands a stretch of a song's recordings to `hear`, in mono, piece by piece. */
async function listen<Result>(
  song: Song,
  [startMs, durationMs]: [number, number],
  rate: number,
  hear: (read: (samples: Float32Array) => void) => Result,
): Promise<Result> {
  const passage = { song, startMs, durationMs, fadeInMs: 0, fadeOutMs: 0 };
  const performance = await perform(passage, { channels: 1, effects: false }, rate);
  try {
    return hear((samples) => performance.read([samples]));
  } finally {
    performance.close();
  }
}

/**
 * Where the most repeated strong passage of a score or a recording starts, in milliseconds from the start point, with
 * at least `lengthMs` after it. In a score that is a bar line. Marks and lyrics are not looked at.
 */
export async function foundChorusMs(song: Song, lengthMs: number): Promise<number | undefined> {
  const { ANALYSIS_RATE, profileOfNotes, profileOfSound } = await import('../structure/profile.js');
  const { chorusOf } = await import('../structure/chorus.js');
  const searchMs = Math.min(playingTimeMs(song), LONGEST_SEARCH_MS);
  const profile = isRecording(song)
    ? await listen(song, [0, searchMs], ANALYSIS_RATE, (read) => profileOfSound(read, searchMs))
    : profileOfNotes(playedNotes(song), new Clock(song.timing).msAt(song.startTick), searchMs);
  const latestMs = playingTimeMs(song) - lengthMs;
  const ms = chorusOf(profile, latestMs);
  if (ms === undefined) return undefined;
  const ruler = new Ruler(song, true);
  return ruler.nearestBar(ms) <= latestMs ? ruler.nearestBar(ms) : ruler.barsAround(ms)[0];
}

/** The best place between two times to end a recording: the quiet just before its strongest attack. */
export function lullMs(song: Song, fromMs: number, toMs: number): Promise<number> {
  const startMs = Math.max(0, fromMs - LULL_STEPS * LULL_STEP_MS);
  const steps = Math.floor((toMs - startMs) / LULL_STEP_MS) + LULL_STEPS;
  return listen(song, [startMs, steps * LULL_STEP_MS], LULL_RATE, (read) => {
    const samples = new Float32Array((LULL_RATE * LULL_STEP_MS) / 1000);
    const powers = Array.from({ length: steps }, () => {
      read(samples);
      return samples.reduce((sum, sample) => sum + sample ** 2, 0);
    });
    const level = (from: number): number =>
      10 * Math.log10(powers.slice(from, from + LULL_STEPS).reduce((sum, power) => sum + power, 1e-4));
    let best = { ms: toMs, score: -Infinity };
    for (let step = LULL_STEPS; step <= steps - LULL_STEPS; step++) {
      const score = level(step) - level(step - LULL_STEPS) + (EARLINESS_DB * step) / steps;
      if (score > best.score) best = { ms: startMs + step * LULL_STEP_MS, score };
    }
    return best.ms;
  });
}
