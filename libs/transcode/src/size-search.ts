import { EventKind, type Loss, LossLog, type Song } from '#formats';
import { phraseEnds } from './analysis/index.js';
import { SizeError } from './errors.js';
import { applyPlan, FULL_QUALITY, type Plan } from './shrink.js';
import { MAX_SAMPLE_ECONOMY } from './target.js';

const THINNING_INTERVALS_MS = [20, 80];
/** Past this, the uncompressed file is so unlikely to fit that the compressed one is tried first. */
const USUAL_BYTES_A_NOTE = 6;
/** A plan is written out only if its estimate is within this of the size. */
const WORTH_A_TRY = 1.15;
const CHARACTERS_AN_EVENT = 4;

const COMPRESSED: Plan = { economy: { compress: true, samples: 0 } };

interface Written {
  bytes: Uint8Array;
  losses: readonly Loss[];
}

/** About how much of a file the song's events and texts take, in events, up to each of the rising `ticks`. */
function weightsAt({ events, lyrics, chords, marks }: Song, ticks: readonly number[]): number[] {
  const texts = [...lyrics, ...chords, ...marks].map((each) => ({
    tick: each.tick,
    weight: 1 + ('text' in each ? (each.text?.length ?? 0) / CHARACTERS_AN_EVENT : 1),
  }));
  texts.sort((a, b) => a.tick - b.tick);
  let [row, text, weight] = [0, 0, 1];
  return ticks.map((tick) => {
    for (; row < events.length && events.tick[row] < tick; row++) weight += events.kind[row] === EventKind.Note ? 2 : 1;
    for (; text < texts.length && texts[text].tick < tick; text++) weight += texts[text].weight;
    return weight;
  });
}

/** Finds the plan that gives up least for a size. It estimates where it can, since each whole conversion is slow. */
class SizeSearch<Result extends Written> {
  private plan = COMPRESSED;
  /** The smallest result so far, and the weight of the song that it was made from. */
  private smallest: { result: Result; weight: number };

  constructor(
    private readonly song: Song,
    private readonly maxBytes: number,
    private readonly write: (plan: Plan) => Promise<Result>,
    compressed: Result,
  ) {
    this.smallest = { result: compressed, weight: this.weightOf(this.plan) };
  }

  private get fits(): boolean {
    return this.smallest.result.bytes.length <= this.maxBytes;
  }

  /** The savings go from the least audible to the most. */
  async run(hasSamples: boolean): Promise<Result> {
    await this.saveEvents({ dropAnnotations: true });
    for (let samples = 1; hasSamples && samples <= MAX_SAMPLE_ECONOMY; samples++) {
      await this.trySaving({ ...this.plan, economy: { compress: true, samples } });
    }
    for (const thinningMs of THINNING_INTERVALS_MS) await this.saveEvents({ thinningMs });
    const ends = this.fits ? [] : phraseEnds(this.song);
    const whole = this.smallest;
    await this.cut(this.plan, ends, whole);
    if (!this.fits && this.song.instruments.some(({ zones }) => zones.length > 0)) {
      const plain = { ...this.plan, dropVoices: true };
      await this.cut(plain, ends, await this.offer(plain));
    }
    if (this.fits) return this.smallest.result;
    throw new SizeError(this.maxBytes, this.smallest.result.bytes.length);
  }

  private weightOf(plan: Plan): number {
    return weightsAt(applyPlan(this.song, plan, new LossLog()), [Infinity])[0];
  }

  private async offer(plan: Plan, weight = this.weightOf(plan)): Promise<typeof this.smallest> {
    const made = { result: await this.write(plan), weight };
    if (made.result.bytes.length < this.smallest.result.bytes.length) this.smallest = made;
    return made;
  }

  /** A saving that saves nothing is not taken, so that no loss is suffered in vain. */
  private async trySaving(plan: Plan, weight?: number): Promise<void> {
    if (this.fits) return;
    const before = this.smallest;
    await this.offer(plan, weight);
    if (this.smallest !== before) this.plan = plan;
  }

  /** A saving of events or texts that cannot be enough alone is taken unseen. */
  private async saveEvents(saving: Partial<Plan>): Promise<void> {
    if (this.fits) return;
    const plan = { ...this.plan, ...saving };
    const weight = this.weightOf(plan);
    const dropsPictures = saving.dropAnnotations === true && this.song.graphics !== undefined;
    if (!dropsPictures && weight >= this.weightOf(this.plan)) return;
    const estimate = (this.smallest.result.bytes.length * weight) / this.smallest.weight;
    if (dropsPictures || estimate <= WORTH_A_TRY * this.maxBytes) await this.trySaving(plan, weight);
    else this.plan = plan;
  }

  /** Cuts at the last phrase that fits, which is found by interpolating between the results on either side. */
  private async cut(plan: Plan, ends: readonly number[], whole: typeof this.smallest): Promise<void> {
    if (this.fits) return;
    const { song, maxBytes } = this;
    // A recording's size follows its length, and not its few events.
    const byTime = whole.result.bytes.length > 100 * whole.weight;
    const weights = byTime
      ? ends.map((tick) => (tick / song.endTick) * whole.weight)
      : weightsAt(applyPlan(song, plan, new LossLog()), ends);
    let low = { index: -1, weight: 0, bytes: 0 };
    let high = { index: ends.length, weight: whole.weight, bytes: whole.result.bytes.length };
    for (let tries = 0; high.index - low.index > 1; tries++) {
      const wanted = low.weight + ((high.weight - low.weight) * (maxBytes - low.bytes)) / (high.bytes - low.bytes);
      const guess = tries < 4 ? weights.findLastIndex((weight) => weight <= wanted) : (low.index + high.index) >> 1;
      // This near a measured cut, the line is close enough to show that the next phrase does not fit.
      if (guess <= low.index && low.index >= 0 && !byTime) return;
      const index = Math.max(low.index + 1, Math.min(high.index - 1, guess));
      const made = await this.offer({ ...plan, endTick: ends[index] }, weights[index]);
      const point = { index, weight: weights[index], bytes: made.result.bytes.length };
      if (point.bytes > maxBytes) high = point;
      else [low, this.smallest] = [point, made];
    }
  }
}

/** Writes the song within `maxBytes`, giving up as little as it can. Throws `SizeError` if nothing is enough. */
export async function writeWithin<Result extends Written>(
  song: Song,
  maxBytes: number,
  write: (plan: Plan) => Promise<Result>,
  isRendered: boolean,
): Promise<Result> {
  const fits = ({ bytes }: Result): boolean => bytes.length <= maxBytes;
  const notes = song.events.kind.filter((kind) => kind === EventKind.Note).length;
  const plain = notes * USUAL_BYTES_A_NOTE <= maxBytes ? await write(FULL_QUALITY) : undefined;
  if (plain && fits(plain)) return plain;
  const compressed = await write(COMPRESSED);
  if (fits(compressed)) return [plain ?? (await write(FULL_QUALITY))].find(fits) ?? compressed;
  const hasSamples =
    isRendered ||
    song.clips.length > 0 ||
    song.instruments.some(({ zones }) => zones.length > 0) ||
    compressed.losses.some(({ code }) => code === 'voices-sampled' || code === 'bank-sampled');
  return new SizeSearch(song, maxBytes, write, compressed).run(hasSamples);
}
