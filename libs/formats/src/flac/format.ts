import { ByteReader, type FileBytes, FormatError, type TreeNode } from '../core/index.js';
import {
  PacketTable,
  type RecordingContents,
  type RecordingContext,
  recordingFormat,
  reportTruncation,
} from '../recording/index.js';
import type { Tags } from '../song/index.js';
import {
  afterId3,
  beforeEndTags,
  coverAmong,
  mergeTags,
  readOuterTags,
  readPictureBlock,
  readVorbisComments,
} from '../tags/index.js';
import { listFlacFrames } from './frames.js';

/** The kinds of metadata block, in the order of their codes. */
export const FLAC_BLOCKS = [
  'STREAMINFO',
  'PADDING',
  'APPLICATION',
  'SEEKTABLE',
  'VORBIS_COMMENT',
  'CUESHEET',
  'PICTURE',
];

const BLOCK_HEADER_BYTES = 4;
const MOST_BLOCKS = 1000;

function listBlocks(file: FileBytes): TreeNode[] {
  const blocks: TreeNode[] = [];
  for (let offset = afterId3(file) + 4, isLast = false; !isLast;) {
    const header = new ByteReader(file.peek(offset, BLOCK_HEADER_BYTES), offset).u32be();
    const size = BLOCK_HEADER_BYTES + (header & 0xffffff);
    if (offset + size > file.length) throw new FormatError('truncated', 'The FLAC file ends before its audio', offset);
    if (blocks.push({ name: FLAC_BLOCKS[(header >> 24) & 0x7f] ?? 'unknown', offset, size }) > MOST_BLOCKS) break;
    [offset, isLast] = [offset + size, header >>> 31 === 1];
  }
  return blocks;
}

function bodyOf(file: FileBytes, { offset, size }: TreeNode): ByteReader {
  const start = offset + BLOCK_HEADER_BYTES;
  return new ByteReader(file.take(start, size - BLOCK_HEADER_BYTES), start);
}

function tagsOf(file: FileBytes, blocks: readonly TreeNode[], context: RecordingContext): Tags {
  const bodies = (name: string): ByteReader[] =>
    blocks.flatMap((block) => {
      if (block.name !== name) return [];
      context.unpacked.spend(block.size, block.offset);
      return [bodyOf(file, block)];
    });
  const artwork = coverAmong(bodies('PICTURE').flatMap(({ data }) => readPictureBlock(data) ?? []));
  const comments = bodies('VORBIS_COMMENT').map((body) => readVorbisComments(body, context));
  return [...comments, readOuterTags(file, context)].reduce(mergeTags, { metadata: {}, artwork });
}

function readFlac(file: FileBytes, context: RecordingContext): RecordingContents {
  const blocks = listBlocks(file);
  if (blocks[0].name !== 'STREAMINFO') throw new FormatError('malformed', 'The FLAC file has no stream info', 4);
  const info = bodyOf(file, blocks[0]);
  const usualFrames = Math.max(1, info.u16be(), info.u16be());
  info.skip(6);
  const packed = info.u32be();
  const [sampleRate, channels, bits] = [packed >>> 12, ((packed >> 9) & 7) + 1, ((packed >> 4) & 31) + 1];
  const stated = (packed & 15) * 2 ** 32 + info.u32be();
  blocks[0].fields = { sampleRate, channels, bits, frames: stated };

  const last = blocks[blocks.length - 1];
  const [from, end] = [last.offset + last.size, beforeEndTags(file)];
  const packets = new PacketTable(file, context.limits);
  const endsInFrame = listFlacFrames(file, { from, end, usualFrames }, packets, context);
  if (endsInFrame || packets.frames < stated) {
    reportTruncation(context, end, { found: packets.frames / sampleRate, stated: stated / sampleRate || undefined });
  }
  return {
    variant: 'flac',
    sampleRate,
    frames: packets.frames,
    audio: { codec: 'flac', channels, bits, headers: [], delay: 0, packets },
    structures: [...blocks, { name: 'frames', offset: from, size: end - from, fields: { count: packets.count } }],
    ...tagsOf(file, blocks, context),
  };
}

/** FLAC, after RFC 9639. */
export const flacFormat = recordingFormat({
  name: 'flac',
  recognises: (file) => file.tag(afterId3(file)) === 'fLaC',
  read: readFlac,
});
