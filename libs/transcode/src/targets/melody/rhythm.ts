import { cached, type NoteLength, ticksOfLength, TUNE_STYLES, TUNE_TICKS_PER_QUARTER, type TuneStyle } from '#formats';

/** Every written length is a whole number of these. */
export const UNITS_PER_QUARTER = 96;
const WHOLE = 4 * UNITS_PER_QUARTER;
export const LONGEST_SPAN = 8 * WHOLE;
/** How far from its time the next note may be put, if that spells this one more simply. */
const REACH = 9;
/** In units of onset error: what one more rest costs, and what a unit of wrong sounding length does. */
const [PIECE_COST, LENGTH_COST] = [2, 0.25];
/** A rare length has to earn its place. */
const MODIFIER_COSTS = { dotted: 0.1, doubleDotted: 0.5, triplet: 0.5 };

/** A note of the melody, in units: when it starts, how long it sounds, and when the next starts. */
export interface Timed {
  start: number;
  sounding: number;
  next: number;
}

export interface Spelled {
  /** Absent for a note that is too short to be written. */
  length?: NoteLength;
  rests: NoteLength[];
  /** Units by which it starts off its time. */
  error: number;
}

export function unitsOf(length: NoteLength): number {
  return Math.round((ticksOfLength(length) * UNITS_PER_QUARTER) / TUNE_TICKS_PER_QUARTER);
}

interface Choice {
  length: NoteLength;
  units: number;
  cost: number;
}

/** Spells times with the lengths that a format has. */
export class Notation {
  private static readonly known = new Map<string, Notation>();

  private readonly choices: Choice[];
  /** For each number of units, the cheapest rests that fill it exactly: their cost, and the first of them. */
  private readonly fills: ({ cost: number; first?: Choice } | undefined)[] = [{ cost: 0 }];

  private constructor(modifiers: readonly NonNullable<NoteLength['modifier']>[]) {
    this.choices = [1, 2, 4, 8, 16, 32].flatMap((value) =>
      [undefined, ...modifiers].map((modifier) => {
        const length = { value, ...(modifier && { modifier }) };
        return { length, units: unitsOf(length), cost: modifier ? MODIFIER_COSTS[modifier] : 0 };
      }),
    );
    for (let units = 1; units <= LONGEST_SPAN + 2 * REACH; units++) {
      for (const first of this.choices) {
        const cost = (this.fills[units - first.units]?.cost ?? Infinity) + PIECE_COST + first.cost;
        if (cost < (this.fills[units]?.cost ?? Infinity)) this.fills[units] = { cost, first };
      }
    }
  }

  /** Working out the rests takes longer than most conversions, so it is done once. */
  static with(modifiers: readonly NonNullable<NoteLength['modifier']>[]): Notation {
    return cached(Notation.known, modifiers.join(), () => new Notation(modifiers));
  }

  /** Each note is fitted from where the last really ended, so that errors do not add up. */
  spell(notes: readonly Timed[], style: TuneStyle): { spelled: Spelled[]; cost: number } {
    let [cursor, cost] = [notes[0]?.start ?? 0, 0];
    const spelled = notes.map(({ start, sounding, next }): Spelled => {
      const error = cursor - start;
      const best = this.bestFor(Math.min(next - cursor, LONGEST_SPAN), sounding, TUNE_STYLES[style]);
      cursor = Math.max(cursor, next - LONGEST_SPAN) + (best?.total ?? 0);
      cost += best?.cost ?? WHOLE / 8;
      return { length: best?.note.length, rests: best ? this.restsFor(best.total - best.note.units) : [], error };
    });
    return { spelled, cost };
  }

  private bestFor(
    span: number,
    sounding: number,
    ratio: number,
  ): { note: Choice; total: number; cost: number } | undefined {
    let best: ReturnType<Notation['bestFor']>;
    const aim = Math.round(span);
    for (const note of this.choices) {
      const noteCost = note.cost + LENGTH_COST * Math.abs(note.units * ratio - sounding);
      for (let total = Math.max(note.units, aim - REACH); total <= aim + REACH; total++) {
        const cost = noteCost + Math.abs(total - span) + (this.fills[total - note.units]?.cost ?? Infinity);
        if (cost < (best?.cost ?? Infinity)) best = { note, total, cost };
      }
    }
    return best;
  }

  private restsFor(units: number): NoteLength[] {
    const first = this.fills[units]?.first;
    return first ? [first.length, ...this.restsFor(units - first.units)] : [];
  }
}
