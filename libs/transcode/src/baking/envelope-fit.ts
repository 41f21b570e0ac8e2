import { ENVELOPE_RANGE_DB } from '#render';
import { type Envelope, flatEnvelope, type NoteLevels } from './levels.js';

/** How far a fall is followed before the rest of it no longer matters. */
const HEARD_FALL_DB = 30;
const LONGEST_FALL_SECONDS = 60;
const SHORTEST_FALL_SECONDS = 0.001;
const LEAST_RATE = 0.05;

/** A shorter attack is left in the recording: synthesizers move their envelopes only every few milliseconds. */
export const SLOW_ATTACK_SECONDS = 0.15;

/** The fall of a note from `start` on, as a straight line in decibels. It ends at `end`, or where the note levels out. */
export function fallFrom(note: NoteLevels, start: number, end: number = Infinity): { rate: number; seconds: number } {
  const [from, floor] = [note.fallAt(start), note.fallAt(100 * LONGEST_FALL_SECONDS)];
  const goal = Math.min(from + HEARD_FALL_DB, floor - 0.5);
  const longest = Math.min(LONGEST_FALL_SECONDS, end - start);
  let seconds = SHORTEST_FALL_SECONDS;
  while (seconds < longest && note.fallAt(start + seconds) < goal) seconds *= 1.2;
  return { rate: Math.max(0, (note.fallAt(start + seconds) - from) / seconds), seconds };
}

/** The envelope that carries on a held note from `start`, where its loop takes over, to `end`. */
export function heldEnvelope(note: NoteLevels, start: number, end: number, releaseRate: number): Envelope {
  const shortestAttack = Math.min(...note.carriers.map((carrier) => carrier.attackSeconds));
  const attackSeconds = shortestAttack > SLOW_ATTACK_SECONDS ? shortestAttack : 0;
  const from = Math.max(start, attackSeconds);
  const { rate } = fallFrom(note, from, end);
  if (rate < LEAST_RATE) return { ...flatEnvelope(releaseRate), attackSeconds };
  // The envelope starts to fall as early as it can without the recording having to pass the voice's own peak.
  const falling = Math.max(0, Math.min(from - attackSeconds, note.fallAt(from) / rate));
  const toFloor = note.fallAt(100 * LONGEST_FALL_SECONDS) - note.fallAt(from);
  const sustainFall = Math.min(ENVELOPE_RANGE_DB, falling * rate + toFloor);
  return { attackSeconds, holdSeconds: from - attackSeconds - falling, decayRate: rate, sustainFall, releaseRate };
}

/** The envelope that carries on a note from `start`, which is after its key-off. The recording holds the rest. */
export function releasedEnvelope(note: NoteLevels, start: number): Envelope {
  const steepest = Math.max(0, note.fallAt(start)) / Math.max(SHORTEST_FALL_SECONDS, start - note.gate);
  return flatEnvelope(Math.min(fallFrom(note, start).rate, steepest));
}
