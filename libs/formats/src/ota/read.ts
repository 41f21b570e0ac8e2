import { BitReader } from '../core/bits.js';
import { FormatError } from '../core/errors.js';
import { EventBudget } from '../core/limits.js';
import type { OtaContext } from './codes.js';
import {
  Command,
  countNotes,
  INSTRUCTIONS,
  type OtaDocument,
  type OtaInstruction,
  type OtaPattern,
  SETTING_BITS,
  SongType,
} from './document.js';

const [HIGHEST_NOTE, SHORTEST_LENGTH] = [12, 5];

export function isOta(bytes: Uint8Array): boolean {
  const sound = bytes[bytes[2] === Command.Unicode ? 3 : 2];
  return (bytes[0] === 2 || bytes[0] === 3) && bytes[1] === Command.Programming && sound >> 1 === Command.Sound;
}

function readInstruction(reader: BitReader): OtaInstruction | undefined {
  const type = INSTRUCTIONS.at(reader.bits(3));
  if (type !== 'note') return type && { type, value: reader.bits(SETTING_BITS[type]) };
  const [note, length, modifier] = [reader.bits(4), reader.bits(3), reader.bits(2)];
  return note <= HIGHEST_NOTE && length <= SHORTEST_LENGTH ? { type, note, length, modifier } : undefined;
}

/** Adds the patterns as far as they are sound. False where they break off. */
function readPatterns(
  reader: BitReader,
  patterns: OtaPattern[],
  offsetNow: () => number,
  context: OtaContext,
): boolean {
  const budget = new EventBudget(context);
  for (let left = reader.bits(8); left > 0; left--) {
    const offset = offsetNow();
    const [marker, id, loop, count] = [3, 2, 4, 8].map((width) => reader.bits(width));
    if (marker !== 0 || reader.remaining < 0) return false;
    budget.spend(count, offset);
    const instructions: OtaInstruction[] = [];
    while (instructions.length < count) {
      const instruction = readInstruction(reader);
      if (!instruction || reader.remaining < 0) break;
      instructions.push(instruction);
    }
    if (instructions.length > 0 || count === 0) patterns.push({ id, loop, instructions, offset });
    if (instructions.length < count) return false;
  }
  return true;
}

export function readOta(bytes: Uint8Array, context: OtaContext): OtaDocument {
  if (!isOta(bytes)) throw new FormatError('malformed', 'The data does not start as a Nokia ringing tone does', 0);
  const unicode = bytes[2] === Command.Unicode;
  const reader = new BitReader(bytes.subarray(unicode ? 3 : 2));
  const offsetNow = (): number => bytes.length - Math.ceil(Math.max(0, reader.remaining) / 8);
  reader.bits(7);
  const type = reader.bits(3);
  if (type !== SongType.Titled && type !== SongType.Untitled) {
    throw new FormatError('malformed', `The Nokia tone has the song type ${type}, and only 1 and 2 hold notes`, 2);
  }
  const title =
    type === SongType.Titled
      ? String.fromCharCode(...Array.from({ length: reader.bits(4) }, () => reader.bits(unicode ? 16 : 8)))
      : undefined;
  const patterns: OtaPattern[] = [];
  const isWhole = readPatterns(reader, patterns, offsetNow, context);
  const isCut = reader.remaining < 0;
  if (patterns.length === 0 || (!isWhole && countNotes({ patterns }) === 0)) {
    const message = `The Nokia tone ${isCut ? 'ends' : 'is broken'} before its first note`;
    throw new FormatError(isCut ? 'truncated' : 'malformed', message, offsetNow());
  }
  if (!isWhole) {
    const message = isCut ? 'The tone ends in the middle of its notes' : 'These bits are no instruction';
    context.diagnostics.repair('error', 'ota-damaged', offsetNow(), message);
  }
  const padding = isWhole ? reader.bits(reader.remaining % 8) : 0;
  const trailing = isWhole ? bytes.subarray(offsetNow()) : Uint8Array.of(0);
  return { commandCount: bytes[0], unicode, title, patterns, padding, trailing, size: bytes.length };
}
