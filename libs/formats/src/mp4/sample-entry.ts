import { AAC_RATES } from '#media';
import { type ByteReader, FormatError } from '../core/index.js';
import type { Box } from './boxes.js';

/** How a track's sound is coded. */
export interface SampleEntry {
  variant: string;
  sampleRate: number;
  channels: number;
}

/** The bytes before an entry's boxes, by QuickTime's version of it. */
const ENTRY_BYTES = [28, 44, 64];
const PROTECTED_ENTRIES = ['drms', 'enca', 'aavd'];
const MP3_OBJECT_TYPES = [0x69, 0x6b];

/** By audio object type. The last two state the rate that their extension doubles. */
const AAC_PROFILES: Readonly<Partial<Record<number, string>>> = { 2: 'aac-lc', 5: 'he-aac', 29: 'he-aac-v2' };

/** Moves into a descriptor of ISO 14496-1, and gives its length. */
function enter(reader: ByteReader): number {
  reader.skip(1);
  return reader.vlq();
}

function aacEntry(esds: Box, stated: SampleEntry): SampleEntry {
  const { reader } = esds.versioned();
  enter(reader);
  const flags = reader.bytes(3)[2];
  reader.skip(flags & 0x80 ? 2 : 0);
  reader.skip((flags & 0x40 ? reader.u8() : 0) + (flags & 0x20 ? 2 : 0));
  enter(reader);
  if (MP3_OBJECT_TYPES.includes(reader.bytes(13)[0])) return { ...stated, variant: 'mp3' };
  const [first, second, third = 0] = reader.bytes(enter(reader));
  const [type, layout] = [first >> 3, (second >> 3) & 15];
  const isExtended = type === 5 || type === 29;
  const rate = AAC_RATES[isExtended ? ((second & 7) << 1) | (third >> 7) : ((first & 7) << 1) | (second >> 7)] ?? 0;
  const channels = type === 29 ? 2 : layout === 7 ? 8 : layout || stated.channels;
  return { variant: AAC_PROFILES[type] ?? 'aac', sampleRate: Math.max(rate, stated.sampleRate), channels };
}

function alacEntry(cookie: Box): SampleEntry {
  const { reader } = cookie.versioned();
  const channels = reader.bytes(20)[9];
  return { variant: 'alac', sampleRate: reader.u32be(), channels };
}

export function readSampleEntry(stsd: Box): SampleEntry {
  const entry = stsd.children(8).at(0);
  if (!entry) throw new FormatError('malformed', 'The sound track does not say how it is coded', stsd.offset);
  const { type, offset } = entry;
  if (PROTECTED_ENTRIES.includes(type)) throw new FormatError('protected', 'The M4A file is encrypted', offset);
  if (type === 'samr') return { variant: 'amr-nb', sampleRate: 8000, channels: 1 };
  if (type === 'sawb') return { variant: 'amr-wb', sampleRate: 16000, channels: 1 };
  const fields = entry.content().bytes(ENTRY_BYTES[0]);
  const stated = { variant: 'aac', sampleRate: fields[24] * 256 + fields[25], channels: fields[17] };
  const boxes = entry.children(ENTRY_BYTES[fields[9]]).flatMap((box) => (box.type === 'wave' ? box.children() : [box]));
  const setup = boxes.find((box) => box.type === (type === 'mp4a' ? 'esds' : 'alac'));
  if (setup) return type === 'mp4a' ? aacEntry(setup, stated) : alacEntry(setup);
  throw new FormatError('unsupported', `The sound is coded as ${JSON.stringify(type)}, which is not supported`, offset);
}
