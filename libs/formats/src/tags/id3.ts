import { ByteReader, type FileBytes, type ReadContext, tagAt } from '../core/index.js';
import type { RecordingContext } from '../recording/index.js';
import { untilZero } from '../riff/info.js';
import { rescuing } from '../riff/rescue.js';
import type { Tags } from '../song/index.js';
import { decodeText, fileTextDecoder, reportDoubt } from '../text/index.js';
import { coverAmong, mergeTags, type Picture } from './artwork.js';
import { genreInWords, genreNumbered } from './genres.js';
import { metadataOf, type NamedText, TAG_NAMES } from './tag-names.js';

const HEADER_BYTES = 10;
const V1_BYTES = 128;
const APE_FOOTER_BYTES = 32;
const MOST_FRAMES = 1000;
const TagFlag = { unsynchronised: 0x80, extended: 0x40, footer: 0x10 } as const;

/** The bits of a frame's second flag byte, by version. */
const FRAME_FLAGS: Readonly<Record<number, Record<'opaque' | 'grouped' | 'unsynchronised' | 'sized', number>>> = {
  2: { opaque: 0, grouped: 0, unsynchronised: 0, sized: 0 },
  3: { opaque: 0xc0, grouped: 0x20, unsynchronised: 0, sized: 0 },
  4: { opaque: 0x0c, grouped: 0x40, unsynchronised: 2, sized: 1 },
};

/** By a text's first byte. Encoding 0 is meant to be Latin-1, but holds whatever code page its writer used. */
const ENCODINGS = [undefined, 'utf-16le', 'utf-16be', 'utf-8'];

interface Frame {
  id: string;
  body: Uint8Array;
}

function syncsafe(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 128 + (byte & 0x7f), 0);
}

/** The size of the ID3v2 tag at `offset`; 0 if there is none. */
export function id3Length(file: FileBytes, offset: number): number {
  const header = file.peek(offset, HEADER_BYTES);
  if (header.length < HEADER_BYTES || tagAt(header, 0, 3) !== 'ID3' || !FRAME_FLAGS[header[3]]) return 0;
  return syncsafe(header.subarray(6)) + HEADER_BYTES * (header[5] & TagFlag.footer ? 2 : 1);
}

/** Where a file's content starts, after any ID3v2 tags. */
export function afterId3(file: FileBytes): number {
  let offset = 0;
  for (let length; (length = id3Length(file, offset)) > 0;) offset += length;
  return offset;
}

function hasId3v1(file: FileBytes): boolean {
  return file.length >= V1_BYTES && file.tag(file.length - V1_BYTES, 3) === 'TAG';
}

/** Where a file's content ends, before any APE and ID3v1 tags. */
export function beforeEndTags(file: FileBytes): number {
  const end = file.length - (hasId3v1(file) ? V1_BYTES : 0);
  if (end < APE_FOOTER_BYTES || file.tag(end - APE_FOOTER_BYTES, 8) !== 'APETAGEX') return end;
  const footer = file.peek(end - APE_FOOTER_BYTES, APE_FOOTER_BYTES);
  const headerBytes = footer[23] & 0x80 ? APE_FOOTER_BYTES : 0;
  return Math.max(0, end - new ByteReader(footer.subarray(12)).u32le() - headerBytes);
}

function resynchronised(bytes: Uint8Array): Uint8Array {
  return bytes.filter((byte, at) => byte !== 0 || bytes[at - 1] !== 0xff);
}

function frameSize(reader: ByteReader, version: number): number {
  if (version === 2) return reader.u8() * 0x10000 + reader.u16be();
  const bytes = reader.bytes(4);
  const plain = new ByteReader(bytes).u32be();
  if (version === 3 || bytes.some((byte) => byte >= 0x80)) return plain;
  // Some writers of version 4 kept the plain sizes of version 3.
  const leadsOn = (size: number): boolean => /^([A-Z0-9]{4}|\0*)$/.test(tagAt(reader.data, reader.position + 2 + size));
  return leadsOn(syncsafe(bytes)) || !leadsOn(plain) ? syncsafe(bytes) : plain;
}

