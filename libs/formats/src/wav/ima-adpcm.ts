import { ByteWriter } from '../core/index.js';

// prettier-ignore
const STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];
const INDEX_CHANGES = [-1, -1, -1, -1, 2, 4, 6, 8];

/** A block takes turns between its channels in words of four bytes. A channel's first word is its header. */
const WORD_BYTES = 4;
const FRAMES_PER_WORD = 8;

class Predictor {
  sample = 0;
  index = 0;

  advance(code: number): number {
    const step = STEPS[this.index];
    const change = (step >> 3) + (code & 1 ? step >> 2 : 0) + (code & 2 ? step >> 1 : 0) + (code & 4 ? step : 0);
    this.sample = Math.max(-32768, Math.min(32767, this.sample + (code & 8 ? -change : change)));
    this.index = Math.max(0, Math.min(STEPS.length - 1, this.index + INDEX_CHANGES[code & 7]));
    return this.sample;
  }

  approach(target: number): number {
    const difference = target - this.sample;
    const code = (difference < 0 ? 8 : 0) | Math.min(7, Math.floor((4 * Math.abs(difference)) / STEPS[this.index]));
    this.advance(code);
    return code;
  }
}

export function imaFramesInBlock(blockBytes: number, channels: number): number {
  const words = Math.floor(blockBytes / (WORD_BYTES * channels));
  return words === 0 ? 0 : 1 + (words - 1) * FRAMES_PER_WORD;
}

/** The last block may be short. */
export function imaFrames(bytes: number, blockBytes: number, channels: number): number {
  const whole = Math.floor(bytes / blockBytes) * imaFramesInBlock(blockBytes, channels);
  return whole + imaFramesInBlock(bytes % blockBytes, channels);
}

export function decodeIma(data: Uint8Array, blockBytes: number, channels: number): Int16Array {
  const samples = new Int16Array(imaFrames(data.length, blockBytes, channels) * channels);
  const predictor = new Predictor();
  for (let block = 0, first = 0; first < samples.length; block += blockBytes) {
    const frames = imaFramesInBlock(Math.min(blockBytes, data.length - block), channels);
    for (let channel = 0; channel < channels; channel++) {
      const header = block + channel * WORD_BYTES;
      predictor.sample = ((data[header] | (data[header + 1] << 8)) << 16) >> 16;
      predictor.index = Math.min(STEPS.length - 1, data[header + 2]);
      samples[first + channel] = predictor.sample;
      for (let nibble = 0; nibble < frames - 1; nibble++) {
        const byte = data[header + (1 + (nibble >> 3)) * channels * WORD_BYTES + ((nibble & 7) >> 1)];
        samples[first + (nibble + 1) * channels + channel] = predictor.advance(nibble & 1 ? byte >> 4 : byte & 15);
      }
    }
    first += frames * channels;
  }
  return samples;
}

/** Whole blocks; the last is filled with silence. */
export function encodeIma(samples: Int16Array, blockBytes: number, channels: number): Uint8Array {
  const writer = new ByteWriter();
  const predictors = Array.from({ length: channels }, () => new Predictor());
  const frames = imaFramesInBlock(blockBytes, channels);
  for (let first = 0; first * channels < samples.length; first += frames) {
    const at = (frame: number, channel: number): number => samples[(first + frame) * channels + channel] ?? 0;
    predictors.forEach((predictor, channel) => {
      predictor.sample = at(0, channel);
      writer.u16le(predictor.sample).u16le(predictor.index);
    });
    for (let word = 1; word < frames; word += FRAMES_PER_WORD) {
      predictors.forEach((predictor, channel) => {
        for (let frame = word; frame < word + FRAMES_PER_WORD; frame += 2) {
          writer.u8(predictor.approach(at(frame, channel)) | (predictor.approach(at(frame + 1, channel)) << 4));
        }
      });
    }
  }
  return writer.finish();
}
