import { Unzlib } from 'fflate';
import { ByteWriter, enforceLimit, type ReadContext } from '../core/index.js';

/** Deflate expands a thousandfold at most, so the budget is never overshot by more than 4 MB. */
const SLICE_BYTES = 4096;

/** Twice the longest stored block. A stream that gives nothing for so long is over, and the rest is not part of it. */
const MAX_SILENT_BYTES = 2 ** 17;

const ADLER_MODULUS = 65521;
const ADLER_RUN = 2048;

export interface Inflated {
  bytes: Uint8Array;
  /** False if the stream is cut short or damaged. `bytes` is then what came out before that showed. */
  intact: boolean;
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let start = 0; start < bytes.length; start += ADLER_RUN) {
    const end = Math.min(bytes.length, start + ADLER_RUN);
    for (let index = start; index < end; index++) high += low += bytes[index];
    [low, high] = [low % ADLER_MODULUS, high % ADLER_MODULUS];
  }
  return high * 0x10000 + low;
}

/** fflate does not check the sum, nor say where the stream ends, and other bytes may follow it. */
function holdsChecksum(stream: Uint8Array, bytes: Uint8Array): boolean {
  const sum = new ByteWriter().u32be(adler32(bytes)).finish();
  for (let at = stream.length - sum.length; at >= 0; at--) {
    if (stream[at] === sum[0] && sum.every((byte, index) => stream[at + index] === byte)) return true;
  }
  return false;
}

/** Unpacks an RFC 1950 stream within the budget. `statedSize` is only believed where it is too large. */
export function inflate(stream: Uint8Array, statedSize: number, context: ReadContext, offset: number): Inflated {
  const { limits, unpacked } = context;
  enforceLimit(limits, 'maxUnpackedBytes', limits.maxUnpackedBytes - unpacked.remaining + statedSize, offset);
  const pieces: Uint8Array[] = [];
  const inflater = new Unzlib((piece) => pieces.push(piece));
  let [size, lastOutputAt, damaged] = [0, 0, false];
  for (let at = 0; at < stream.length && at - lastOutputAt < MAX_SILENT_BYTES && !damaged; at += SLICE_BYTES) {
    const known = pieces.length;
    try {
      inflater.push(stream.subarray(at, at + SLICE_BYTES));
    } catch {
      damaged = true;
    }
    const added = pieces.slice(known).reduce((sum, piece) => sum + piece.length, 0);
    unpacked.spend(added, offset);
    size += added;
    if (added > 0) lastOutputAt = at;
  }
  const bytes = new Uint8Array(size);
  let filled = 0;
  for (const piece of pieces) bytes.set(piece, (filled += piece.length) - piece.length);
  return { bytes, intact: !damaged && holdsChecksum(stream, bytes) };
}
