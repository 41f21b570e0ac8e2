import type { FmVoice, WavetableVoice } from './chip-voice.js';
import type { SampledVoice } from './sampled-voice.js';

/** Vibrator and speech notes are not music, and are never sounded. */
export type Role = 'melodic' | 'drums' | 'vibrator' | 'speech';

/** How a zone makes its sound. */
export type Voice = FmVoice | WavetableVoice | SampledVoice;

/** A voice, and the keys and velocities that play it. Every zone that matches a note sounds. */
export interface Zone<V extends Voice = Voice> {
  keyLow: number;
  keyHigh: number;
  velocityLow: number;
  velocityHigh: number;
  voice: V;
}

/** A sound that a part can select, with all bank conventions already resolved by the reader. */
export interface Instrument {
  name?: string;
  role: Role;
  /** The General MIDI program, or the kit for drums: what plays where no zone does. */
  program: number;
  /** The MIDI bank that selected it, where that means something outside its file (GS, XG, GM2, DLS). */
  bank?: { msb: number; lsb: number };
  /** Its program in that bank, where the bank is one of XG's sound effects and `program` only stands in for it. */
  effect?: number;
  /** The file's own sounds. Empty for a plain General MIDI instrument. */
  zones: Zone[];
  /** A note that matches no zone is silent, as in DLS, instead of falling back to General MIDI. */
  zonesOnly?: boolean;
  /** Every note is this General MIDI drum, and the written key only tunes the zones' voice (MA-2 drums). */
  drumKey?: number;
  /** The key that sounds is `offset + slope * key`, as for some MA-3 programs. It applies to chip voices only. */
  keyTracking?: { offset: number; slope: number };
}

/** A preset of a DLS or SoundFont bank. */
export interface BankPreset {
  name: string;
  bankMsb: number;
  bankLsb: number;
  program: number;
  drums: boolean;
  /** May be computed on first use: a large bank has thousands. */
  readonly zones: Zone<SampledVoice>[];
}

/** A DLS or SoundFont bank, free of its format. */
export interface SoundBank {
  name?: string;
  presets: BankPreset[];
}

/** The drums that cut each other off, under General MIDI (GM Lite 3.1.7.1) and on the chips. */
export const DRUM_GROUPS: readonly (readonly number[])[] = [[42, 44, 46], [71, 72], [73, 74], [78, 79], [80, 81]]; // prettier-ignore

/** An instrument that plays the bank's sound for a program, counted from 0. */
export function gmInstrument(program: number, role: Role = 'melodic'): Instrument {
  return { role, program, zones: [] };
}

/** A zone for all velocities. */
export function keyZone<V extends Voice>(voice: V, keyLow: number = 0, keyHigh: number = 127): Zone<V> {
  return { keyLow, keyHigh, velocityLow: 0, velocityHigh: 127, voice };
}

export function zoneMatches(zone: Zone, key: number, velocity: number): boolean {
  return key >= zone.keyLow && key <= zone.keyHigh && velocity >= zone.velocityLow && velocity <= zone.velocityHigh;
}

export function isAudible(role: Role): boolean {
  return role === 'melodic' || role === 'drums';
}

/** SP-MIDI's ring vibrator, which takes any key. */
export const VIBRATOR_PROGRAM = 124;
export const VIBRATOR_KEY = 60;
