import { NO_BYTES, type SmfDocument } from './document.js';

/** The SMF without what wraps it: the bytes before its header, and with them the junk after its last chunk. */
export function withoutPreamble(document: SmfDocument): SmfDocument {
  if (document.preamble.length === 0) return document;
  const chunks = document.chunks.slice(0, document.chunks.findLastIndex(({ kind }) => kind !== 'junk') + 1);
  return { ...document, preamble: NO_BYTES, chunks };
}
