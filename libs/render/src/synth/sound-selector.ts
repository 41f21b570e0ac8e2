import {
  DRUM_GROUPS,
  type FmVoice,
  type Instrument,
  isAudible,
  LEVEL_LAWS,
  type Song,
  type SoundBank,
  type WavetableVoice,
  zoneMatches,
} from '#formats';
import type { SampledSound } from '../sampler/sampler.js';
import type { Substitution } from '../engine/options.js';
import { choosePreset, type PresetChoice, zonesFor } from './presets.js';
import type { BankSound, ChipEngine } from '../engine/voice-engine.js';

export type ChipVoice = FmVoice | WavetableVoice;

/** The most zones that one note plays. Real banks layer fewer than ten. */
const MAX_LAYERS = 32;

/** The Orchestra and Sound Effects kits have other sounds on those keys. */
const FIRST_UNUSUAL_KIT = 48;

export interface SampledLayer extends SampledSound {
  /** Whether its wave is the bank's rather than the song's. */
  fromBank: boolean;
  /** The chip voice that it stands in for. */
  replaces?: ChipVoice;
}

/** Everything that one key of one instrument plays at one velocity. */
export interface Selection {
  sampled: SampledLayer[];
  chip: ChipVoice[];
  /** Exclusive groups: a voice's own are positive, and General MIDI's negative. */
  groups: number[];
  substituted?: Substitution['reason'];
}

/** Decides which voices play a note: the instrument's own, or the bank's. */
export class SoundSelector {
  private readonly presets = new Map<string, PresetChoice | undefined>();

  constructor(
    private readonly song: Song,
    private readonly bank: SoundBank | undefined,
    private readonly chip: ChipEngine | undefined,
  ) {}

  select(instrument: Instrument, key: number, velocity: number): Selection {
    const selection: Selection = { sampled: [], chip: [], groups: [] };
    if (!isAudible(instrument.role)) return selection;
    const zones = instrument.zones.filter((zone) => zoneMatches(zone, key, velocity)).slice(0, MAX_LAYERS);
    for (const { voice } of zones) {
      if (voice.kind === 'sampled') {
        selection.sampled.push({ voice, key, velocity: this.gmVelocity(velocity), drum: false, fromBank: false });
      } else if (this.chip?.plays(voice)) selection.chip.push(voice);
      else this.addFromBank(selection, instrument, key, velocity, voice);
    }
    if (zones.length === 0 && !instrument.zonesOnly) this.addFromBank(selection, instrument, key, velocity);
    selection.groups = this.groupsOf(selection, instrument, key);
    return selection;
  }

  /** The velocity that is as loud under General MIDI's law as this one is under the device's. */
  private gmVelocity(velocity: number): number {
    return Math.round(127 * (velocity / 127) ** (LEVEL_LAWS[this.song.device].velocityExponent / 2));
  }

  private addFromBank(
    selection: Selection,
    instrument: Instrument,
    key: number,
    velocity: number,
    replaces?: ChipVoice,
  ): void {
    const drums = instrument.role === 'drums';
    const program = instrument.drumKey === undefined ? instrument.program : 0;
    const usual: BankSound = { drums, program, key: instrument.drumKey ?? key, velocity };
    const sound = this.chip?.substitute(usual, instrument, replaces) ?? {
      ...usual,
      velocity: this.gmVelocity(velocity),
    };
    const isAsWritten = sound.drums === drums && sound.program === program;
    const choice = this.effectFor(instrument) ?? this.presetFor(sound, isAsWritten ? instrument.bank : undefined);
    if (replaces) selection.substituted = 'rom-wave';
    else if (this.song.device !== 'gm') selection.substituted = 'built-in';
    else if (!choice?.hasProgram) selection.substituted = 'missing-program';
    for (const { voice } of choice ? zonesFor(choice.preset, sound.key, sound.velocity) : []) {
      if (selection.sampled.length >= MAX_LAYERS) break;
      selection.sampled.push({
        voice,
        key: sound.key,
        velocity: sound.velocity,
        drum: sound.drums,
        fromBank: true,
        replaces,
      });
    }
  }

  /** One of XG's sound effects: the bank's own, or else a stand-in. */
  private effectFor({ role, program, bank, effect }: Instrument): PresetChoice | undefined {
    if (effect === undefined || !this.bank) return undefined;
    const drums = role === 'drums';
    const own = this.bank.presets.find((preset) => preset.bankMsb === bank?.msb && preset.program === effect);
    const preset = own ?? choosePreset(this.bank, drums, program)?.preset;
    return preset && { preset, hasProgram: preset === own };
  }

  private presetFor({ drums, program }: BankSound, variation: Instrument['bank']): PresetChoice | undefined {
    const name = `${drums} ${program} ${variation?.msb} ${variation?.lsb}`;
    if (!this.presets.has(name))
      this.presets.set(name, this.bank && choosePreset(this.bank, drums, program, variation));
    return this.presets.get(name);
  }

  private groupsOf({ sampled }: Selection, instrument: Instrument, key: number): number[] {
    const groups = sampled.map(({ voice }) => voice.exclusiveGroup).filter((group) => group > 0);
    const usualKit = this.song.device !== 'gm' || instrument.program < FIRST_UNUSUAL_KIT;
    if (instrument.role === 'drums' && usualKit && sampled.every((layer) => layer.fromBank)) {
      const group = DRUM_GROUPS.findIndex((keys) => keys.includes(instrument.drumKey ?? key));
      if (group >= 0) groups.push(-1 - group);
    }
    return groups;
  }
}
