import { type Instrument, type Wave, WAVETABLE_RATES, type WavetableVoice } from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import { fieldsOf } from '../coding/bits.js';
import { VOICE_CODINGS } from '../coding/samples.js';
import { Bank, DRUM_KEYS, MA3_KEY_TRACKING, USER_BANKS } from '../conventions.js';
import { NO_BYTES } from '../document.js';
import { filterBytes } from '../exclusive/filter.js';
import type { SmafMessage, VoiceMessage } from '../exclusive/messages.js';
import { FM_HEAD, FM_OPERATOR, WAVETABLE } from '../exclusive/registers.js';
import { cached } from '../../song/collections.js';
import { Indexer } from '../../song/song-builder.js';
import { FILTER_BIT, WAVETABLE_BIT } from '../exclusive/voice-bodies.js';
import { type ChipVoice, chipVoiceOf, untrackedKey } from './voice-choice.js';
import { isStorable, storeWave } from './waves.js';

const MAX_WAVES = 128;
const MAX_WAVE_FRAMES = 0xffff;
const ROOT_KEY = 60;
const PROGRAMS = Array.from({ length: 128 }, (_, program) => program);
const KITS = PROGRAMS.slice(0, USER_BANKS);
/** The file never defines a voice in bank 0, nor can it in this kit, so both hold the built-in sounds. */
const BUILT_IN_BANK = 0;
export const BUILT_IN_KIT = USER_BANKS;

export interface Patch {
  bankMsb: number;
  bankLsb: number;
  program: number;
}

/** How to make the chip play a note. */
export interface Selection extends Patch {
  key: number;
}

const isDrumKey = (key: number): boolean => key >= DRUM_KEYS.low && key <= DRUM_KEYS.high;
const inKit = (program: number, key: number): Selection => ({ bankMsb: Bank.drums, bankLsb: 0, program, key });

/** Gives each voice that a song plays a place in the chip's banks, and makes the messages that define them. */
export class MobileSetup {
  private readonly waveMessages = new Map<Wave, Extract<SmafMessage, { type: 'wave' }>>();
  private readonly waveforms = new Map<number, Int16Array>();
  private readonly voiceMessages: VoiceMessage[] = [];
  private readonly voices = new Indexer<ChipVoice>();
  private readonly melodic = new Map<string, Patch | undefined>();
  private readonly banksUsed = PROGRAMS.map(() => 0);
  /** By kit and key: the voice and pitch that it plays, or '' where it must stay the built-in drum. */
  private readonly drums = new Map<number, string>();

  constructor(
    private readonly chip: 'ma3' | 'ma5',
    private readonly losses: SmafLosses,
  ) {}

  /** Nothing where the chip cannot play the note. `kit` is the channel's own, which is kept if it can be. */
  select(instrument: Instrument, key: number, velocity: number, kit: number = 0): Selection | undefined {
    const own = chipVoiceOf(instrument, key, velocity);
    const voice = own && this.canStore(own) ? own : undefined;
    const isDrum = instrument.role === 'drums';
    const placed =
      voice &&
      (isDrum
        ? this.selectDrum(voice, instrument.drumKey ?? key, key, kit)
        : this.selectMelodic(instrument, voice, key));
    if (placed) return placed;
    if (own)
      this.losses.add('smaf-voice-replaced', 'Notes of a voice that has no place on the chip play its built-in sound');
    if (!isDrum) return { bankMsb: Bank.melodic, bankLsb: BUILT_IN_BANK, program: instrument.program, key };
    const drumKey = instrument.drumKey ?? key;
    return isDrumKey(drumKey) ? inKit(this.kitFor('', drumKey, kit) ?? BUILT_IN_KIT, drumKey) : undefined;
  }

  /** The user waveforms, waves and voices. */
  messages(): SmafMessage[] {
    const waveforms = [...this.waveforms].map(([ws, samples]): SmafMessage => {
      const data = Uint8Array.from([...samples].flatMap((sample) => [sample >> 8, sample]));
      return { type: 'userWaveform', chip: this.chip, ws, data };
    });
    return [...waveforms, ...this.voiceMessages, ...this.waveMessages.values()];
  }

  private canStore(voice: ChipVoice): boolean {
    if (voice.kind === 'fm' || 'rom' in voice.source) return true;
    const { wave } = voice.source;
    const hasId = this.waveMessages.has(wave) || this.waveMessages.size < MAX_WAVES;
    return hasId && isStorable(wave, 1) && Math.max(voice.end, voice.loopStart) <= MAX_WAVE_FRAMES;
  }

