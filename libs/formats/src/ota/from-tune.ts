import { FormatError } from '../core/errors.js';
import type { LossLog } from '../reports/reports.js';
import { toAscii } from '../text/index.js';
import type { TUNE_LOSSES } from '../tune/codes.js';
import type { Tune, TuneStep } from '../tune/tune.js';
import {
  LOWEST_KEY,
  MODIFIERS,
  MOST_INSTRUCTIONS,
  OTA_KEYS,
  OTA_TEMPOS,
  OTA_TITLE_LENGTH,
  type OtaInstruction,
  STYLES,
} from './document.js';
import { writeOta } from './write.js';

type Losses = LossLog<keyof typeof TUNE_LOSSES>;

const LENGTHS = [1, 2, 4, 8, 16, 32];

/** The nearest to a title that every handset shows: 15 characters of ISO 8859-1. */
export function otaTitleFor(title: string, losses: Losses): string {
  const latin = title.normalize('NFC').replace(/[^ -\xff]/gu, toAscii);
  const fitted = latin
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, OTA_TITLE_LENGTH)
    .trim();
  if (fitted !== title) losses.add('tune-name-shortened', `The title became "${fitted}"`);
  return fitted;
}

function noteOf({ key, length }: TuneStep): OtaInstruction {
  const isInRange = key === undefined || (key >= OTA_KEYS[0] && key <= OTA_KEYS[1]);
  if (!isInRange || !LENGTHS.includes(length.value)) {
    throw new FormatError('unwritable', `A Nokia tone has no key ${key} of length ${length.value}`);
  }
  const note = key === undefined ? 0 : (key % 12) + 1;
  return { type: 'note', note, length: LENGTHS.indexOf(length.value), modifier: MODIFIERS.indexOf(length.modifier) };
}

/** A tune as one pattern, since some readers take no more. What does not fit it is cut. */
export function tuneToOta({ name = '', tempo, style, steps }: Tune, losses: Losses): Uint8Array {
  if (!OTA_TEMPOS.includes(tempo)) throw new FormatError('unwritable', `A Nokia tone has no tempo of ${tempo}`);
  const instructions: OtaInstruction[] = [
    { type: 'tempo', value: OTA_TEMPOS.indexOf(tempo) },
    { type: 'style', value: STYLES.indexOf(style) },
  ];
  // Readers differ on the default scale, so the first is always stated.
  let scale: number | undefined;
  let written = 0;
  for (const step of steps) {
    const needed = step.key === undefined ? scale : Math.floor((step.key - LOWEST_KEY) / 12);
    const change: OtaInstruction[] = needed === undefined || needed === scale ? [] : [{ type: 'scale', value: needed }];
    if (instructions.length + change.length >= MOST_INSTRUCTIONS) break;
    instructions.push(...change, noteOf(step));
    scale = needed;
    written++;
  }
  const cut = steps.slice(written).filter(({ key }) => key !== undefined).length;
  losses.add('tune-cut', `Notes after the ${MOST_INSTRUCTIONS} instructions of a Nokia tone were dropped`, cut);
  const patterns = [{ id: 0, loop: 0, instructions, offset: 0 }];
  const title = otaTitleFor(name, losses);
  return writeOta({
    commandCount: 2,
    unicode: false,
    title,
    patterns,
    padding: 0,
    trailing: Uint8Array.of(0),
    size: 0,
  });
}
