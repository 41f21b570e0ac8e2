import { amplitudeOf, ENVELOPE_RANGE_DB } from '#render';
import { type Envelope, flatEnvelope, type Levels, type NoteLevels } from './levels.js';

/** How far a fall is followed before the rest of it no longer matters. */
export const HEARD_FALL_DB = 30;
const LONGEST_FALL_SECONDS = 60;
const SHORTEST_FALL_SECONDS = 0.001;
const LEAST_RATE = 0.05;
const MOMENTS = 20;

/** A shorter attack is left in the recording: synthesizers move their envelopes only every few milliseconds. */
export const SLOW_ATTACK_SECONDS = 0.15;

/** Stevens' law: loudness grows as amplitude to this power. */
export const LOUDNESS_EXPONENT = 0.6;

/** The fall of a note from `start` on, as a straight line in decibels. It ends at `end`, or where the note levels out. */
export function fallFrom(note: Levels, start: number, end: number = Infinity): { rate: number; seconds: number } {
  const [from, floor] = [note.fallAt(start), note.fallAt(100 * LONGEST_FALL_SECONDS)];
  const goal = Math.min(from + HEARD_FALL_DB, floor - 0.5);
  const longest = Math.min(LONGEST_FALL_SECONDS, end - start);
  let seconds = SHORTEST_FALL_SECONDS;
  while (seconds < longest && note.fallAt(start + seconds) < goal) seconds *= 1.2;
  return { rate: Math.max(0, (note.fallAt(start + seconds) - from) / seconds), seconds };
}

/** A stretch of a held note, with its share in all that the song's notes sound. */
export interface Moment {
  time: number;
  fall: number;
  weight: number;
}

function countBelow(sorted: readonly number[], value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gives the share of the notes with these rising gates that still sound at a time. */
export function shareHeard(note: Levels, gates: readonly number[], releaseSeconds: number): (time: number) => number {
  return (time) => (note.playsOut ? 1 : 1 - countBelow(gates, time - releaseSeconds / 4) / gates.length);
}

/** `heardAt` is the share of the notes that still sound at a time. */
export function momentsOf(note: Levels, start: number, end: number, heardAt: (time: number) => number): Moment[] {
  const timeAt = (step: number): number => start + (end - start) * (step / MOMENTS) ** 2.5;
  return Array.from({ length: MOMENTS }, (_, step) => {
    const time = timeAt(step + 0.5);
    const fall = Math.min(ENVELOPE_RANGE_DB, note.fallAt(time));
    const seconds = timeAt(step + 1) - timeAt(step);
    return { time, fall, weight: seconds * heardAt(time) * amplitudeOf(-fall * LOUDNESS_EXPONENT) };
  });
}

/** A fall that goes straight until `knee` and stays there. `fall` is that at time 0. */
interface Line {
  fall: number;
  rate: number;
  knee: number;
  error: number;
}

/** By least squares. */
function lineTo(knee: number, moments: readonly Moment[]): Line {
  const total = moments.reduce((sum, { weight }) => sum + weight, 0) || 1;
  const mean = (value: (time: number, fall: number) => number): number =>
    moments.reduce((sum, { time, fall, weight }) => sum + weight * value(Math.min(time, knee), fall), 0) / total;
  const [meanTime, meanFall] = [mean((time) => time), mean((_, fall) => fall)];
  const spread = mean((time) => (time - meanTime) ** 2);
  const rate = spread > 1e-12 ? Math.max(0, mean((time, fall) => (time - meanTime) * (fall - meanFall)) / spread) : 0;
  const start = meanFall - rate * meanTime;
  return { fall: start, rate, knee, error: mean((time, fall) => (start + rate * time - fall) ** 2) };
}

/**
 * The envelope that best carries on a held note from `start`, where its loop takes over, and the fall that it gives
 * the note at a time. The chip has two rates of decay, and DLS one rate and a floor.
 */
export function heldEnvelope(
  note: Levels,
  start: number,
  moments: readonly Moment[],
  releaseRate: number,
): { envelope: Envelope; fallAt: (time: number) => number } {
  const attackSeconds = note.attackSeconds > SLOW_ATTACK_SECONDS ? note.attackSeconds : 0;
  const from = Math.max(start, attackSeconds);
  const falling = moments.filter(({ time }) => time >= from);
  if (falling.length === 0) return { envelope: { ...flatEnvelope(releaseRate), attackSeconds }, fallAt: () => 0 };
  const knees = note.playsOut ? [] : falling.slice(1, -1);
  const { fall, rate, knee } = knees
    .map(({ time }) => lineTo(time, falling))
    .reduce((best, line) => (line.error < 0.8 * best.error ? line : best), lineTo(Infinity, falling));
  const fallAt = (time: number): number => fall + rate * Math.min(Math.max(from, time), knee);
  if (rate < LEAST_RATE) return { envelope: { ...flatEnvelope(releaseRate), attackSeconds }, fallAt };
  // The envelope starts to fall as early as it can without the recording having to pass the voice's own peak.
  const early = Math.max(0, Math.min(from - attackSeconds, fallAt(from) / rate));
  const sustainFall = Math.min(ENVELOPE_RANGE_DB, rate * (early + knee - from));
  const holdSeconds = from - attackSeconds - early;
  const envelope = { attackSeconds, holdSeconds, decayRate: rate, sustainFall };
  return { envelope: { ...envelope, releaseRate: note.playsOut ? rate : releaseRate }, fallAt };
}

/** The envelope that carries on a note from `start`, which is after its key-off. The recording holds the rest. */
export function releasedEnvelope(note: NoteLevels, start: number): Envelope {
  const steepest = Math.max(0, note.fallAt(start)) / Math.max(SHORTEST_FALL_SECONDS, start - note.gate);
  return flatEnvelope(Math.min(fallFrom(note, start).rate, steepest));
}
