import { ByteReader, enforceLimit, FormatError, type InPlaceFormat, LossLog, type ReadContext } from '../core/index.js';
import { clipSong, LOWEST_PLACEHOLDER_SIZE } from '../recording/index.js';
import { findChunk, isRiff, type RiffChunk, type RiffFile, riffList } from '../riff/chunks.js';
import { withInfo } from '../riff/info.js';
import { readRiff } from '../riff/reader.js';
import { riffTree } from '../riff/tree.js';
import { writeRiff } from '../riff/writer.js';
import { type Metadata, pcmWave, type Wave } from '../song/index.js';
import { mixedToMono } from './channels.js';
import { waveOfList } from './decode.js';
import { describeWaveChunk } from './describe.js';
import { waveChunks, type WaveCoding } from './encode.js';
import { longWavFormat, wavTags } from './long-wav.js';
import { codingName, readWaveFormat } from './wave-format.js';

/** A WAV file: its chunks, in their order. */
export type WavDocument = RiffFile;

/** Sets the sizes of a file and of its last chunk, which starts at `at`. */
function stateDataSize(file: Uint8Array, at: number, dataBytes: number): void {
  const view = new DataView(file.buffer, file.byteOffset);
  view.setUint32(4, at + dataBytes, true);
  view.setUint32(at + 4, dataBytes, true);
}

/** The file with the size of streamed data made explicit. */
function withDataSize(bytes: Uint8Array, data: RiffChunk, context: ReadContext): WavDocument {
  const repaired = bytes.slice();
  const at = data.offset - context.baseOffset;
  stateDataSize(repaired, at, bytes.length - at - 8);
  context.diagnostics.repair('warning', 'riff-size', data.offset, 'The data chunk states no size, and runs to the end');
  return readRiff(repaired, context);
}

function readWav(bytes: Uint8Array, context: ReadContext): WavDocument {
  enforceLimit(context.limits, 'maxRecordingBytes', bytes.length);
  const document = readRiff(bytes, context);
  const data = findChunk(document.root, 'data');
  if (!data) return document;
  const stated = new ByteReader(bytes.subarray(data.offset - context.baseOffset + 4)).u32le();
  const isLast = document.root.children.at(-1) === data;
  if (stated === 0 && isLast && (document.root.stray ?? document.trailing)) return withDataSize(bytes, data, context);
  if (stated > data.data.length && stated < LOWEST_PLACEHOLDER_SIZE) {
    const message = `The audio ends after ${data.data.length} of its ${stated} bytes`;
    context.diagnostics.report('error', 'wav-truncated', data.offset, message);
  }
  return document;
}

function waveOf({ root }: WavDocument, context: ReadContext): Wave {
  const wave = waveOfList(root, context);
  if (wave.frames === 0) throw new FormatError('truncated', 'The WAV file holds no audio', root.offset);
  if (wave.channels <= 2) return wave;
  context.diagnostics.report('warning', 'wav-mixed-down', root.offset, `${wave.channels} channels are mixed into one`);
  return mixedToMono(wave);
}

/** The sound of a WAV file that another file refers to. */
export function readWavWave(bytes: Uint8Array, context: ReadContext): Wave {
  return waveOf(readWav(bytes, context), context);
}

/** A WAV file of one wave, for `wavFormat.write`. */
export function waveToWav(wave: Wave, coding: WaveCoding = 'pcm16'): WavDocument {
  return { root: riffList('WAVE', waveChunks(wave, coding), 'RIFF') };
}

/** All that comes before the samples of a 16-bit WAV file. The tags are in it, where a reader of a stream meets them. */
export function wavHeader(rate: number, channels: number, dataBytes: number, metadata: Metadata): Uint8Array {
  const [format, data] = waveChunks(pcmWave(new Int16Array(), rate, channels), 'pcm16');
  const root = withInfo(riffList('WAVE', [format], 'RIFF'), metadata, new LossLog());
  const header = writeRiff({ root: { ...root, children: [...root.children, data] } });
  stateDataSize(header, header.length - 8, dataBytes);
  return header;
}

/** WAV, as a song of one clip. */
export const wavFormat: InPlaceFormat<WavDocument> = {
  name: 'wav',
  recognises: (bytes) => isRiff(bytes, 'WAVE'),
  read: readWav,
  write: writeRiff,
  readInPlace: (file, options) => longWavFormat.readInPlace(file, options),
  toSong: (document, context) => clipSong(waveOf(document, context), wavTags(document.root, context)),
  summarise({ root }, song) {
    const { sampleRate, channels, frames } = song.clips[0].wave;
    const format = findChunk(root, 'fmt ');
    return {
      variant: format ? codingName(readWaveFormat(format).formatTag) : 'pcm',
      noteCount: 0,
      durationMs: (1000 * frames) / sampleRate,
      details: { sampleRate, channels, frames },
    };
  },
  tree: ({ root }) => riffTree(root, describeWaveChunk),
  events: () => [],
  withMetadata: (document, metadata, losses) => ({ ...document, root: withInfo(document.root, metadata, losses) }),
};
