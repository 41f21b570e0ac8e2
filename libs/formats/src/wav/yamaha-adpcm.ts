const MIN_STEP = 127;
const MAX_STEP = 24576;
/** In 256ths, by a code's magnitude. */
const STEP_FACTORS = [230, 230, 230, 230, 307, 409, 512, 614];

/** One channel of Yamaha's 4-bit ADPCM. Each term is rounded down alone, as the chip does, or long waves drift. */
class Predictor {
  sample = 0;
  step = MIN_STEP;

  decode(code: number): number {
    const { step } = this;
    const size = (step >> 3) + (code & 1 ? step >> 2 : 0) + (code & 2 ? step >> 1 : 0) + (code & 4 ? step : 0);
    this.sample = Math.max(-32768, Math.min(32767, this.sample + (code & 8 ? -size : size)));
    this.step = Math.max(MIN_STEP, Math.min(MAX_STEP, (step * STEP_FACTORS[code & 7]) >> 8));
    return this.sample;
  }

  encode(sample: number): number {
    const difference = sample - this.sample;
    const code = Math.min(7, Math.floor((4 * Math.abs(difference)) / this.step)) | (difference < 0 ? 8 : 0);
    this.decode(code);
    return code;
  }
}

function predictors(channels: number): [Predictor, Predictor] {
  const first = new Predictor();
  return [first, channels === 2 ? new Predictor() : first];
}

/** Two samples from each byte, low nibble first. In stereo they are the left and the right. */
export function decodeYamahaAdpcm(bytes: Uint8Array, channels: number = 1): Int16Array {
  const [low, high] = predictors(channels);
  const samples = new Int16Array(bytes.length * 2);
  for (let at = 0; at < bytes.length; at++) {
    samples[at * 2] = low.decode(bytes[at] & 15);
    samples[at * 2 + 1] = high.decode(bytes[at] >> 4);
  }
  return samples;
}

/** The inverse of `decodeYamahaAdpcm`. An odd last sample is repeated. */
export function encodeYamahaAdpcm(samples: Int16Array, channels: number = 1): Uint8Array {
  const [low, high] = predictors(channels);
  const bytes = new Uint8Array(Math.ceil(samples.length / 2));
  for (let at = 0; at < bytes.length; at++) {
    const first = low.encode(samples[at * 2]);
    bytes[at] = first | (high.encode(samples[Math.min(at * 2 + 1, samples.length - 1)]) << 4);
  }
  return bytes;
}
