import type { Rights } from '../../song/index.js';
import { smafChunks, type SmafDocument } from '../document.js';
import { COPY_BITS } from './metadata.js';

/** The document with these restrictions added to its copy status. Undefined where it has no contents info. */
export function smafWithRights(document: SmafDocument, rights: Rights): SmafDocument | undefined {
  const info = smafChunks(document, 'contentsInfo').at(0);
  if (!info) return undefined;
  const copyStatus = Object.entries(COPY_BITS).reduce(
    (status, [right, bit]) => (rights[right as keyof typeof COPY_BITS] ? status | bit : status),
    info.copyStatus,
  );
  const chunks = document.chunks.map((chunk) => (chunk === info ? { ...info, copyStatus } : chunk));
  return { ...document, crc: 'correct', chunks };
}
