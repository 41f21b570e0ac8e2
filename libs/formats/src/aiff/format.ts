import { ByteReader, type FileBytes, FormatError } from '../core/index.js';
import {
  type ChunkPlace,
  describeChunk,
  listChunks,
  type RecordingContents,
  type RecordingContext,
  recordingFormat,
  reportTruncation,
} from '../recording/index.js';
import { untilZero } from '../riff/info.js';
import type { Tags } from '../song/index.js';
import { mergeTags, metadataOf, type NamedText, readId3 } from '../tags/index.js';
import { fileTextDecoder } from '../text/index.js';
import { packedAudio, plainCoding, type SampleCoding } from '../wav/sample-codings.js';
import { codingName, FormatTag } from '../wav/wave-format.js';

/** The codings of AIFF-C, as WAV's. Where no width is given, it follows from the file's bits. */
const COMPRESSIONS: Readonly<Partial<Record<string, { formatTag: number; width?: number; little?: boolean }>>> = {
  none: { formatTag: FormatTag.pcm },
  twos: { formatTag: FormatTag.pcm },
  sowt: { formatTag: FormatTag.pcm, little: true },
  in24: { formatTag: FormatTag.pcm, width: 3 },
  in32: { formatTag: FormatTag.pcm, width: 4 },
  fl32: { formatTag: FormatTag.float, width: 4 },
  fl64: { formatTag: FormatTag.float, width: 8 },
  alaw: { formatTag: FormatTag.alaw, width: 1 },
  ulaw: { formatTag: FormatTag.mulaw, width: 1 },
};

const TEXT_CHUNKS: Readonly<Partial<Record<string, string>>> = {
  NAME: 'TITLE',
  AUTH: 'ARTIST',
  '(c) ': 'COPYRIGHT',
  ANNO: 'COMMENT',
};

/** An 80-bit float. */
function readExtended(reader: ByteReader): number {
  const exponent = reader.u16be() - 16383;
  return reader.u32be() * 2 ** (exponent - 31) + reader.u32be() * 2 ** (exponent - 63);
}

function codingOf(compression: string, channels: number, bits: number): { coding: SampleCoding; variant: string } {
  const { formatTag = 0, width = Math.ceil(bits / 8), little = false } = COMPRESSIONS[compression.toLowerCase()] ?? {};
  const coding = plainCoding({ formatTag, width, channels, little, signedBytes: true });
  if (coding) return { coding, variant: codingName(formatTag) };
  const message = `The audio is coded as ${JSON.stringify(compression)} with ${bits} bits, which is not supported`;
  throw new FormatError('unsupported', message);
}

function tagsOf(file: FileBytes, chunks: readonly ChunkPlace[], context: RecordingContext): Tags {
  const places = chunks.filter(({ id }) => TEXT_CHUNKS[id]);
  for (const { start, length } of places) context.unpacked.spend(length, start);
  const texts = places.map(({ start, length }) => untilZero(file.take(start, length)));
  const decoder = fileTextDecoder(texts, context.encoding);
  const named = places.map(({ id }, index): NamedText => [TEXT_CHUNKS[id] ?? id, decoder.decode(texts[index])]);
  const id3 = chunks.find(({ id }) => id.toUpperCase() === 'ID3 ');
  const own = { metadata: metadataOf('vorbis', named) };
  return id3 ? mergeTags(readId3(file, id3.start, context), own) : own;
}

function readAiff(file: FileBytes, context: RecordingContext): RecordingContents {
  const chunks = listChunks(file, 'u32be', 'SSND');
  const [common, sound] = ['COMM', 'SSND'].map((name) => chunks.find(({ id }) => id === name));
  if (!common || !sound) {
    throw new FormatError('truncated', `The AIFF file has no ${common ? 'SSND' : 'COMM'} chunk`, file.length);
  }
  const reader = new ByteReader(file.take(common.start, Math.min(common.length, 22)), common.start);
  const [channels, stated, bits] = [reader.u16be(), reader.u32be(), reader.u16be()];
  const sampleRate = Math.round(readExtended(reader));
  if (channels === 0) throw new FormatError('malformed', 'The AIFF file states 0 channels', common.start);
  const { coding, variant } = codingOf(file.tag(8) === 'AIFC' ? reader.tag() : 'none', channels, bits);
  const skipped = 8 + new ByteReader(file.peek(sound.start, 4), sound.start).u32be();
  const audio = packedAudio(file, { start: sound.start + skipped, length: sound.length - skipped }, coding, context);
  const frames = Math.min(stated || Infinity, audio.packets.frames);
  if (frames < stated)
    reportTruncation(context, file.length, { found: frames / sampleRate, stated: stated / sampleRate });
  return {
    variant,
    sampleRate,
    frames,
    audio,
    structures: chunks.map(describeChunk),
    ...tagsOf(file, chunks, context),
  };
}

/** AIFF, and AIFF-C in PCM, floats or G.711. */
export const aiffFormat = recordingFormat({
  name: 'aiff',
  recognises: (file) => /^FORM.{4}AIF[FC]/s.test(file.tag(0, 12)),
  read: readAiff,
});
