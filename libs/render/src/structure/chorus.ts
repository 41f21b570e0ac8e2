import { PITCH_CLASSES, type Profile } from './profile.js';

/** About four bars: long enough to tell sections apart, and no longer than a short chorus. */
const PASSAGE_MS = 10_000;
/** The stretch before a passage that tells whether it starts a section. */
const APPROACH_MS = 5000;
/** Correlations of harmony between which a likeness starts to count as a repeat, and counts fully. */
const [UNLIKE, ALIKE] = [0.45, 0.85];
/** Past this many repeats a passage is a riff under the whole song, and more of them say nothing. */
const MOST_REPEATS = 3;
/** Decibels that are worth as much as the most repeats. */
const STRENGTH_DB = 6;
const ENTRY_WEIGHT = 0.5;
/** A chorus is rarely the very opening, even where the introduction borrows it. */
const OPENING_PENALTY = 0.15;
/** Of places that score within this of the best, the first is taken: later choruses run into the ending. */
const NEAR_ENOUGH = 0.05;

/** Each frame's pitch classes, centred and of unit length, so that products of frames are correlations. */
function normalized({ chroma }: Profile): Float32Array {
  const result = new Float32Array(chroma.length);
  for (let at = 0; at < chroma.length; at += PITCH_CLASSES) {
    const frame = chroma.subarray(at, at + PITCH_CLASSES);
    const mean = frame.reduce((sum, value) => sum + value, 0) / PITCH_CLASSES;
    const centred = frame.map((value) => value - mean);
    const length = Math.hypot(...centred) || 1;
    result.set(
      centred.map((value) => value / length),
      at,
    );
  }
  return result;
}

/** For each two frames, the sum of the correlations along their diagonal before them. */
function runningLikeness(profile: Profile): (first: number, second: number, frames: number) => number {
  const [chroma, size] = [normalized(profile), profile.power.length + 1];
  const sums = new Float32Array(size * size);
  for (let row = 1; row < size; row++) {
    for (let column = 1; column < size; column++) {
      let sum = sums[(row - 1) * size + column - 1];
      const [a, b] = [(row - 1) * PITCH_CLASSES, (column - 1) * PITCH_CLASSES];
      for (let pitch = 0; pitch < PITCH_CLASSES; pitch++) sum += chroma[a + pitch] * chroma[b + pitch];
      sums[row * size + column] = sum;
    }
  }
  return (first, second, frames) =>
    (sums[(first + frames) * size + second + frames] - sums[first * size + second]) / frames;
}

function asRepeat(likeness: number): number {
  return Math.max(0, Math.min(1, (likeness - UNLIKE) / (ALIKE - UNLIKE)));
}

/** The places most like one passage, best first, none overlapping it or another. */
function repeatsOf(start: number, likenesses: Float32Array, frames: number): { at: number; weight: number }[] {
  const repeats = [];
  for (let at = start; repeats.length < MOST_REPEATS;) {
    likenesses.fill(-1, Math.max(0, at - frames + 1), at + frames);
    at = likenesses.reduce((best, likeness, place) => (likeness > likenesses[best] ? place : best), 0);
    if (likenesses[at] <= UNLIKE) break;
    repeats.push({ at, weight: asRepeat(likenesses[at]) });
  }
  return repeats;
}

/**
 * Where the most repeated strong passage starts, no later than `latestMs`. Of its frames the one is taken at which it
 * enters: where the sound grows, and where its repeats are reached from different music. Undefined if nothing repeats.
 */
export function chorusOf(profile: Profile, latestMs: number): number | undefined {
  const { frameMs, power } = profile;
  const frames = Math.min(Math.round(PASSAGE_MS / frameMs), power.length >> 2);
  const approach = Math.ceil((frames * APPROACH_MS) / PASSAGE_MS);
  if (frames < 2) return undefined;
  const likeness = runningLikeness(profile);
  const floor = power.reduce((most, value) => Math.max(most, value), 1e-12) / 1000;
  const levels = power.map((value) => 10 * Math.log10(value + floor));
  const level = (from: number, count: number): number =>
    levels.subarray(from, from + count).reduce((sum, value) => sum + value, 0) / count;
  const places = power.length - frames + 1;
  const scores = Array.from({ length: Math.min(places, Math.floor(latestMs / frameMs) + 1) }, (_, start) => {
    const likenesses = Float32Array.from({ length: places }, (__, other) => likeness(start, other, frames));
    const repeats = repeatsOf(start, likenesses, frames);
    const repetition = repeats.reduce((sum, { weight }) => sum + weight, 0);
    if (repetition === 0) return -Infinity;
    const merit = Math.log1p(repetition) / Math.log1p(MOST_REPEATS) + level(start, frames) / STRENGTH_DB;
    if (start < approach) return merit - OPENING_PENALTY;
    const ledInAlike = (at: number): number =>
      at < approach ? 0 : likeness(start - approach, at - approach, approach);
    const parting = Math.max(...repeats.map(({ at }) => likeness(start, at, approach) - ledInAlike(at)));
    const rise = (level(start, approach) - level(start - approach, approach)) / STRENGTH_DB;
    return merit + ENTRY_WEIGHT * (Math.max(0, parting) + Math.max(-1, Math.min(1, rise)));
  });
  const best = Math.max(...scores);
  if (best === -Infinity) return undefined;
  let chosen = scores.findIndex((score) => score >= best - NEAR_ENOUGH);
  while (scores[chosen + 1] > scores[chosen]) chosen++;
  return chosen * frameMs;
}
