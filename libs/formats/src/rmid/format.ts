import { tagAt } from '../core/byte-reader.js';
import { FormatError } from '../core/errors.js';
import type { Format, JsonObject, ReadContext, TreeNode } from '../core/format.js';
import { DiagnosticLog } from '../reports/reports.js';
import { isRiff, type RiffChunk } from '../riff/chunks.js';
import { untilZero } from '../riff/info.js';
import { riffTree } from '../riff/tree.js';
import { smfEventList, smfTree, summariseSmf } from '../smf/describe.js';
import { smfWithMetadata } from '../smf/edit-metadata.js';
import { mergeMetadata } from '../smf/to-song/metadata.js';
import { smfToSong } from '../smf/to-song/smf-to-song.js';
import type { SoundBank } from '../song/instrument.js';
import type { Song } from '../song/song.js';
import { readEmbeddedBank } from '../soundfont/read-bank.js';
import { decodeText } from '../text/index.js';
import type { RMID_DIAGNOSTICS } from './codes.js';
import { embeddedBankOf, readRmid, type RmidDocument, writeRmid } from './document.js';
import { declaredEncoding, rmidMetadata, statedBankOffset, withRmidInfo } from './info.js';

type Context = ReadContext<keyof typeof RMID_DIAGNOSTICS>;

/** The Windows clipboard format of a DISP chunk that holds a title. */
const CLIPBOARD_TEXT = 1;

function readBank(bytes: Uint8Array, offset: number, context: Context): SoundBank | undefined {
  try {
    return readEmbeddedBank(bytes, { ...context, baseOffset: offset });
  } catch (error) {
    if (!(error instanceof FormatError) || error.code.startsWith('limit')) throw error;
    context.diagnostics.report('error', 'rmid-bad-bank', offset, `The bank cannot be read: ${error.message}`);
    return undefined;
  }
}

/**
 * Without DBNK, the SF2 RMIDI specification moves a bank up by 1, while files older than it mean their banks as they
 * stand. The offset at which the song plays more of the bank is taken.
 */
function likelyBankOffset({ smf }: RmidDocument, bank: SoundBank, context: Context): number {
  const [asItStands, movedUp] = [0, 1].map((bankOffset) => {
    const quiet = { ...context, sideFiles: [], diagnostics: new DiagnosticLog() };
    const { instruments } = smfToSong(smf, quiet, { banks: [bank], bankOffset, container: 'rmid' });
    return instruments.filter(({ role, zones }) => role === 'melodic' && zones.length > 0).length;
  });
  return movedUp > 0 && movedUp >= asItStands ? 1 : 0;
}

function rmidToSong(document: RmidDocument, context: Context): Song {
  const { root, smf } = document;
  for (const declared of [declaredEncoding(root, 'IENC'), declaredEncoding(root, 'MENC')]) {
    if (!declared || declared.encoding) continue;
    const { id, offset } = declared.chunk;
    context.diagnostics.report('warning', 'rmid-unknown-encoding', offset, `${id} names no known encoding`);
  }
  const embedded = embeddedBankOf(document);
  const bank = embedded && readBank(embedded.bytes, embedded.offset, context);
  const bankOffset = bank && (statedBankOffset(root) ?? likelyBankOffset(document, bank, context));
  const inner: ReadContext = { ...context, encoding: smf.encoding };
  const song = smfToSong(smf, inner, { banks: bank && [bank], bankOffset, container: 'rmid' });
  return { ...song, metadata: mergeMetadata([song.metadata, rmidMetadata(root, context)]) };
}

function describeChunk({ id, data }: RiffChunk): JsonObject | undefined {
  if (id === 'RIFF') return { bank: tagAt(data, 0).trim() };
  if (id !== 'DISP') return undefined;
  return {
    clipboardFormat: data[0],
    text: data[0] === CLIPBOARD_TEXT ? decodeText(untilZero(data.subarray(4))) : undefined,
  };
}

function rmidTree({ root, smf }: RmidDocument): TreeNode {
  const refined = (node: TreeNode): TreeNode => {
    if (node.name === 'data') return { ...node, children: smfTree(smf).children };
    if (node.name === 'DBNK') return { ...node, fields: { bankOffset: statedBankOffset(root) } };
    if (node.name === 'IPIC') return { ...node, fields: undefined };
    return node.children ? { ...node, children: node.children.map(refined) } : node;
  };
  return refined(riffTree(root, describeChunk));
}

/** RIFF MIDI: an SMF with an INFO list and, optionally, a DLS or SoundFont bank. */
export const rmidFormat: Required<Format<RmidDocument>> = {
  name: 'rmid',
  recognises: (bytes) => isRiff(bytes, 'RMID'),
  read: readRmid,
  write: writeRmid,
  toSong: rmidToSong,
  summarise(document, song) {
    const { details, variant, ...counts } = summariseSmf(document.smf, song);
    const embedded = embeddedBankOf(document);
    const bank = embedded && (isRiff(embedded.bytes, 'DLS ') ? 'dls' : 'sf2');
    const bankOffset = statedBankOffset(document.root);
    return { ...counts, variant: 'rmid', details: { ...details, smfVariant: variant, bank, bankOffset } };
  },
  tree: rmidTree,
  events: ({ smf }) => smfEventList(smf),
  withMetadata: (document, metadata) => ({
    ...document,
    root: withRmidInfo(document.root, metadata, document.smf.encoding),
    smf: smfWithMetadata(document.smf, metadata),
  }),
};
