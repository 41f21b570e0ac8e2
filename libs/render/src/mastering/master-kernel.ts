import { KERNEL_BASE64 } from '../generated/master-kernel.js';
import { type KernelAddress, kernelLoader } from '../kernel-loader.js';
import { writeSincWeights } from '../resample/sinc.js';
import { kWeighting } from './loudness.js';

/** Audio is mastered in chunks of this many frames. */
export const CHUNK_FRAMES = 8192;

const OVERSAMPLING_TAPS = 16;

/** The loops of kernels/master, which documents them. They work on the chunk in `channels`. */
interface Loops {
  energy(start: number, frames: number): number;
  samplePeak(start: number, frames: number): number;
  peakBetweenSamples(start: number, frames: number): number;
  carryOver(frames: number): void;
  amplify(start: number, frames: number, from: number, to: number): void;
  reach(start: number, frames: number, sign: 1 | -1): number;
  interleave(frames: number, channels: number): void;
}

export interface MasterKernel extends Loops {
  /** One chunk for each channel. */
  readonly channels: readonly Float32Array[];
  readonly interleaved: Int16Array;
}

type Addresses = Record<'LEFT' | 'RIGHT' | 'INTERLEAVED' | 'WEIGHTING' | 'OVERSAMPLING', KernelAddress>;

const instantiate = kernelLoader<Loops & Addresses>(KERNEL_BASE64);

function oversamplingWeights(): number[] {
  const rows = [0.25, 0.5, 0.75].map((fraction) => {
    const row = new Float32Array(OVERSAMPLING_TAPS);
    writeSincWeights(row, fraction, 0.5);
    return row;
  });
  return [...rows[0].keys()].flatMap((tap) => rows.flatMap((row) => Array<number>(4).fill(row[tap])));
}

/** A kernel for one signal: its filters remember what came before. */
export function createMasterKernel(rate: number, channels: number): MasterKernel {
  const { memory, LEFT, RIGHT, INTERLEAVED, WEIGHTING, OVERSAMPLING, ...loops } = instantiate();
  new Float64Array(memory.buffer, WEIGHTING.value).set(kWeighting(rate).flat());
  new Float32Array(memory.buffer, OVERSAMPLING.value).set(oversamplingWeights());
  return {
    ...loops,
    channels: [LEFT, RIGHT].slice(0, channels).map(({ value }) => new Float32Array(memory.buffer, value, CHUNK_FRAMES)),
    interleaved: new Int16Array(memory.buffer, INTERLEAVED.value, CHUNK_FRAMES * channels),
  };
}
