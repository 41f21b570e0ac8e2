import type { Song } from '../song/song.js';
import { createReadContext, type Format, type ReadOptions } from './format.js';
import { enforceLimit } from './limits.js';
import type { Diagnostic } from '../reports/reports.js';

/** A file in both models. */
export interface ParsedFile<Document = unknown> {
  format: Format<Document>;
  bytes: Uint8Array;
  document: Document;
  song: Song;
  diagnostics: Diagnostic[];
  /** Whether reading changed the structure, so that the document writes other bytes than it came from. */
  repaired: boolean;
}

/** Reads bytes as one given format. */
export function readAs<Document>(
  format: Format<Document>,
  bytes: Uint8Array,
  options: ReadOptions = {},
): ParsedFile<Document> {
  const context = createReadContext(options);
  enforceLimit(context.limits, 'maxFileBytes', bytes.length);
  const document = format.read(bytes, context);
  const song = format.toSong(document, context);
  const { diagnostics } = context;
  return { format, bytes, document, song, diagnostics: diagnostics.list(), repaired: diagnostics.repaired };
}

/** Narrows a parsed file to the document type of `format`. */
export function isFormat<Document>(file: ParsedFile, format: Format<Document>): file is ParsedFile<Document> {
  return file.format === format;
}
