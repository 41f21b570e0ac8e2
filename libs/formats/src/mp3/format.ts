import { type FileBytes, FormatError } from '../core/index.js';
import {
  PacketTable,
  type RecordingContents,
  type RecordingContext,
  recordingFormat,
  reportTruncation,
} from '../recording/index.js';
import { afterId3, beforeEndTags, id3Length, readOuterTags } from '../tags/index.js';
import { findFrame, frameAt, type MpegFrame, streamInfoIn } from './frames.js';

/** A stream that was cut out of another starts within a frame. */
const LONGEST_FRAME_BYTES = 1441;

/** Containers that can hold MP3 frames near their start. */
const OTHER_CONTAINER = /^(PK|RIFF|Rar!|FLV)/;

/** Lists the frames from `offset` on. Gives whether the last of them is cut short. */
function listFrames(
  file: FileBytes,
  { offset, end, rate }: { offset: number; end: number; rate: number },
  packets: PacketTable,
  context: RecordingContext,
): boolean {
  for (let at = offset; at < end;) {
    const frame = frameAt(file, at);
    if (frame?.rate === rate) {
      if (at + frame.length > end) return true;
      packets.add(frame.version.samplesAFrame, [at, frame.length]);
      at += frame.length;
      continue;
    }
    const afterTag = at + id3Length(file, at);
    const next = findFrame(file, afterTag, end, end);
    if (!next) break;
    if (next.rate !== rate) {
      const message = `The rest of the file is another recording, at ${next.rate} Hz`;
      context.diagnostics.report('error', 'recording-streams-ignored', at, message);
      break;
    }
    if (next.offset > afterTag) {
      context.diagnostics.report('warning', 'recording-damaged', at, `${next.offset - at} bytes belong to no frame`);
    }
    at = next.offset;
  }
  return false;
}

function firstFrame(file: FileBytes, from: number, end: number): MpegFrame {
  const first = findFrame(file, from, end, end);
  if (first) return first;
  if (end - from > 2 * LONGEST_FRAME_BYTES) throw new FormatError('malformed', 'The file holds no MP3 frames', from);
  throw new FormatError('truncated', 'The MP3 file ends before its audio', end);
}

/** The sound in a stretch of MP3 frames. */
export function readMpegAudio(
  file: FileBytes,
  from: number,
  end: number,
  context: RecordingContext,
): Omit<RecordingContents, 'metadata'> {
  const first = firstFrame(file, from, end);
  const { rate, channels, version } = first;
  const info = streamInfoIn(file, first);
  const { mpegFrames = 0, delay = 0, padding = 0 } = info ?? {};
  const offset = first.offset + (info ? first.length : 0);
  const packets = new PacketTable(file, context.limits);
  const endsInFrame = listFrames(file, { offset, end, rate }, packets, context);
  // Some encoders count the frame that holds the count.
  const isShort = packets.count < mpegFrames - 1;
  const frames = packets.frames - delay - (isShort ? 0 : padding);
  const stated = isShort ? (mpegFrames * version.samplesAFrame - delay - padding) / rate : undefined;
  if (isShort || endsInFrame) {
    reportTruncation(context, end, { found: Math.max(0, frames) / rate, stated }, isShort ? 'error' : 'warning');
  }
  return {
    variant: 'mp3',
    sampleRate: rate,
    frames,
    audio: { codec: 'mp3', channels, headers: [], delay, packets },
    structures: [{ name: 'frames', offset, size: end - offset, fields: { count: packets.count, delay, padding } }],
  };
}

/** MPEG audio, layer III, with its ID3 tags. */
export const mp3Format = recordingFormat({
  name: 'mp3',
  recognises(file) {
    const start = afterId3(file);
    if (start > 0) return !/^\xff[\xf0\xf1\xf8\xf9]/.test(file.tag(start));
    return !OTHER_CONTAINER.test(file.tag(0)) && findFrame(file, 0, LONGEST_FRAME_BYTES, file.length) !== undefined;
  },
  read(file, context) {
    const start = afterId3(file);
    const sound = readMpegAudio(file, start, beforeEndTags(file), context);
    const tag = start > 0 ? [{ name: 'ID3', offset: 0, size: start }] : [];
    return { ...sound, ...readOuterTags(file, context), structures: [...tag, ...sound.structures] };
  },
});
