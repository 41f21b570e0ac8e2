import { ByteWriter } from '../core/index.js';
import { writeGraphicsTrack } from '../smaf-graphics/index.js';
import { packFields } from './coding/bits.js';
import { smafCrc } from './coding/crc.js';
import type { SmafChunk, SmafDocument, SmafJunk } from './document.js';
import { writePlayRange, writeSeekInfo } from './info/seek.js';
import { writeOptions, writeTagList } from './info/tags.js';
import { CRC_BYTES, FILE_ID } from './read.js';
import { writeSequence } from './sequence/sequence.js';
import { AUDIO_HEADER, STREAM_HEADER, TRACK_TIMING, writeChannelStatus } from './track-headers.js';

/** A chunk's body, up to any chunks inside it. */
function ownBytes(chunk: Exclude<SmafChunk, SmafJunk>): ArrayLike<number> {
  switch (chunk.kind) {
    case 'opaque':
      return chunk.body;
    case 'contentsInfo': {
      const header = [chunk.contentsClass, chunk.contentsType, chunk.codeType, chunk.copyStatus, chunk.copyCount];
      return writeOptions(new ByteWriter().bytes(header), chunk.options).bytes(chunk.rest).finish();
    }
    case 'tagList':
      return writeTagList(chunk.items).bytes(chunk.rest).finish();
    case 'playRange':
      return writePlayRange(chunk);
    case 'seekInfo':
      return writeSeekInfo(chunk);
    case 'sequence':
    case 'setup':
      return writeSequence(chunk);
    case 'streamWave':
      return new ByteWriter().bytes(packFields(STREAM_HEADER, chunk)).bytes(chunk.data).finish();
    case 'audioWave':
      return chunk.data;
    case 'defaultVoice':
      return [chunk.program];
    case 'speechScript':
      return chunk.script;
    case 'group':
      return [];
    case 'scoreTrack':
      return [...packFields(TRACK_TIMING, chunk), ...writeChannelStatus(chunk.channels, chunk.formatType)];
    case 'audioTrack':
      return packFields(AUDIO_HEADER, chunk);
    case 'masterTrack':
      return [chunk.formatType, chunk.sequenceType, chunk.durationBase, chunk.option.length, ...chunk.option];
    case 'graphicsTrack':
      return writeGraphicsTrack(chunk.track);
    case 'phraseTrack':
      return [chunk.version, chunk.tickMs];
  }
}

function writeChunks(chunks: readonly SmafChunk[]): Uint8Array {
  const writer = new ByteWriter();
  for (const chunk of chunks) {
    if (chunk.kind === 'junk') {
      writer.bytes(chunk.bytes);
      continue;
    }
    const [own, inner] = [ownBytes(chunk), 'chunks' in chunk ? writeChunks(chunk.chunks) : []];
    writer
      .tag(chunk.id)
      .u32be(own.length + inner.length)
      .bytes(own)
      .bytes(inner);
  }
  return writer.finish();
}

/** The bytes of a document. Sizes, and a CRC that was not read as wrong, are computed. */
export function writeSmaf({ chunks, crc, trailing }: SmafDocument): Uint8Array {
  const body = writeChunks(chunks);
  const size = body.length + (crc === 'missing' ? 0 : CRC_BYTES);
  const writer = new ByteWriter(size + 8).tag(FILE_ID).u32be(size).bytes(body);
  if (crc !== 'missing') writer.u16be(crc === 'correct' ? smafCrc(writer.finish()) : crc.stored);
  return writer.bytes(trailing).finish();
}
