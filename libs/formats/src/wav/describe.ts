import { ByteReader, type JsonObject } from '../core/index.js';
import type { RiffChunk } from '../riff/chunks.js';
import { codingName, readWaveFormat } from './wave-format.js';

const CUE_POINT_BYTES = 24;

function readCuePoints(reader: ByteReader): JsonObject[] {
  const length = Math.min(reader.u32le(), Math.floor(reader.remaining / CUE_POINT_BYTES));
  return Array.from({ length }, () => {
    const id = reader.u32le();
    reader.skip(CUE_POINT_BYTES - 8);
    return { id, frame: reader.u32le() };
  });
}

/** The fields of a chunk that WAV files and DLS waves share. */
export function describeWaveChunk(chunk: RiffChunk): JsonObject | undefined {
  const reader = new ByteReader(chunk.data, chunk.offset + 8);
  if (chunk.id === 'fact') return { frames: reader.u32le() };
  if (chunk.id === 'cue ') return { points: readCuePoints(reader) };
  if (chunk.id !== 'fmt ') return undefined;
  const format = readWaveFormat(chunk);
  return { coding: codingName(format.formatTag), ...format };
}
