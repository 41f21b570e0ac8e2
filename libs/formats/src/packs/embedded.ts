import type { FormatName } from '#media';
import { ByteReader, tagAt } from '../core/index.js';
import { CHUNK_HEADER_BYTES, SMF_HEADER } from '../smf/read-chunks.js';
import { smfLength } from '../smf/read.js';

/** How files of a format are found among other bytes. */
interface Embedding {
  /** On one character a byte. It is long enough not to occur by chance. */
  signature: string;
  /** The bytes that the file at the start of `bytes` says it takes. */
  length: (bytes: Uint8Array) => number;
  /** One of its files can hold another. */
  nests?: boolean;
}

export interface Span {
  start: number;
  end: number;
}

const sizeField = (bytes: Uint8Array): ByteReader => new ByteReader(bytes.subarray(4));
const chunkLength = (bytes: Uint8Array): number => CHUNK_HEADER_BYTES + sizeField(bytes).u32be();
const riffLength = (bytes: Uint8Array): number => CHUNK_HEADER_BYTES + sizeField(bytes).u32le();

/** Headers often announce fewer tracks than follow. */
function lengthWithAllTracks(bytes: Uint8Array): number {
  let end = smfLength(bytes);
  while (tagAt(bytes, end) === 'MTrk' && end + CHUNK_HEADER_BYTES <= bytes.length)
    end += chunkLength(bytes.subarray(end));
  return end;
}

/** RP-030 2.1: the length follows the version, and in version 2.00 the file's type. */
function xmfLength(bytes: Uint8Array): number {
  let length = 0;
  for (const byte of bytes.subarray(tagAt(bytes, 4, 1) === '1' ? 8 : 16).subarray(0, 5)) {
    length = length * 128 + (byte & 0x7f);
    if (byte < 0x80) break;
  }
  return length;
}

export const EMBEDDINGS: Readonly<Partial<Record<FormatName, Embedding>>> = {
  smf: { signature: SMF_HEADER, length: lengthWithAllTracks },
  smaf: { signature: 'MMMD\0...CNTI', length: chunkLength },
  mfi: {
    signature: 'melo\0.{8}(?:vers|sorc|titl|note|date|copy|prot|supt|auth|exst|ainf|cuep|code)',
    length: chunkLength,
  },
  xmf: { signature: 'XMF_[12]\\.0[01]', length: xmfLength, nests: true },
  rmid: { signature: 'RIFF....RMID', length: riffLength },
  wav: { signature: 'RIFF....WAVE', length: riffLength },
};

const KINDS = Object.values(EMBEDDINGS);
const ANY_SIGNATURE = KINDS.map(({ signature }) => `(${signature})`).join('|');

/** The files among `bytes`, in order. What lies inside one of them, as a MIDI file does in an XMF, is part of it. */
export function embeddedSpans(bytes: Uint8Array): Span[] {
  const text = new TextDecoder('latin1').decode(bytes);
  const signatures = new RegExp(ANY_SIGNATURE, 'gs');
  const spans: Span[] = [];
  for (let match = signatures.exec(text); match; match = signatures.exec(text)) {
    const start = match.index;
    const kind = KINDS[match.slice(1).findIndex(Boolean)];
    // A file that was cut short states a length that would hide the next of its kind.
    const next = kind.nests ? -1 : text.slice(start + 1).search(new RegExp(kind.signature, 's'));
    const available = bytes.subarray(start, next < 0 ? undefined : start + 1 + next);
    const end = start + Math.max(match[0].length, Math.min(kind.length(available), available.length));
    spans.push({ start, end });
    signatures.lastIndex = end;
  }
  return spans;
}