function* framesOf(tag: Uint8Array, offset: number): Generator<Frame> {
  const [version, tagFlags] = [tag[3], tag[5]];
  const isUnsynchronised = (tagFlags & TagFlag.unsynchronised) !== 0;
  const content = tag.subarray(HEADER_BYTES);
  const reader = new ByteReader(isUnsynchronised && version < 4 ? resynchronised(content) : content, offset);
  if (tagFlags & TagFlag.extended) reader.skip(version === 4 ? syncsafe(reader.bytes(4)) - 4 : reader.u32be());
  const { opaque, grouped, unsynchronised, sized } = FRAME_FLAGS[version];
  const idBytes = version === 2 ? 3 : 4;
  while (
    reader.remaining >= HEADER_BYTES - 3 &&
    /^[A-Z][A-Z0-9 ]+$/.test(tagAt(reader.data, reader.position, idBytes))
  ) {
    const id = reader.tag(idBytes);
    const size = frameSize(reader, version);
    const flags = version === 2 ? 0 : reader.u16be();
    const body = reader.bytes(size).subarray((flags & grouped ? 1 : 0) + (flags & sized ? 4 : 0));
    const isEscaped = flags & unsynchronised || (isUnsynchronised && version === 4);
    if (!(flags & opaque) && body.length > 1) yield { id, body: isEscaped ? resynchronised(body) : body };
  }
}

/** A terminated text, and what follows it. */
function splitText(bytes: Uint8Array, encoding: number): [Uint8Array, Uint8Array] {
  const unit = encoding === 1 || encoding === 2 ? 2 : 1;
  let end = 0;
  while (end < bytes.length && (bytes[end] !== 0 || bytes[end + unit - 1] !== 0)) end += unit;
  return [bytes.subarray(0, end), bytes.subarray(end + unit)];
}

function pictureOf({ id, body }: Frame): Picture {
  const rest = id === 'PIC' ? body.subarray(4) : splitText(body.subarray(1), 0)[1];
  return { kind: rest[0], bytes: splitText(rest.subarray(1), body[0])[1] };
}

function textsOf(frames: readonly Frame[], context: ReadContext): NamedText[] {
  const isComment = (id: string): boolean => TAG_NAMES.comment.id3.includes(id);
  const texts = frames
    .filter(({ id }) => id.startsWith('T') || isComment(id))
    .map(({ id, body }) => ({ id, coding: body[0], bytes: body.subarray(isComment(id) ? 4 : 1) }));
  const legacy = texts.flatMap(({ coding, bytes }) => (ENCODINGS[coding] ? [] : [bytes.filter(Boolean)]));
  const decoder = fileTextDecoder(legacy, context.encoding);
  reportDoubt(decoder.guess, context);
  return texts.flatMap(({ id, coding, bytes }): NamedText[] => {
    const decode = (text: Uint8Array): string =>
      ENCODINGS[coding] ? decodeText(text, ENCODINGS[coding]) : decoder.decode(text);
    if (TAG_NAMES.genre.id3.includes(id)) return [[id, decode(bytes).split('\0').map(genreInWords).join('\0')]];
    if (!isComment(id) && !id.startsWith('TXX')) return [[id, decode(bytes)]];
    const [description, text] = splitText(bytes, coding).map(decode);
    return [[description || id, text]];
  });
}

/** The ID3v2 tag at `offset`, of any version; nothing if there is none. */
export function readId3(file: FileBytes, offset: number, context: RecordingContext): Tags {
  const length = id3Length(file, offset);
  if (length === 0) return { metadata: {} };
  context.unpacked.spend(Math.min(length, file.length), offset);
  const frames: Frame[] = [];
  rescuing(
    () => {
      for (const frame of framesOf(file.take(offset, length), offset)) if (frames.push(frame) === MOST_FRAMES) break;
    },
    () => context.diagnostics.report('warning', 'recording-tag', offset, 'A frame runs past the end of the ID3 tag'),
  );
  const pictures = frames.filter(({ id }) => id === 'APIC' || id === 'PIC').map(pictureOf);
  return { metadata: metadataOf('id3', textsOf(frames, context)), artwork: coverAmong(pictures) };
}

const V1_FIELDS = { TIT2: [3, 33], TPE1: [33, 63], TALB: [63, 93], TYER: [93, 97], COMM: [97, 127] };

function readId3v1(file: FileBytes, context: ReadContext, isOverruled: boolean): Tags {
  if (!hasId3v1(file)) return { metadata: {} };
  const tag = file.take(file.length - V1_BYTES);
  const fields = Object.values(V1_FIELDS).map(([from, to]) => untilZero(tag.subarray(from, to)));
  const decoder = fileTextDecoder(fields, context.encoding);
  if (!isOverruled) reportDoubt(decoder.guess, { ...context, baseOffset: file.length - V1_BYTES });
  const texts = Object.keys(V1_FIELDS).map((id, index): NamedText => [id, decoder.decode(fields[index])]);
  // Many writers leave the genre at 0 for none, which would make everything Blues.
  return { metadata: metadataOf('id3', [...texts, ['TCON', genreNumbered(tag[127] || -1)]]) };
}

/** The ID3 tags at the start and at the end of a file. */
export function readOuterTags(file: FileBytes, context: RecordingContext): Tags {
  const first = readId3(file, 0, context);
  return mergeTags(first, readId3v1(file, context, first.metadata.title !== undefined));
}
