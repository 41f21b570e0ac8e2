import { Clock, cutAt, type Song } from '#formats';
import { phraseEnds } from './analysis/index.js';
import { SizeError } from './errors.js';
import { type FittingLosses, thinControllers } from './fitting/index.js';
import { type Economy, MAX_SAMPLE_ECONOMY } from './target.js';

const THINNING_INTERVALS_MS = [20, 80];

/** What a conversion gives up for size. */
export interface Plan {
  economy: Economy;
  dropAnnotations?: boolean;
  thinningMs?: number;
  dropVoices?: boolean;
  endTick?: number;
}

export const FULL_QUALITY: Plan = { economy: { compress: false, samples: 0 } };

/** From the least audible to the most. */
const SAVINGS: readonly ((plan: Plan) => Plan)[] = [
  (plan) => ({ ...plan, economy: { ...plan.economy, compress: true } }),
  (plan) => ({ ...plan, dropAnnotations: true }),
  ...Array.from({ length: MAX_SAMPLE_ECONOMY }, (_, step) => (plan: Plan) => ({
    ...plan,
    economy: { ...plan.economy, samples: step + 1 },
  })),
  ...THINNING_INTERVALS_MS.map((thinningMs) => (plan: Plan) => ({ ...plan, thinningMs })),
];

/** Whether the plan leaves the song as it is, so that the source's own document can be used. */
export function keepsSong({ dropAnnotations, thinningMs, dropVoices, endTick, economy }: Plan): boolean {
  return !dropAnnotations && !thinningMs && !dropVoices && endTick === undefined && economy.samples === 0;
}

/** The song as the plan leaves it. */
export function applyPlan(source: Song, plan: Plan, losses: FittingLosses): Song {
  let song = source;
  if (plan.economy.samples > 0)
    losses.add('samples-reduced', 'Fewer or lower-rate samples were used to reach the size');
  if (plan.endTick !== undefined) {
    const clock = new Clock(song.timing);
    const seconds = Math.ceil((clock.msAt(song.stopTick ?? song.endTick) - clock.msAt(plan.endTick)) / 1000);
    losses.add('song-cut', 'Seconds were cut, from the end of a phrase on, to reach the size', seconds);
    song = cutAt(song, plan.endTick);
  }
  if (plan.dropAnnotations) {
    const count = song.lyrics.length + song.chords.length + song.marks.length + (song.graphics?.objects.length ?? 0);
    losses.add('annotations-dropped', 'Lyrics, chords, marks and graphics were dropped to reach the size', count);
    song = { ...song, lyrics: [], chords: [], marks: [], graphics: undefined };
  }
  if (plan.dropVoices) {
    const count = song.instruments.filter(({ zones }) => zones.length > 0).length;
    losses.add('instruments-replaced', "The file's own instruments became General MIDI to reach the size", count);
    song = { ...song, instruments: song.instruments.map((own) => ({ ...own, zones: [], zonesOnly: false })) };
  }
  return plan.thinningMs ? thinControllers(song, plan.thinningMs, losses) : song;
}

interface Written {
  bytes: Uint8Array;
}

/** The latest phrase end at which the result fits; where none does, the smallest result there is. */
async function longestCut<Result extends Written>(
  ends: readonly number[],
  maxBytes: number,
  write: (endTick: number) => Promise<Result>,
): Promise<Result> {
  let best = await write(ends[0]);
  if (best.bytes.length > maxBytes) return best;
  for (let [low, high] = [0, ends.length - 1]; low < high;) {
    const middle = (low + high + 1) >> 1;
    const result = await write(ends[middle]);
    if (result.bytes.length <= maxBytes) [best, low] = [result, middle];
    else high = middle - 1;
  }
  return best;
}

/** Writes the song within `maxBytes`, giving up as little as it can. Throws `SizeError` if nothing is enough. */
export async function writeWithin<Result extends Written>(
  song: Song,
  maxBytes: number,
  write: (plan: Plan) => Promise<Result>,
): Promise<Result> {
  let plan = FULL_QUALITY;
  let smallest = await write(plan);
  const fits = (): boolean => smallest.bytes.length <= maxBytes;
  const offer = (result: Result): boolean => {
    if (result.bytes.length >= smallest.bytes.length) return false;
    smallest = result;
    return true;
  };
  for (const saving of SAVINGS) {
    if (fits()) return smallest;
    // A saving that saves nothing is not taken, so that no loss is suffered in vain. Compression costs nothing.
    const next = saving(plan);
    if (offer(await write(next)) || keepsSong(next)) plan = next;
  }
  const ends = fits() ? [] : phraseEnds(song);
  const hasVoices = song.instruments.some(({ zones }) => zones.length > 0);
  for (const dropVoices of hasVoices ? [false, true] : [false]) {
    if (!fits() && dropVoices) offer(await write({ ...plan, dropVoices }));
    if (!fits() && ends.length > 0) {
      offer(await longestCut(ends, maxBytes, (endTick) => write({ ...plan, dropVoices, endTick })));
    }
  }
  if (fits()) return smallest;
  throw new SizeError(maxBytes, smallest.bytes.length);
}
