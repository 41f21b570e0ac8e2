// ITU-T G.726 at 32 and 16 kbit/s, in the integer arithmetic that the standard prescribes.

/** By a code's magnitude: the logarithm of its difference, and how it moves the step and the speed of adaptation. */
const TABLES = {
  4: {
    log: [-2048, 4, 135, 213, 273, 323, 373, 425],
    step: [-12, 18, 41, 64, 112, 198, 355, 1122],
    speed: [0, 0, 0, 1, 1, 1, 3, 7],
  },
  2: { log: [116, 365], step: [-22, 439], speed: [0, 7] },
} as const;

/** A past value as the predictor keeps it. Its zero has a sign. */
interface Past {
  negative: boolean;
  exponent: number;
  mantissa: number;
}

function pastOf(negative: boolean, magnitude: number): Past {
  const exponent = 32 - Math.clz32(magnitude);
  return { negative, exponent, mantissa: magnitude === 0 ? 32 : (magnitude << 6) >> exponent };
}

/** Inexact on purpose: every decoder must drift as the encoder did. */
function product(weight: number, past: Past): number {
  const own = pastOf(weight < 0, Math.abs(weight >> 2) & 0x1fff);
  const [mantissa, shift] = [(own.mantissa * past.mantissa + 48) >> 4, own.exponent + past.exponent - 19];
  const magnitude = (shift >= 0 ? mantissa << shift : mantissa >> -shift) & 0x7fff;
  return own.negative === past.negative ? magnitude : -magnitude;
}

const within = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));

class Decoder {
  private fastStep = 544;
  private slowStep = 34816;
  private speed = 0;
  private shortMean = 0;
  private longMean = 0;
  private isTone = false;
  private poles = [0, 0];
  private readonly zeros = [0, 0, 0, 0, 0, 0];
  private readonly results = this.poles.map(() => pastOf(false, 0));
  private readonly differences = this.zeros.map(() => pastOf(false, 0));
  private signs = [false, false];

  constructor(private readonly bits: 2 | 4) {}

  decode(code: number): number {
    const table = TABLES[this.bits];
    const negative = code >> (this.bits - 1) === 1;
    const index = negative ? (1 << this.bits) - 1 - code : code;
    const ofZeros = this.zeros.reduce((sum, weight, n) => sum + product(weight, this.differences[n]), 0);
    const estimate = (ofZeros + product(this.poles[0], this.results[0]) + product(this.poles[1], this.results[1])) >> 1;
    const slow = this.slowStep >> 6;
    const step = slow + Math.trunc(((this.fastStep - slow) * Math.min(this.speed >> 2, 64)) / 64);
    const log = table.log[index] + (step >> 2);
    const magnitude = log < 0 ? 0 : ((128 + (log & 127)) << (log >> 7)) >> 7;
    const difference = negative ? -magnitude : magnitude;
    const result = estimate + difference;

    const isTransition = this.isTone && magnitude > this.transitionThreshold();
    this.fastStep = Math.max(544, Math.min(5120, step + ((32 * table.step[index] - step) >> 5)));
    this.slowStep += this.fastStep + (-this.slowStep >> 6);
    this.adaptPoles(difference + (ofZeros >> 1));
    this.adaptZeros(negative, magnitude);
    this.adaptSpeed(table.speed[index], step);
    if (isTransition) {
      this.zeros.fill(0);
      [this.poles, this.isTone, this.speed] = [[0, 0], false, 256];
    }
    this.results.pop();
    this.results.unshift(pastOf(result < 0, Math.abs(result)));
    this.differences.pop();
    this.differences.unshift(pastOf(negative, magnitude));
    return 4 * Math.max(-8192, Math.min(8191, result));
  }

  private transitionThreshold(): number {
    const exponent = this.slowStep >> 15;
    const level = exponent > 9 ? 31744 : (32 + ((this.slowStep >> 10) & 31)) << exponent;
    return (level + (level >> 1)) >> 1;
  }

  private adaptPoles(partial: number): void {
    const [first, second] = this.poles;
    const [one, two] = this.signs.map((sign) => (partial === 0 ? 0 : sign === partial < 0 ? 1 : -1));
    const newSecond = within(second + ((16384 * two - 4 * one * within(first, 8191)) >> 7) - (second >> 7), 12288);
    this.poles = [within(first + 192 * one - (first >> 8), 15360 - newSecond), newSecond];
    this.signs = [partial < 0, this.signs[0]];
    this.isTone = newSecond < -11776;
  }

  private adaptZeros(negative: boolean, magnitude: number): void {
    this.zeros.forEach((weight, n) => {
      const pull = this.differences[n].negative === negative ? 128 : -128;
      this.zeros[n] = weight - (weight >> 8) + (magnitude === 0 ? 0 : pull);
    });
  }

  private adaptSpeed(rate: number, step: number): void {
    this.shortMean += (512 * rate - this.shortMean) >> 5;
    this.longMean += (2048 * rate - this.longMean) >> 7;
    const isChanging = step < 1536 || this.isTone || Math.abs(4 * this.shortMean - this.longMean) >= this.longMean >> 3;
    this.speed += ((isChanging ? 512 : 0) - this.speed) >> 4;
  }
}

/** Codes are taken from the low end of each byte. In stereo they alternate between left and right. */
export function decodeG726(bytes: Uint8Array, bits: 2 | 4, channels: number = 1): Int16Array {
  const decoders = Array.from({ length: channels }, () => new Decoder(bits));
  const perByte = 8 / bits;
  return new Int16Array(bytes.length * perByte).map((_, index) => {
    const code = (bytes[Math.floor(index / perByte)] >> ((index % perByte) * bits)) & ((1 << bits) - 1);
    return decoders[index % channels].decode(code);
  });
}
