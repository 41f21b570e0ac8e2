import type { Modulator, ModulatorSource } from '../song/index.js';
import type { ModulatorRecord } from './document.js';
import { GENERATOR_PARAMETERS, generatorUnit } from './generators.js';

/** The modulators of a zone, by what makes two of them the same one (section 9.5.1). */
export type ModulatorSet = ReadonlyMap<string, ModulatorRecord>;

const INPUTS: Readonly<Partial<Record<number, ModulatorSource['input']>>> = {
  0: 'none',
  2: 'velocity',
  3: 'key',
  10: 'keyPressure',
  13: 'channelPressure',
  14: 'pitchWheel',
  16: 'pitchWheelRange',
};
const CURVES = ['linear', 'concave', 'convex', 'switch'] as const;
const IS_CONTROLLER = 0x80;
const ABSOLUTE_VALUE = 2;

/**
 * Section 8.4, as source, destination and amount. Pan is half the printed amount, which would clip half the range.
 * Velocity to cutoff is left out: versions 2.01 and 2.04 disagree on it, and banks are voiced on players without it.
 */
const DEFAULTS = [
  [0x0502, 48, 960],
  [0x000d, 6, 50],
  [0x0081, 6, 50],
  [0x0587, 48, 960],
  [0x028a, 17, 500],
  [0x058b, 48, 960],
  [0x00db, 16, 200],
  [0x00dd, 15, 200],
] as const;

/** Section 8.4.10 sends the wheel to an "initial pitch" that has no number: banks write fine tune, or the unused 59. */
const [FINE_TUNE, INITIAL_PITCH] = [52, 59];
const PITCH_WHEEL: ModulatorRecord = {
  source: 0x020e,
  destination: FINE_TUNE,
  amount: 12700,
  amountSource: 0x10,
  transform: 0,
};

export function identityOf({ source, destination, amountSource }: ModulatorRecord): string {
  return `${source} ${destination === INITIAL_PITCH ? FINE_TUNE : destination} ${amountSource}`;
}

const DEFAULT_MODULATORS: ModulatorSet = new Map(
  DEFAULTS.map(([source, destination, amount]) => {
    const record = { source, destination, amount, amountSource: 0, transform: 0 };
    return [identityOf(record), record];
  }),
);

/** An instrument's modulators replace the same default ones, so an amount of 0 cancels one. A preset's add to them. */
export function mergeModulators(instrument: ModulatorSet, preset: ModulatorSet): ModulatorSet {
  const merged = new Map([...DEFAULT_MODULATORS, [identityOf(PITCH_WHEEL), PITCH_WHEEL], ...instrument]);
  for (const [identity, record] of preset) {
    merged.set(identity, { ...record, amount: record.amount + (merged.get(identity)?.amount ?? 0) });
  }
  return merged;
}

/** Section 8.2. Undefined for a link or an unknown source, which voids the modulator. */
export function decodeSource(bits: number): ModulatorSource | undefined {
  const input = bits & IS_CONTROLLER ? bits & 0x7f : INPUTS[bits & 0x7f];
  const curve = CURVES.at(bits >> 10);
  if (input === undefined || !curve) return undefined;
  return { input, curve, bipolar: (bits & 0x200) !== 0, inverted: (bits & 0x100) !== 0 };
}

/** The synthesizer bends every voice by the full range, so a voice needs only what it does otherwise. */
function beyondPitchBend(record: ModulatorRecord): ModulatorRecord {
  if (identityOf(record) !== identityOf(PITCH_WHEEL)) return record;
  return { ...PITCH_WHEEL, amount: ((record.amount - PITCH_WHEEL.amount) * 128) / 127 };
}

/** The modulators that have an effect. */
export function toModulators(records: ModulatorSet): Modulator[] {
  return [...records.values()].map(beyondPitchBend).flatMap((record) => {
    const [source, control] = [decodeSource(record.source), decodeSource(record.amountSource)];
    const destination = GENERATOR_PARAMETERS[record.destination];
    if (!source || !control || !destination || record.amount === 0) return [];
    const amount = record.amount * generatorUnit(record.destination);
    return [{ source, control, destination, amount, ...(record.transform === ABSOLUTE_VALUE && { absolute: true }) }];
  });
}
