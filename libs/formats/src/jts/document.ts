import { ByteWriter } from '../core/byte-writer.js';
import { EventBudget } from '../core/limits.js';
import type { JtsContext } from './codes.js';

/** The constants of JSR 135's `ToneControl`, from 0xF7 up. A lower first byte is a key. */
// prettier-ignore
const COMMANDS = [
  'repeat', 'volume', 'playBlock', 'blockEnd', 'blockStart', 'resolution', 'tempo', 'version', 'silence',
] as const;
const FIRST_COMMAND = 0xf7;
const HIGHEST_KEY = 127;

export interface JtsPair {
  type: (typeof COMMANDS)[number] | 'tone' | 'unknown';
  /** The first byte: the key of a tone. */
  code: number;
  value: number;
  offset: number;
}

export interface JtsDocument {
  pairs: JtsPair[];
  /** The first half of a pair that was cut. */
  trailing: Uint8Array;
}

function typeOf(code: number): JtsPair['type'] {
  return code <= HIGHEST_KEY ? 'tone' : (COMMANDS[code - FIRST_COMMAND] ?? 'unknown');
}

/** Two bytes are a weak signature, so the pairs after them must be sound too. */
export function isJts(bytes: Uint8Array): boolean {
  const isPair = (byte: number, at: number): boolean => (at % 2 === 0 ? typeOf(byte) !== 'unknown' : byte < 0x80);
  return bytes.length >= 4 && typeOf(bytes[0]) === 'version' && bytes[1] === 1 && bytes.subarray(0, 8).every(isPair);
}

export function readJts(bytes: Uint8Array, context: JtsContext): JtsDocument {
  const length = bytes.length >> 1;
  new EventBudget(context).spend(length, 0);
  const pairs = Array.from({ length }, (_, index): JtsPair => {
    const offset = 2 * index;
    return { type: typeOf(bytes[offset]), code: bytes[offset], value: bytes[offset + 1], offset };
  });
  const trailing = bytes.subarray(2 * length);
  if (trailing.length > 0) context.diagnostics.report('error', 'jts-truncated', 2 * length, 'The last event is cut');
  return { pairs, trailing };
}

export function writeJts({ pairs, trailing }: JtsDocument): Uint8Array {
  const writer = new ByteWriter();
  for (const { code, value } of pairs) writer.u8(code).u8(value);
  return writer.bytes(trailing).finish();
}
