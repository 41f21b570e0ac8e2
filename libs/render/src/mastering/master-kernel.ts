import { KERNEL_BASE64 } from '../generated/master-kernel.js';
import { type KernelAddress, kernelLoader } from '../engine/kernel-loader.js';
import { writeSincWeights } from '../signal/sinc.js';

/** Audio is mastered in chunks of this many frames. */
export const CHUNK_FRAMES = 8192;

export const OVERSAMPLING_TAPS = 16;

/** The loops of kernels/master, which documents them. They work on the chunk that was last loaded. */
interface Loops {
  energy(start: number, frames: number): number;
  samplePeak(start: number, frames: number): number;
  peakBetweenSamples(start: number, frames: number): number;
  amplify(start: number, frames: number, from: number, to: number): void;
  reach(start: number, frames: number, sign: 1 | -1): number;
  interleave(frames: number, channels: number): void;
}

export interface MasterKernel extends Loops {
  load(chunk: readonly Float32Array[]): void;
  readonly channels: readonly Float32Array[];
  /** For each channel, the samples just before the chunk. */
  readonly histories: readonly Float32Array[];
  readonly interleaved: Int16Array;
  readonly weighting: Float64Array;
  readonly filterState: Float64Array;
}

type Addresses = Record<
  'LEFT' | 'RIGHT' | 'INTERLEAVED' | 'WEIGHTING' | 'FILTER_STATE' | 'OVERSAMPLING',
  KernelAddress
>;

function oversamplingWeights(): number[] {
  const rows = [0.25, 0.5, 0.75].map((fraction) => {
    const row = new Float32Array(OVERSAMPLING_TAPS);
    writeSincWeights(row, fraction, 0.5);
    return row;
  });
  return [...rows[0].keys()].flatMap((tap) => rows.flatMap((row) => Array<number>(4).fill(row[tap])));
}

function createKernel(): MasterKernel {
  const { memory, LEFT, RIGHT, INTERLEAVED, WEIGHTING, FILTER_STATE, OVERSAMPLING, ...loops } = kernelLoader<
    Loops & Addresses
  >(KERNEL_BASE64)();
  const { buffer } = memory;
  new Float32Array(buffer, OVERSAMPLING.value).set(oversamplingWeights());
  const channels = [LEFT, RIGHT].map(({ value }) => new Float32Array(buffer, value, CHUNK_FRAMES));
  return {
    ...loops,
    channels,
    histories: [LEFT, RIGHT].map(
      ({ value }) => new Float32Array(buffer, value - OVERSAMPLING_TAPS * 4, OVERSAMPLING_TAPS),
    ),
    interleaved: new Int16Array(buffer, INTERLEAVED.value, 2 * CHUNK_FRAMES),
    weighting: new Float64Array(buffer, WEIGHTING.value, 10),
    filterState: new Float64Array(buffer, FILTER_STATE.value, 8),
    load([left, right]) {
      channels[0].set(left);
      if (right) channels[1].set(right);
      else channels[1].fill(0);
    },
  };
}

let shared: MasterKernel | undefined;

/** The thread's one kernel. Renderings take turns on it, so nothing left in it lasts past the current chunk. */
export function masterKernel(): MasterKernel {
  return (shared ??= createKernel());
}
