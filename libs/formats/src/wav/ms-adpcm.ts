import { ByteReader } from '../core/index.js';

/** The weights of the last two samples, in 256ths. Every file repeats these seven pairs. */
// prettier-ignore
const PREDICTORS = [[256, 0], [512, -256], [0, 0], [192, 64], [240, 0], [460, -208], [392, -232]];
const STEP_FACTORS = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];
const [MIN_STEP, MAX_STEP] = [16, 2 ** 21];

/** For each channel: its predictor, its step and its first two samples. */
const HEADER_BYTES = 7;

export function msFramesInBlock(blockBytes: number, channels: number): number {
  const rest = blockBytes - HEADER_BYTES * channels;
  return rest < 0 ? 0 : 2 + Math.floor((2 * rest) / channels);
}

/** Decodes one block of Microsoft ADPCM into `samples`. */
export function decodeMsBlock(block: Uint8Array, channels: number, samples: Int16Array): void {
  const count = channels * msFramesInBlock(block.length, channels);
  if (count === 0) return;
  const reader = new ByteReader(block);
  const weights = Array.from({ length: channels }, () => PREDICTORS[reader.u8()] ?? PREDICTORS[0]);
  const steps = weights.map(() => reader.i16le());
  for (const frame of [1, 0]) weights.forEach((_, channel) => (samples[frame * channels + channel] = reader.i16le()));
  const codes = reader.rest();
  for (let at = 2 * channels, nibble = 0; at < count; at++, nibble++) {
    const channel = at % channels;
    const code = nibble & 1 ? codes[nibble >> 1] & 15 : codes[nibble >> 1] >> 4;
    const predicted = samples[at - channels] * weights[channel][0] + samples[at - 2 * channels] * weights[channel][1];
    samples[at] = Math.max(
      -32768,
      Math.min(32767, Math.trunc(predicted / 256) + ((code << 28) >> 28) * steps[channel]),
    );
    steps[channel] = Math.max(MIN_STEP, Math.min(MAX_STEP, (steps[channel] * STEP_FACTORS[code]) >> 8));
  }
}
