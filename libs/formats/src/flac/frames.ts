import type { FileBytes } from '../core/index.js';
import type { PacketTable, RecordingContext } from '../recording/index.js';

const LONGEST_HEADER_BYTES = 16;
const SEARCH_BYTES = 2 ** 14;

/** Past damage, a header is believed only if it is about as far on as the bytes between could have carried. */
const MOST_LOST_FRAMES = 64;

function crcTable(bits: number, polynomial: number): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << (bits - 8);
    for (let bit = 0; bit < 8; bit++) crc = crc & (1 << (bits - 1)) ? (crc << 1) ^ polynomial : crc << 1;
    return crc & ((1 << bits) - 1);
  });
}

const [CRC8, CRC16] = [crcTable(8, 0x07), crcTable(16, 0x8005)];

interface FrameHeader {
  offset: number;
  /** Its first sample, and how many it has. */
  start: number;
  frames: number;
  /** The bits that stay the same through a stream: how it counts, its rate and its depth. */
  kind: number;
}

/** RFC 9639, 9.1.1. Codes 6 and 7 mean that the size follows in one or two bytes. */
function blockSize(code: number, following: Uint8Array): number {
  if (code === 6) return following[0] + 1;
  if (code === 7) return following[0] * 256 + following[1] + 1;
  return code === 1 ? 192 : code < 6 ? 144 << code : 1 << code;
}

function headerAt(file: FileBytes, offset: number, usualFrames: number): FrameHeader | undefined {
  const bytes = file.peek(offset, LONGEST_HEADER_BYTES);
  const [sizeCode, rateCode] = [bytes[2] >> 4, bytes[2] & 15];
  if (bytes[0] !== 0xff || (bytes[1] & 0xfe) !== 0xf8 || sizeCode === 0) return undefined;
  // The number is coded as UTF-8 codes a character.
  const ones = Math.clz32(~(bytes[4] << 24));
  let [number, at] = [bytes[4] & (0x7f >> ones), 5];
  for (; at < 4 + ones; at++) number = number * 64 + (bytes[at] & 0x3f);
  const frames = blockSize(sizeCode, bytes.subarray(at));
  at += (sizeCode >> 1 === 3 ? sizeCode - 5 : 0) + (rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0);
  if (bytes.subarray(0, at).reduce((crc, byte) => CRC8[crc ^ byte], 0) !== bytes[at]) return undefined;
  const kind = ((bytes[1] & 1) << 8) | (rateCode << 4) | (bytes[3] & 15);
  return { offset, start: bytes[1] & 1 ? number : number * usualFrames, frames, kind };
}

/** A frame does not state its length: it ends where the next one's header is. */
function findHeader(
  file: FileBytes,
  [from, end]: [number, number],
  usualFrames: number,
  fits: (header: FrameHeader) => boolean,
): FrameHeader | undefined {
  for (let offset = from; offset < end;) {
    const bytes = file.peek(offset, SEARCH_BYTES);
    let at = bytes.indexOf(0xff);
    while (at >= 0 && at < bytes.length - 1 && (bytes[at + 1] & 0xfe) !== 0xf8) at = bytes.indexOf(0xff, at + 1);
    offset += at < 0 ? bytes.length : at + 1;
    const header = at < 0 ? undefined : headerAt(file, offset - 1, usualFrames);
    if (header && fits(header)) return header;
  }
  return undefined;
}

function isIntact(file: FileBytes, from: number, end: number): boolean {
  let crc = 0;
  for (let offset = from; offset < end; offset += SEARCH_BYTES) {
    const bytes = file.peek(offset, Math.min(SEARCH_BYTES, end - offset));
    for (let at = 0; at < bytes.length; at++) crc = ((crc << 8) & 0xffff) ^ CRC16[(crc >> 8) ^ bytes[at]];
  }
  return crc === 0;
}

/** Lists the frames between two offsets, a damaged one as silence. Gives whether the last is cut short. */
export function listFlacFrames(
  file: FileBytes,
  { from, end, usualFrames }: { from: number; end: number; usualFrames: number },
  packets: PacketTable,
  context: RecordingContext,
): boolean {
  let header = findHeader(file, [from, end], usualFrames, () => true);
  while (header) {
    const { offset, start, frames, kind } = header;
    const follows = (next: FrameHeader): boolean => {
      const lost = (next.start - start - frames) / usualFrames;
      return next.kind === kind && lost >= 0 && lost <= MOST_LOST_FRAMES + (next.offset - offset) / 1024;
    };
    header = findHeader(file, [offset + 2, end], usualFrames, follows);
    const stop = header?.offset ?? end;
    const isWhole = isIntact(file, offset, stop);
    if (isWhole) packets.add(frames, [offset, stop - offset]);
    if (!header) return !isWhole;
    const lost = header.start - start - (isWhole ? frames : 0);
    if (lost === 0) continue;
    packets.add(lost);
    context.diagnostics.report('error', 'recording-damaged', offset, `${lost} samples are damaged, and become silence`);
  }
  return false;
}
