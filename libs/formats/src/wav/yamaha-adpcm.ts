const MIN_STEP = 127;
const MAX_STEP = 24576;
/** In 256ths, by a code's magnitude. */
const STEP_FACTORS = [230, 230, 230, 230, 307, 409, 512, 614];

/** The size of the change that a code stands for. */
type ChangeLaw = (step: number, code: number) => number;

/** The chips round each term down alone, and WAV's writers round their sum. Under the wrong law, long waves drift. */
const CHIP_LAW: ChangeLaw = (step, code) =>
  (step >> 3) + (code & 1 ? step >> 2 : 0) + (code & 2 ? step >> 1 : 0) + (code & 4 ? step : 0);
const WAV_LAW: ChangeLaw = (step, code) => (step * (2 * (code & 7) + 1)) >> 3;

/** One channel of Yamaha's 4-bit ADPCM. */
class Predictor {
  sample = 0;
  step = MIN_STEP;

  constructor(private readonly law: ChangeLaw) {}

  decode(code: number): number {
    const { step } = this;
    const size = this.law(step, code);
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

function predictors(channels: number, law: ChangeLaw = CHIP_LAW): [Predictor, Predictor] {
  const first = new Predictor(law);
  return [first, channels === 2 ? new Predictor(law) : first];
}

/** Two samples from each byte, low nibble first. In stereo they are the left and the right. */
function decodeWith([low, high]: [Predictor, Predictor], bytes: Uint8Array): Int16Array {
  const samples = new Int16Array(bytes.length * 2);
  for (let at = 0; at < bytes.length; at++) {
    samples[at * 2] = low.decode(bytes[at] & 15);
    samples[at * 2 + 1] = high.decode(bytes[at] >> 4);
  }
  return samples;
}

/** A whole wave of a chip. */
export function decodeYamahaAdpcm(bytes: Uint8Array, channels: number = 1): Int16Array {
  return decodeWith(predictors(channels), bytes);
}

/** Decodes the data of a WAV file, piece by piece. */
export function yamahaDecoder(channels: number): (bytes: Uint8Array) => Int16Array {
  const pair = predictors(channels, WAV_LAW);
  return (bytes) => decodeWith(pair, bytes);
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
