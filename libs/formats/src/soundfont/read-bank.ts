import { createReadContext, FormatError, type ReadContext, type ReadOptions } from '../core/index.js';
import { readDls } from '../dls/format.js';
import { dlsToBank } from '../dls/to-bank.js';
import { isRiff } from '../riff/chunks.js';
import type { SoundBank } from '../song/index.js';
import { sf2ToBank } from './bank.js';
import { readSf2 } from './document.js';

/** Whether the bytes start an SF2, SF3 or DLS bank. */
export function isSoundBank(bytes: Uint8Array): boolean {
  return isRiff(bytes, 'sfbk') || isRiff(bytes, 'DLS ');
}

/** Reads a bank inside a tone or beside it, under that tone's limits and with its diagnostics. */
export function readEmbeddedBank(bytes: Uint8Array, context: ReadContext): SoundBank {
  if (isRiff(bytes, 'sfbk')) return sf2ToBank(readSf2(bytes, context), context);
  if (isRiff(bytes, 'DLS ')) return dlsToBank(readDls(bytes, context), context);
  throw new FormatError('unknown-format', 'The file is not an SF2, SF3 or DLS bank', context.baseOffset);
}

/** Reads an SF2, SF3 or DLS bank of any size. Its waves are views on `bytes` wherever their coding allows. */
export function readSoundBank(bytes: Uint8Array, options: ReadOptions = {}): SoundBank {
  const limits = { maxUnpackedBytes: Math.max(2 ** 28, 4 * bytes.length), ...options.limits };
  const view = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  return readEmbeddedBank(view, createReadContext({ ...options, limits }));
}
