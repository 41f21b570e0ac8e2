import type { NoteLength, TuneStyle } from '../tune/tune.js';

/** Quarter notes a minute, by the value of a tempo instruction. */
// prettier-ignore
export const OTA_TEMPOS: readonly number[] = [
  25, 28, 31, 35, 40, 45, 50, 56, 63, 70, 80, 90, 100, 112, 125, 140, 160, 180, 200, 225, 250, 285, 320, 355, 400, 450,
  500, 565, 635, 715, 800, 900,
];
export const STYLES: readonly TuneStyle[] = ['natural', 'continuous', 'staccato'];
export const MODIFIERS: readonly NoteLength['modifier'][] = [undefined, 'dotted', 'doubleDotted', 'triplet'];
/** The C of scale 0, whose A is 440 Hz. */
export const LOWEST_KEY = 60;
export const OTA_KEYS = [LOWEST_KEY, LOWEST_KEY + 4 * 12 - 1] as const;
export const OTA_TITLE_LENGTH = 15;
export const MOST_INSTRUCTIONS = 255;

/** The seven-bit commands; the first two fill their byte with a zero. */
export const Command = { Programming: 0x4a, Unicode: 0x44, Sound: 0x1d } as const;
export const SongType = { Titled: 1, Untitled: 2 } as const;

/** By their three-bit code. 0 starts a pattern. */
export const INSTRUCTIONS = [undefined, 'note', 'scale', 'style', 'tempo', 'volume'] as const;
export const SETTING_BITS = { scale: 2, style: 2, tempo: 5, volume: 4 } as const;

export type OtaInstruction =
  /** `note` is 0 for a rest, or 1 for C to 12 for B. `length` is 0 for a whole note, to 5 for a thirty-second. */
  { type: 'note'; note: number; length: number; modifier: number } | { type: keyof typeof SETTING_BITS; value: number };

/** One without instructions repeats the last of its `id`. */
export interface OtaPattern {
  id: number;
  /** Times that it is repeated. */
  loop: number;
  instructions: OtaInstruction[];
  offset: number;
}

/** A ringing tone of Nokia's Smart Messaging. */
export interface OtaDocument {
  /** As stated. */
  commandCount: number;
  unicode: boolean;
  /** Absent where the song's type has none. */
  title?: string;
  patterns: OtaPattern[];
  /** The bits that fill the last pattern's last byte, and the bytes after it. */
  padding: number;
  trailing: Uint8Array;
  size: number;
  /** The SMS messages that the tone came in. Offsets and `size` are those of the tone that they add up to. */
  messages?: Uint8Array;
}

export function countNotes({ patterns }: Pick<OtaDocument, 'patterns'>): number {
  return patterns.flatMap(({ instructions }) => instructions).filter((one) => one.type === 'note' && one.note > 0)
    .length;
}
