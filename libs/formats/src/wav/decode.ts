import { ByteReader, FormatError, type ReadContext } from '../core/index.js';
import { MAX_SAMPLE_RATE } from '../recording/index.js';
import { findChunk, type RiffChunk, type RiffList } from '../riff/chunks.js';
import { infoName } from '../riff/info.js';
import { pcmWave, type Wave } from '../song/index.js';
import { waveCoding } from './sample-codings.js';
import { FormatTag, readWaveFormat, type WaveFormat } from './wave-format.js';

function statedFrames(list: RiffList): number {
  const fact = findChunk(list, 'fact')?.data;
  return fact && fact.length >= 4 ? new ByteReader(fact).u32le() : 0;
}

/** ADPCM fills its last block, and states how much of it is sound. */
export function unpaddedFrames(list: RiffList, { bitsPerSample }: WaveFormat, frames: number): number {
  return Math.min(frames, (bitsPerSample === 4 && statedFrames(list)) || frames);
}

export function checkedFormat(chunk: RiffChunk): WaveFormat {
  const format = readWaveFormat(chunk);
  const { channels, sampleRate } = format;
  if (channels > 0 && sampleRate > 0 && sampleRate <= MAX_SAMPLE_RATE) return format;
  throw new FormatError('malformed', `The wave states ${channels} channels at ${sampleRate} Hz`, chunk.offset);
}

/** The sound in a list of `fmt ` and `data` chunks: a WAV file or a DLS wave. MP3 stays coded. */
export function waveOfList(list: RiffList, context: ReadContext): Wave {
  const [formatChunk, dataChunk] = [findChunk(list, 'fmt '), findChunk(list, 'data')];
  if (!formatChunk || !dataChunk) {
    throw new FormatError('malformed', `The wave has no ${formatChunk ? 'data' : 'fmt'} chunk`, list.offset);
  }
  const format = checkedFormat(formatChunk);
  const { formatTag, channels, sampleRate, bytesPerSecond } = format;
  const name = infoName(list, context.encoding);
  const stated = statedFrames(list);
  if (formatTag === FormatTag.mp3) {
    const frames = stated || (bytesPerSecond && Math.ceil((dataChunk.data.length * sampleRate) / bytesPerSecond));
    context.unpacked.spend(2 * channels * frames, dataChunk.offset);
    return { name, sampleRate, channels, frames, data: { coding: 'mp3', bytes: dataChunk.data } };
  }
  const coding = waveCoding(format, dataChunk.offset);
  const frames = coding.framesIn(dataChunk.data.length);
  const isView = formatTag === FormatTag.pcm && coding.blockBytes === 2 * channels;
  if (!isView) context.unpacked.spend(2 * channels * frames, dataChunk.offset);
  const samples = coding
    .decoder()(dataChunk.data)
    .subarray(0, channels * unpaddedFrames(list, format, frames));
  return { name, ...pcmWave(samples, sampleRate, channels) };
}