  private selectMelodic(instrument: Instrument, voice: ChipVoice, key: number): Selection | undefined {
    const isTracked = (program: number): boolean => this.chip === 'ma3' && program in MA3_KEY_TRACKING;
    const keepsTracking = instrument.keyTracking !== undefined && isTracked(instrument.program);
    const patch = cached(this.melodic, `${this.voices.indexOf(voice)} ${instrument.program} ${keepsTracking}`, () => {
      // The voice keeps its program number, which names the nearest sound for a player that ignores voices.
      const choices = keepsTracking
        ? [instrument.program]
        : [instrument.program, ...PROGRAMS].filter((other) => !isTracked(other));
      const program = choices.find((choice) => this.banksUsed[choice] < USER_BANKS - 1);
      if (program === undefined) return undefined;
      const free = { bankMsb: Bank.melodic, bankLsb: ++this.banksUsed[program], program };
      this.define({ ...free, key: 0 }, voice, voice.kind === 'fm' ? 0 : voice.rate);
      return free;
    });
    const fixedKey = voice.kind === 'fm' ? voice.fixedKey : voice.fixedPitch ? ROOT_KEY : undefined;
    return patch && { ...patch, key: fixedKey ?? (keepsTracking ? key : untrackedKey(instrument, key, this.losses)) };
  }

  /** A drum voice has one pitch, so one that is played at several takes a place for each. */
  private selectDrum(voice: ChipVoice, drumKey: number, playedKey: number, kit: number): Selection | undefined {
    const pitch =
      voice.kind === 'fm'
        ? (voice.fixedKey ?? playedKey)
        : voice.rate * (voice.fixedPitch ? 1 : 2 ** ((playedKey - ROOT_KEY) / 12));
    const sound = `${this.voices.indexOf(voice)} ${pitch}`;
    for (const key of [drumKey, ...PROGRAMS].filter(isDrumKey)) {
      const known = this.drums.size;
      const found = this.kitFor(sound, key, kit);
      if (found === undefined) continue;
      if (this.drums.size > known) this.define(inKit(found, key), voice, pitch);
      return inKit(found, key);
    }
    return undefined;
  }

  /** The kit in which a key plays a sound, or is free and now does. */
  private kitFor(sound: string, key: number, preferred: number): number | undefined {
    const kits = preferred < USER_BANKS ? [preferred, ...KITS] : KITS;
    const holding = (wanted?: string): number | undefined =>
      kits.find((kit) => this.drums.get(kit * 128 + key) === wanted);
    const kit = holding(sound) ?? holding(undefined);
    if (kit !== undefined) this.drums.set(kit * 128 + key, sound);
    return kit;
  }

  /** `pitch` is the key of an FM drum, or the rate of a wavetable voice. */
  private define(slot: Selection, voice: ChipVoice, pitch: number): void {
    const filter = voice.filter && this.chip === 'ma5' ? filterBytes(voice.filter, voice.kind) : NO_BYTES;
    const voiceType = (voice.kind === 'wavetable' ? WAVETABLE_BIT : 0) | (filter.length > 0 ? FILTER_BIT : 0);
    const head = { type: 'voice', chip: this.chip, ...slot, voiceType, filter } as const;
    if (voice.kind === 'wavetable') {
      this.voiceMessages.push({ ...head, voice: this.wavetableRegisters(voice, pitch) });
      return;
    }
    for (const { ws, userWaveform } of voice.operators)
      if (userWaveform) cached(this.waveforms, ws, () => userWaveform);
    const { operators, kind, pan, panEnabled, bo, lfo, algorithm } = voice;
    const registers = { kind, ...fieldsOf(FM_HEAD, { pan, panEnabled, bo, lfo, algorithm, drumKey: pitch }) };
    this.voiceMessages.push({
      ...head,
      voice: { ...registers, operators: operators.map((operator) => fieldsOf(FM_OPERATOR, operator)) },
    });
  }

  private wavetableRegisters(
    { kind, source, envelope, pan, panEnabled, lfo, loopStart, end }: WavetableVoice,
    rate: number,
  ): VoiceMessage['voice'] {
    const stored =
      'wave' in source &&
      cached(this.waveMessages, source.wave, () => {
        const { coding, data } = storeWave(source.wave, true);
        return {
          type: 'wave' as const,
          chip: this.chip,
          waveId: this.waveMessages.size,
          coding: VOICE_CODINGS.indexOf(coding),
          data,
        };
      });
    const fields = {
      ...{ pan, panEnabled, lfo, loopStart, end },
      ...envelope,
      rate: Math.min(WAVETABLE_RATES.highest, Math.round(rate)),
      coding: stored ? stored.coding : 0,
    };
    const waveId = 'rom' in source ? source.rom : stored ? stored.waveId : 0;
    return { kind, ...fieldsOf(WAVETABLE, fields), rom: stored ? 0 : 1, waveId };
  }
}
