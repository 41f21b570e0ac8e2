import type { BankPreset, Instrument, SoundBank, Zone } from '../../song/instrument.js';
import {
  isSameAddress,
  MELODY_BANK,
  type PatchAddress,
  RHYTHM_BANK,
  VIBRATOR,
  xgEffectStandIn,
} from '../bank-rules.js';

/** What a channel has asked for. */
export interface Selection extends PatchAddress {
  drums: boolean;
  isXg?: boolean;
}

/** Presets that lie over General MIDI, and over the layers loaded before them. */
export interface Layer {
  presets: readonly BankPreset[];
  /** Keys that a preset does not cover play what lies below, as with a single wave. */
  partial?: boolean;
}

export function isKit(preset: BankPreset): boolean {
  return preset.drums || preset.bankMsb === RHYTHM_BANK;
}

function generalBankAsZero(bankMsb: number): number {
  return bankMsb === MELODY_BANK || bankMsb === RHYTHM_BANK ? 0 : bankMsb;
}

type Match = (preset: BankPreset, wanted: Selection) => boolean;

/** In the order in which they are tried. The program always has to be the same. */
const MATCHES: readonly Match[] = [
  (preset, wanted) => isSameAddress(preset, wanted) && isKit(preset) === wanted.drums,
  // Handsets ignore the drum flag of a preset that has a bank to itself.
  (preset, wanted) => isSameAddress(preset, wanted) && wanted.bankMsb !== 0,
  (preset, wanted) =>
    generalBankAsZero(preset.bankMsb) === generalBankAsZero(wanted.bankMsb) &&
    preset.bankLsb === wanted.bankLsb &&
    isKit(preset) === wanted.drums,
];

/** SoundFont players, for which RMID files are made, know no bank LSB and have one bank of kits. */
const SOUNDFONT_MATCH: Match = (preset, wanted) =>
  preset.bankLsb === 0 && isKit(preset) === wanted.drums && preset.bankMsb === (wanted.drums ? 0 : wanted.bankMsb);

/** What is left of `zones` outside the keys of `cover`. */
function uncovered(zones: readonly Zone[], cover: Zone): Zone[] {
  return zones
    .flatMap((zone) => [
      { ...zone, keyHigh: Math.min(zone.keyHigh, cover.keyLow - 1) },
      { ...zone, keyLow: Math.max(zone.keyLow, cover.keyHigh + 1) },
    ])
    .filter((zone) => zone.keyLow <= zone.keyHigh);
}

/** The bank with its melodic presets moved up by `offset` bank MSBs. */
export function offsetBank(bank: SoundBank, offset: number): Layer {
  const moved = (preset: BankPreset): BankPreset => movedPreset(preset, { bankMsb: preset.bankMsb + offset });
  return {
    presets: offset === 0 ? bank.presets : bank.presets.map((preset) => (isKit(preset) ? preset : moved(preset))),
  };
}

/** A preset at another address. Its zones are still computed only if it is played. */
export function movedPreset(preset: BankPreset, to: Partial<Selection>): BankPreset {
  const { name, bankMsb, bankLsb, program, drums } = preset;
  return {
    ...{ name, bankMsb, bankLsb, program, drums, ...to },
    get zones() {
      return preset.zones;
    },
  };
}

/** Turns selections into the song's instruments, through the banks that are loaded at the time. */
export class SoundLibrary {
  readonly instruments: Instrument[] = [];
  /** Goes up whenever a selection may have come to mean something else. */
  version = 0;
  private readonly loaded = new Map<number, Layer>();
  private readonly presetIds = new Map<BankPreset, number>();
  private readonly bySound = new Map<string, number>();
  private readonly bySelection = new Map<string, number>();
  private readonly matches: readonly Match[];

  constructor(
    private readonly embedded: readonly Layer[],
    asSoundFontPlayer: boolean,
  ) {
    this.matches = asSoundFontPlayer ? [...MATCHES, SOUNDFONT_MATCH] : MATCHES;
  }

  /** Puts a File Reference context's sounds on top, or takes them away. */
  load(context: number, layer: Layer | undefined): void {
    this.loaded.delete(context);
    if (layer) this.loaded.set(context, layer);
    this.bySelection.clear();
    this.version++;
  }

  /** An index into `instruments`. */
  instrumentFor(selection: Selection, usesBanks: boolean): number {
    const address = [
      selection.bankMsb,
      selection.bankLsb,
      selection.program,
      selection.drums,
      standInFor(selection),
    ].join();
    let index = this.bySelection.get(`${address} ${usesBanks}`);
    if (index !== undefined) return index;
    const found = this.presetsFor(selection, usesBanks);
    const sound = `${address} ${found.map(({ preset }) => this.idOf(preset)).join()}`;
    index = this.bySound.get(sound) ?? this.instruments.push(instrumentOf(selection, found)) - 1;
    this.bySound.set(sound, index);
    this.bySelection.set(`${address} ${usesBanks}`, index);
    return index;
  }

  /** Whether a loaded bank has a sound for the selection. */
  hasPreset(selection: Selection, usesBanks: boolean): boolean {
    return this.presetsFor(selection, usesBanks).length > 0;
  }

  private idOf(preset: BankPreset): number {
    if (!this.presetIds.has(preset)) this.presetIds.set(preset, this.presetIds.size);
    return this.presetIds.get(preset) ?? 0;
  }

  /** From the top layer down to the first that leaves nothing to those below. */
  private presetsFor(wanted: Selection, usesBanks: boolean): FoundPreset[] {
    const found: FoundPreset[] = [];
    if (isSameAddress(wanted, VIBRATOR)) return found;
    for (const { presets, partial } of [...(usesBanks ? this.embedded : []), ...this.loaded.values()].reverse()) {
      const candidates = presets.filter(({ program }) => program === wanted.program);
      const [preset] = this.matches.flatMap((match) => candidates.filter((candidate) => match(candidate, wanted)));
      if (preset) found.push({ preset, partial });
      if (preset && !partial) break;
    }
    return found;
  }
}

interface FoundPreset {
  preset: BankPreset;
  partial?: boolean;
}

function standInFor(selection: Selection): number | undefined {
  return selection.isXg ? xgEffectStandIn(selection) : undefined;
}

function instrumentOf(selection: Selection, found: readonly FoundPreset[]): Instrument {
  const { bankMsb: msb, bankLsb: lsb, program, drums } = selection;
  const role = isSameAddress(selection, VIBRATOR) ? 'vibrator' : drums ? 'drums' : 'melodic';
  const plain: Instrument = { role, program, ...((msb > 0 || lsb > 0) && { bank: { msb, lsb } }), zones: [] };
  const standIn = standInFor(selection);
  if (found.length === 0) return standIn === undefined ? plain : { ...plain, program: standIn, effect: program };
  const zones = found.reduceRight<Zone[]>(
    (below, { preset }) => [...preset.zones, ...preset.zones.reduce(uncovered, below)],
    [],
  );
  const { name } = found[0].preset;
  return { ...plain, ...(name && { name }), zones, zonesOnly: found.some(({ partial }) => !partial) };
}
