import {
  DEFAULT_LIMITS,
  enforceLimit,
  type Format,
  FormatError,
  type ParsedFile,
  readAs,
  type ReadOptions,
} from './core/index.js';
import { describeForeignFile } from './foreign.js';
import { FORMATS } from './registry.js';
import type { Song } from './song/index.js';

/** The format of some bytes, judged by content alone. */
export function detectFormat(bytes: Uint8Array): Format | undefined {
  return FORMATS.find((format) => format.recognises(bytes));
}

/** Reads a file of any supported format into its document and its song. Throws `FormatError` if it cannot be used. */
export function parseFile(bytes: Uint8Array, options: ReadOptions = {}): ParsedFile {
  if (bytes.length === 0) throw new FormatError('empty-file', 'The file is empty', 0);
  enforceLimit({ ...DEFAULT_LIMITS, ...options.limits }, 'maxFileBytes', bytes.length);
  const format = detectFormat(bytes);
  if (!format) throw new FormatError('unknown-format', describeForeignFile(bytes), 0);
  // A Buffer's slice() shares memory where a Uint8Array's copies, so readers only ever see the latter.
  return readAs(format, new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), options);
}

/** What a file of any supported format means. */
export function readSong(bytes: Uint8Array, options: ReadOptions = {}): Song {
  return parseFile(bytes, options).song;
}
