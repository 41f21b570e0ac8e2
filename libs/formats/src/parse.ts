import {
  DEFAULT_LIMITS,
  enforceLimit,
  FileBytes,
  type InPlaceFormat,
  type ParsedFile,
  readAs,
  type ReadOptions,
  type StoredFile,
} from './core/index.js';
import { formatOf, FORMATS } from './registry.js';
import type { Song } from './song/index.js';
import { unwrapped } from './wrappers/index.js';

/** Reads a file of any supported format into its document and its song. Throws `FormatError` if it cannot be used. */
export function parseFile(bytes: Uint8Array, options: ReadOptions = {}): ParsedFile {
  // A Buffer's slice() shares memory where a Uint8Array's copies, so readers only ever see the latter.
  return parse(new FileBytes(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)), options);
}

/** `parseFile` for a file that is not in memory. A recording past `maxFileBytes` is read from it as it is played. */
export function parseStoredFile(file: StoredFile, options: ReadOptions = {}): ParsedFile {
  return parse(new FileBytes(file), options);
}

function parse(file: FileBytes, options: ReadOptions): ParsedFile {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  for (const format of file.length > limits.maxFileBytes ? FORMATS : []) {
    const recording = (format as Partial<InPlaceFormat>).readInPlace?.(file, options);
    if (recording) return recording;
  }
  enforceLimit(limits, 'maxFileBytes', file.length);
  const bytes = file.take();
  return unwrapped(readAs(formatOf(bytes), bytes, options));
}

/** What a file of any supported format means. */
export function readSong(bytes: Uint8Array, options: ReadOptions = {}): Song {
  return parseFile(bytes, options).song;
}
