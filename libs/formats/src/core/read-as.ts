import { checkLength } from '../song/lengths.js';
import { createReadContext, type Format, type ParsedFile, type ReadOptions } from './format.js';
import { enforceLimit } from './limits.js';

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
  checkLength(song, context.diagnostics);
  const { diagnostics } = context;
  return { format, bytes, document, song, diagnostics: diagnostics.list(), repaired: diagnostics.repaired };
}

/** Narrows a parsed file to the document type of `format`. */
export function isFormat<Document>(file: ParsedFile, format: Format<Document>): file is ParsedFile<Document> {
  return file.format === format;
}
