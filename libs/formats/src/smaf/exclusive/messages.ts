import type { BitFields } from '../coding/bits.js';
import type {
  FmRegisters,
  MA1_HEAD,
  MA1_OPERATOR,
  MA2_HEAD,
  MA2_OPERATOR,
  VOICE_SLOT,
  WavetableRegisters,
} from './registers.js';

export type MobileChip = 'ma3' | 'ma5' | 'ma7';

export interface Ma1VoiceMessage extends BitFields<typeof MA1_HEAD> {
  type: 'ma1Voice';
  operators: BitFields<typeof MA1_OPERATOR>[];
  extra: Uint8Array;
}

export interface Ma2VoiceMessage extends BitFields<typeof MA2_HEAD> {
  type: 'ma2Voice';
  operators: BitFields<typeof MA2_OPERATOR>[];
}

/** A voice of SMAF/Phrase, in the MA-3's registers. The MA-5's form also names a slot. */
export interface PhraseVoiceMessage {
  type: 'phraseVoice';
  slot?: { bankLsb: number; program: number };
  voice: FmRegisters;
}

export interface VoiceMessage extends BitFields<typeof VOICE_SLOT> {
  type: 'voice';
  chip: MobileChip;
  /** MA-7 only: the top key of this voice, where several share a program; 0 is 127. */
  split?: number;
  voice: FmRegisters | WavetableRegisters;
  /** The undocumented settings of the MA-5's and MA-7's filter. */
  filter: Uint8Array;
}

/** Half of an MA-2 frequency register: the low byte, or key-on, block and the top two bits. */
export interface DirectPitchMessage {
  type: 'directPitch';
  /** 2 or 3: the byte after the maker's id. */
  model: number;
  half: 'low' | 'high';
  channel: number;
  value: number;
}

/** The messages of the MA-3 and later that are a row of whole bytes, with their id and the names of those bytes. */
export const PLAIN_MESSAGES = {
  masterVolume: { id: 0x00, fields: ['value'] },
  streamReserve: { id: 0x07, fields: ['streams'] },
  streamPair: { id: 0x08, fields: ['unpair', 'first', 'second'] },
  streamPan: { id: 0x0b, fields: ['stream', 'mode', 'pan'] },
  filterChannel: { id: 0x0d, fields: ['channel'] },
  hostEvent: { id: 0x10, fields: ['number'] },
  reset: { id: 0x7f, fields: [] },
} as const;

type Plain = typeof PLAIN_MESSAGES;
export type PlainMessage = {
  [Type in keyof Plain]: { type: Type; chip: MobileChip } & Record<Plain[Type]['fields'][number], number>;
}[keyof Plain];

/** What an exclusive says. Data is unpacked from the MA-3's seven-bit form. */
export type SmafMessage =
  | Ma1VoiceMessage
  | Ma2VoiceMessage
  | PhraseVoiceMessage
  | VoiceMessage
  | DirectPitchMessage
  | PlainMessage
  | { type: 'bendRange'; channel: number; semitones: number }
  | { type: 'wave'; chip: MobileChip; waveId: number; coding: number; data: Uint8Array }
  | { type: 'userWaveform'; chip: MobileChip; ws: number; data: Uint8Array }
  /** The whole payload, with its closing F7 if it has one. */
  | { type: 'unknown'; bytes: Uint8Array };
