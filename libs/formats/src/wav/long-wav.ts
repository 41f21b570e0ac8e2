import { ByteWriter, FileBytes, FormatError, type ReadContext } from '../core/index.js';
import { readMpegAudio } from '../mp3/format.js';
import {
  type ChunkPlace,
  describeChunk,
  listChunks,
  type RecordingContents,
  type RecordingContext,
  recordingFormat,
  reportTruncation,
} from '../recording/index.js';
import { findChunk, type RiffList } from '../riff/chunks.js';
import { infoMetadata } from '../riff/info.js';
import { readRiff } from '../riff/reader.js';
import type { Tags } from '../song/index.js';
import { mergeTags, readId3 } from '../tags/index.js';
import { checkedFormat, unpaddedFrames } from './decode.js';
import { packedAudio, waveCoding } from './sample-codings.js';
import { codingName, FormatTag } from './wave-format.js';

const DESCRIPTIVE_CHUNKS = ['fmt ', 'fact', 'LIST', 'id3 ', 'ID3 '];

/** The INFO list, and the ID3 tag that holds what it cannot. */
export function wavTags(root: RiffList, context: RecordingContext): Tags {
  const info = { metadata: infoMetadata(root, context.encoding, context) };
  const id3 = findChunk(root, 'id3 ') ?? findChunk(root, 'ID3 ');
  return id3 ? mergeTags(info, readId3(new FileBytes(id3.data), 0, context)) : info;
}

/** The chunks that describe the sound, as a file of their own. */
function withoutSound(file: FileBytes, chunks: readonly ChunkPlace[], context: ReadContext): RiffList {
  const body = new ByteWriter().tag('WAVE');
  for (const { id, start, length } of chunks.filter((chunk) => DESCRIPTIVE_CHUNKS.includes(chunk.id))) {
    context.unpacked.spend(length, start);
    body
      .tag(id)
      .u32le(length)
      .bytes(file.take(start, length))
      .bytes(new Uint8Array(length % 2));
  }
  return readRiff(new ByteWriter().tag('RIFF').u32le(body.length).bytes(body.finish()).finish(), context).root;
}

function readLongWav(file: FileBytes, context: RecordingContext): RecordingContents {
  const chunks = listChunks(file, 'u32le', 'data');
  const root = withoutSound(file, chunks, context);
  const [formatChunk, data] = [findChunk(root, 'fmt '), chunks.find(({ id }) => id === 'data')];
  if (!formatChunk || !data) throw new FormatError('malformed', `The wave has no ${data ? 'fmt' : 'data'} chunk`, 0);
  const format = checkedFormat(formatChunk);
  const { formatTag, sampleRate, bytesPerSecond } = format;
  if (data.length < data.stated) {
    const [found, stated] = [data.length, data.stated].map((bytes) => bytes / Math.max(1, bytesPerSecond));
    reportTruncation(context, file.length, { found, stated });
  }
  const described = {
    ...wavTags(root, context),
    variant: codingName(formatTag),
    structures: chunks.map(describeChunk),
  };
  if (formatTag === FormatTag.mp3) {
    return { ...readMpegAudio(file, data.start, data.start + data.length, context), ...described };
  }
  const audio = packedAudio(file, data, waveCoding(format, data.start), context);
  return { ...described, sampleRate, frames: unpaddedFrames(root, format, audio.packets.frames), audio };
}

/** A WAV file that is too large to be decoded as it is read. */
export const longWavFormat = recordingFormat({
  name: 'wav',
  recognises: (file) => /^RIFF.{4}WAVE/s.test(file.tag(0, 12)),
  read: readLongWav,
});
