import type { Note, Song } from '#formats';
import { findMelody } from './melody.js';

const STEPS_PER_HASH = 5;
const MOST_HASHES = 128;

/** The step into a note: its interval without octaves, and whether the pace slows, holds or quickens there. */
function stepInto(melody: readonly Note[], index: number): number {
  const [before, previous, note] = [melody[index - 2], melody[index - 1], melody[index]];
  const interval = (((note.key - previous.key) % 12) + 12) % 12;
  // The thresholds lie between the ratios that notated rhythms produce, so that rounding cannot cross them.
  const ratio = before ? (note.startMs - previous.startMs) / (previous.startMs - before.startMs) : 1;
  const pace = ratio > 1.75 ? 2 : ratio < 1 / 1.75 ? 0 : 1;
  return interval * 3 + pace;
}

/** Hashes of the melody's opening figures, as signed 32-bit integers. Key, tempo and format do not change them. */
export function melodyFingerprint(song: Song): number[] {
  const melody = findMelody(song);
  const hashes = new Set<number>();
  for (let first = 1; first + STEPS_PER_HASH <= melody.length && hashes.size < MOST_HASHES; first++) {
    const steps = Array.from({ length: STEPS_PER_HASH }, (_, step) => stepInto(melody, first + step));
    // One repeated note is in every other song, and identifies none.
    if (steps.every((step) => step < 3)) continue;
    hashes.add(steps.reduce((hash, step) => Math.imul(hash ^ step, 0x01000193), 0x811c9dc5 | 0));
  }
  return [...hashes];
}

/** The share of the shorter tune's figures that the other has too, from 0 to 1. */
export function fingerprintSimilarity(a: readonly number[], b: readonly number[]): number {
  const inA = new Set(a);
  const shared = b.filter((hash) => inA.has(hash)).length;
  // A figure or two turn up in a long song by chance, so a very short tune must match more than it has.
  const enough = Math.max(Math.min(a.length, b.length), Math.min(8, Math.max(a.length, b.length)));
  return enough === 0 ? 0 : shared / enough;
}
