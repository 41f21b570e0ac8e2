import { sumOf } from './collections.js';
import type { PlayedNote } from './played-notes.js';

const SLOWEST_BPM = 55;
const FASTEST_BPM = 210;
const USUAL_BPM = 120;
const SEARCH_WINDOW_MS = 15_000;
/** SMAF rounds times to 4 ms, and its authors played some of them in by hand. */
const ON_GRID_MS = 10;
const KICK_DRUMS = [35, 36];

/** A moment at which notes start. */
export interface Onset {
  ms: number;
  weight: number;
  /** The part of the weight that suggests a downbeat: long notes, low notes, the kick drum. */
  accent: number;
}

/** A steady pulse. */
export interface Beat {
  periodMs: number;
  /** The time of one of its beats. */
  phaseMs: number;
}

export function onsetsOf(notes: readonly PlayedNote[]): Onset[] {
  const onsets: Onset[] = [];
  for (const note of notes) {
    const length = Math.min(note.endMs - note.startMs, 2000) / 500;
    const drumAccent = KICK_DRUMS.includes(note.key) ? 1 : 0;
    const accent = note.role === 'drums' ? drumAccent : length * (note.key < 48 ? 2 : 1);
    if (note.startMs - (onsets.at(-1)?.ms ?? -Infinity) > ON_GRID_MS) {
      onsets.push({ ms: note.startMs, weight: 0, accent: 0 });
    }
    const onset = onsets[onsets.length - 1];
    onset.weight += note.level ** 0.25 * (0.5 + accent);
    onset.accent += note.level ** 0.25 * accent;
  }
  return onsets;
}

/** Where onsets line up on a period. */
function phaseMsOf(onsets: readonly Onset[], periodMs: number): number {
  let [real, imaginary] = [0, 0];
  for (const { ms, weight } of onsets) {
    const angle = (2 * Math.PI * ms) / periodMs;
    real += weight * Math.cos(angle);
    imaginary += weight * Math.sin(angle);
  }
  return (Math.atan2(imaginary, real) / (2 * Math.PI)) * periodMs;
}

/** How well onsets line up on a period, and on a half, a third and a quarter of it. One sine serves all four. */
function strengthsOf(onsets: readonly Onset[], periodMs: number): number[] {
  const sums = [0, 0, 0, 0, 0, 0, 0, 0];
  for (const { ms, weight } of onsets) {
    const angle = 2 * Math.PI * (ms / periodMs - Math.round(ms / periodMs));
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    for (let at = 0, real = weight, imaginary = 0; at < sums.length; at += 2) {
      const turned = real * cos - imaginary * sin;
      imaginary = real * sin + imaginary * cos;
      real = turned;
      sums[at] += real;
      sums[at + 1] += imaginary;
    }
  }
  return [0, 2, 4, 6].map((at) => Math.sqrt(sums[at] ** 2 + sums[at + 1] ** 2));
}

function plausibility(onsets: readonly Onset[], periodMs: number): number {
  const [whole, half, third, quarter] = strengthsOf(onsets, periodMs);
  const octavesFromUsual = Math.log2(60_000 / periodMs / USUAL_BPM);
  return (whole + Math.max(half + quarter, 1.6 * third)) * Math.exp(-0.5 * (octavesFromUsual / 0.75) ** 2);
}

/** The sixteenth or triplet nearest to a time, in beats from the phase; undefined when none is near. */
export function gridPosition(beat: Beat, ms: number): number | undefined {
  const beats = (ms - beat.phaseMs) / beat.periodMs;
  return [4, 3]
    .map((parts) => Math.round(beats * parts) / parts)
    .find((position) => Math.abs(position - beats) * beat.periodMs <= ON_GRID_MS);
}

/** A least-squares line through the onsets that lie on the grid. */
function refine(beat: Beat, onsets: readonly Onset[]): Beat {
  const points = onsets.flatMap(({ ms }) => {
    const position = gridPosition(beat, ms);
    return position === undefined ? [] : [{ position, ms }];
  });
  const meanPosition = sumOf(points, (point) => point.position) / points.length;
  const meanMs = sumOf(points, (point) => point.ms) / points.length;
  const spread = sumOf(points, (point) => (point.position - meanPosition) ** 2);
  if (!(spread > 1)) return beat;
  const periodMs = sumOf(points, (point) => (point.position - meanPosition) * (point.ms - meanMs)) / spread;
  return { periodMs, phaseMs: meanMs - periodMs * meanPosition };
}

/** Of the sixteenths and triplets of one beat, the one that most weight falls on. */
function strongestPhase(onsets: readonly Onset[], periodMs: number): Beat {
  const candidates = [4, 3].flatMap((parts) => {
    const phaseMs = phaseMsOf(onsets, periodMs / parts);
    return Array.from({ length: parts }, (_, part) => ({ periodMs, phaseMs: phaseMs + (part * periodMs) / parts }));
  });
  const onBeat = (beat: Beat): number =>
    sumOf(onsets, ({ ms, weight }) => (Number.isInteger(gridPosition(beat, ms)) ? weight : 0));
  return candidates.reduce((best, beat) => (onBeat(beat) > onBeat(best) ? beat : best));
}

/** The pulse at the start of `onsets`, made exact over as long as it holds. Undefined when there are too few. */
export function findBeat(onsets: readonly Onset[]): Beat | undefined {
  if (onsets.length < 4) return undefined;
  const within = (ms: number): Onset[] => onsets.filter((onset) => onset.ms - onsets[0].ms <= ms);
  const opening = within(SEARCH_WINDOW_MS);
  let best = { periodMs: 500, score: -1 };
  for (let bpm = SLOWEST_BPM; bpm <= FASTEST_BPM; bpm *= 1.0008) {
    const score = plausibility(opening, 60_000 / bpm);
    if (score > best.score) best = { periodMs: 60_000 / bpm, score };
  }
  let beat = refine(strongestPhase(opening, best.periodMs), opening);
  const lengthMs = onsets[onsets.length - 1].ms - onsets[0].ms;
  for (let ms = SEARCH_WINDOW_MS; ms < 2 * lengthMs; ms *= 2) {
    const reach = within(ms);
    if (reach.filter((onset) => gridPosition(beat, onset.ms) !== undefined).length < reach.length / 2) break;
    beat = refine(beat, reach);
  }
  return beat;
}

/** Beats in a bar, and the same pulse with its phase on a downbeat. */
export function findBars(onsets: readonly Onset[], beat: Beat): { beatsPerBar: number; downbeat: Beat } {
  const beatOf = (onset: Onset): number => gridPosition(beat, onset.ms) ?? NaN;
  const onBeats = onsets.filter((onset) => Number.isInteger(beatOf(onset)));
  const total = sumOf(onBeats, (onset) => onset.accent) || 1;
  const candidates = [4, 3].flatMap((beatsPerBar) =>
    Array.from({ length: beatsPerBar }, (_, first) => {
      const isDownbeat = (onset: Onset): boolean => (beatOf(onset) - first) % beatsPerBar === 0;
      const stress = (sumOf(onBeats.filter(isDownbeat), (onset) => onset.accent) / total) * beatsPerBar;
      // Most tones are in four, and most begin on a downbeat.
      const score = stress + (beatsPerBar === 4 ? 0.15 : 0) + (isDownbeat(onsets[0]) ? 0.35 : 0);
      return { beatsPerBar, score, downbeat: { ...beat, phaseMs: beat.phaseMs + first * beat.periodMs } };
    }),
  );
  return candidates.reduce((best, candidate) => (candidate.score > best.score ? candidate : best));
}
