import { FORMAT_INFO } from '#media';
import {
  createReadContext,
  enforceLimit,
  FileBytes,
  FormatError,
  type FormatName,
  type InPlaceFormat,
  type ParsedFile,
  type ReadContext,
  type ReadOptions,
  type Severity,
  type Summary,
  type TreeNode,
} from '../core/index.js';
import type { CodedAudio, Song, Tags } from '../song/index.js';
import { clipSong } from './clip-song.js';
import type { RECORDING_DIAGNOSTICS } from './codes.js';

export const MAX_SAMPLE_RATE = 768_000;

export type RecordingContext = ReadContext<keyof typeof RECORDING_DIAGNOSTICS>;

/** What a container says of the sound in it. */
export interface RecordingContents extends Tags {
  /** The coding's name. */
  variant: string;
  sampleRate: number;
  frames: number;
  audio: CodedAudio;
  /** The file's structures. Packets are not listed. */
  structures: TreeNode[];
}

/** The document of a recording. Its sound stays in the file, to be decoded as it is played. */
export interface Recording extends RecordingContents {
  file: FileBytes;
}

/** Reads one container of recorded sound. */
export interface RecordingReader {
  name: FormatName;
  /** Never throws. */
  recognises(file: FileBytes): boolean;
  read(file: FileBytes, context: RecordingContext): RecordingContents;
}

export function reportTruncation(
  context: RecordingContext,
  offset: number,
  seconds: { found: number; stated?: number },
  severity: Severity = 'error',
): void {
  const stated = seconds.stated === undefined ? '' : ` of its ${seconds.stated.toFixed(2)} s`;
  const message = `The recording is cut short after ${seconds.found.toFixed(2)} s${stated}`;
  context.diagnostics.report(severity, 'recording-truncated', offset, message);
}

function readRecording(reader: RecordingReader, file: FileBytes, context: RecordingContext): Recording {
  enforceLimit(context.limits, 'maxRecordingBytes', file.length);
  const contents = reader.read(file, context);
  const { sampleRate, frames, audio } = contents;
  const { title } = FORMAT_INFO[reader.name];
  if (!(audio.channels > 0 && sampleRate >= 1 && sampleRate <= MAX_SAMPLE_RATE)) {
    throw new FormatError('malformed', `The ${title} file states ${audio.channels} channels at ${sampleRate} Hz`, 0);
  }
  if (!(frames > 0)) throw new FormatError('truncated', `The ${title} file holds no audio`, 0);
  enforceLimit(context.limits, 'maxRecordingSeconds', Math.floor(frames / sampleRate));
  if (audio.channels > 2) {
    context.diagnostics.report('warning', 'recording-mixed-down', 0, `${audio.channels} channels are mixed into one`);
  }
  return { ...contents, file };
}

function songOf(recording: Recording): Song {
  const { sampleRate, frames, audio, file } = recording;
  const data = {
    coding: 'recording' as const,
    audio,
    get bytes(): Uint8Array {
      return file.take();
    },
  };
  return clipSong({ sampleRate, channels: audio.channels === 2 ? 2 : 1, frames, data }, recording);
}

function summarise({ variant, sampleRate, frames, audio, file, artwork }: Recording): Summary {
  const seconds = frames / sampleRate;
  const bitrate = Math.round((file.length - (artwork?.bytes.length ?? 0)) / 125 / seconds);
  const picture = artwork && { artwork: { mediaType: artwork.mediaType, bytes: artwork.bytes.length } };
  const details = { sampleRate, channels: audio.channels, frames, bitrate, ...picture };
  return { variant, noteCount: 0, durationMs: 1000 * seconds, details };
}

/** The format whose files `reader` reads, as songs of one clip. */
export function recordingFormat(reader: RecordingReader): InPlaceFormat<Recording> {
  const format: InPlaceFormat<Recording> = {
    name: reader.name,
    recognises: (bytes) => reader.recognises(new FileBytes(bytes)),
    read: (bytes, context) => readRecording(reader, new FileBytes(bytes), context),
    write: ({ file }) => file.take(),
    toSong: songOf,
    summarise,
    tree: ({ file, structures }) => ({ name: reader.name, offset: 0, size: file.length, children: structures }),
    events: () => [],
    readInPlace(file: FileBytes, options: ReadOptions): ParsedFile | undefined {
      if (!reader.recognises(file)) return undefined;
      const context = createReadContext(options);
      const document = readRecording(reader, file, context);
      return {
        format,
        size: file.length,
        get bytes(): Uint8Array {
          return file.take();
        },
        document,
        song: songOf(document),
        diagnostics: context.diagnostics.list(),
        repaired: false,
      };
    },
  };
  return format;
}
