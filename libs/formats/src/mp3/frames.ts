import { MPEG_VERSIONS, type MpegVersion } from '#media';
import { ByteReader, type FileBytes, tagAt } from '../core/index.js';

/** A decoder's filter bank delays the sound by this many samples, beyond what the encoder states. */
const DECODER_DELAY = 529;
const VBRI_OFFSET = 36;

/** A frame of MPEG audio, layer III. */
export interface MpegFrame {
  offset: number;
  length: number;
  version: MpegVersion;
  rate: number;
  channels: number;
}

export function frameAt(file: FileBytes, offset: number): MpegFrame | undefined {
  const header = file.peek(offset, 4);
  if (header.length < 4 || header[0] !== 0xff || (header[1] & 0xe6) !== 0xe2) return undefined;
  const version = MPEG_VERSIONS.find(({ code }) => code === ((header[1] >> 3) & 3));
  if (!version) return undefined;
  // Encoders keep MPEG 2.5 to its lower bit rates, but its codes are those of MPEG 2.
  const { bitrates } = version.code === 0 ? MPEG_VERSIONS[1] : version;
  const [bitrate, rate] = [bitrates[(header[2] >> 4) - 1], version.rates[(header[2] >> 2) & 3]];
  if (!bitrate || !rate) return undefined;
  const length = Math.floor((version.samplesAFrame * 125 * bitrate) / rate) + ((header[2] >> 1) & 1);
  return { offset, length, version, rate, channels: header[3] >> 6 === 3 ? 1 : 2 };
}

/** Other bytes can look like one header, but hardly like three that lead to each other. */
function startsRun(file: FileBytes, first: MpegFrame, end: number): boolean {
  const second = frameAt(file, first.offset + first.length);
  if (second?.rate !== first.rate) return false;
  const third = second.offset + second.length;
  return third + 4 > end || frameAt(file, third)?.rate === first.rate;
}

/** The first frame of a run that starts from `from` and before `to`. */
export function findFrame(file: FileBytes, from: number, to: number, end: number): MpegFrame | undefined {
  for (let offset = from; offset < to; offset++) {
    const stretch = file.peek(offset, Math.min(4096, to - offset));
    const sync = stretch.indexOf(0xff);
    offset += sync < 0 ? Math.max(0, stretch.length - 1) : sync;
    const frame = frameAt(file, offset);
    if (frame && startsRun(file, frame, end)) return frame;
  }
  return undefined;
}

/** What an encoder says of the stream, in a first frame that holds no sound. */
export interface StreamInfo {
  mpegFrames?: number;
  /** The decoded samples before and after the sound. */
  delay: number;
  padding: number;
}

export function streamInfoIn(
  file: FileBytes,
  { offset, length, version, channels }: MpegFrame,
): StreamInfo | undefined {
  const frame = new Uint8Array(256);
  frame.set(file.peek(offset, Math.min(length, frame.length)));
  if (tagAt(frame, VBRI_OFFSET) === 'VBRI') return { delay: 0, padding: 0 };
  const reader = new ByteReader(frame.subarray(4 + version.sideInfoBytes[channels - 1]));
  if (!['Xing', 'Info'].includes(reader.tag())) return undefined;
  const flags = reader.u32be();
  const mpegFrames = flags & 1 ? reader.u32be() : undefined;
  // The stream's size, a table for seeking and a quality.
  reader.skip((flags & 2 ? 4 : 0) + (flags & 4 ? 100 : 0) + (flags & 8 ? 4 : 0));
  if (!/^(LAME|Lavf|Lavc)/.test(reader.tag(21))) return { mpegFrames, delay: 0, padding: 0 };
  const both = reader.u32be() >>> 8;
  return { mpegFrames, delay: (both >> 12) + DECODER_DELAY, padding: Math.max(0, (both & 0xfff) - DECODER_DELAY) };
}
