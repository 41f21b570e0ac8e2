import { type Format, FormatError, type ReadContext } from '../core/index.js';
import { findList, isRiff } from '../riff/chunks.js';
import { infoMetadata, withInfo } from '../riff/info.js';
import { readRiff } from '../riff/reader.js';
import { writeRiff } from '../riff/writer.js';
import { createSong } from '../song/index.js';
import { codingName } from '../wav/wave-format.js';
import { dlsTree } from './describe.js';
import { type DlsDocument, DRUM_BANK_MSB, MELODIC_BANK_MSB } from './document.js';
import { type DlsOutline, outlineDls } from './outline.js';
import { dlsToBank } from './to-bank.js';

export function readDls(bytes: Uint8Array, context: ReadContext): DlsDocument {
  const document = readRiff(bytes, context);
  if (findList(document.root, 'lins')) return document;
  throw new FormatError('malformed', 'The DLS bank has no list of instruments', document.root.offset);
}

/** Nothing in a bank says that it is Mobile DLS but its bank numbers. */
function variantOf({ level, instruments }: DlsOutline): string {
  const isMobile = instruments.every(({ bankMsb }) => bankMsb === MELODIC_BANK_MSB || bankMsb === DRUM_BANK_MSB);
  return isMobile && instruments.length > 0 ? 'mobile-dls' : `dls${level}`;
}

/** DLS Level 1, Level 2 and Mobile DLS. A bank has no notes, so its song is empty. */
export const dlsFormat: Format<DlsDocument> = {
  name: 'dls',
  recognises: (bytes) => isRiff(bytes, 'DLS '),
  read: readDls,
  write: writeRiff,
  toSong(document, context) {
    // Only for its diagnostics.
    dlsToBank(document, context);
    return createSong({ metadata: infoMetadata(document.root, context.encoding) });
  },
  summarise(document) {
    const outline = outlineDls(document);
    const { instruments, regions, waves } = outline;
    const codings = [...new Set(waves.map(({ formatTag }) => codingName(formatTag)))];
    const details = { instruments: instruments.length, regions, waves: waves.length, codings };
    return { variant: variantOf(outline), noteCount: 0, durationMs: 0, details };
  },
  tree: dlsTree,
  events: () => [],
  withMetadata: (document, metadata, losses) => ({ ...document, root: withInfo(document.root, metadata, losses) }),
};
