import { kWeighting } from './loudness.js';
import { type MasterKernel, masterKernel, OVERSAMPLING_TAPS } from './master-kernel.js';

/** What the kernel's filters remember of one signal from chunk to chunk. */
export class Meter {
  private readonly weighting: number[];
  private readonly filterState = new Float64Array(8);
  private readonly histories = [0, 1].map(() => new Float32Array(OVERSAMPLING_TAPS));

  constructor(rate: number) {
    this.weighting = kWeighting(rate).flat();
  }

  /** Loads the signal's next chunk for `measure`, which must take its energy in order. */
  over(chunk: readonly Float32Array[], measure: (kernel: MasterKernel) => void): void {
    const kernel = masterKernel();
    kernel.load(chunk);
    kernel.weighting.set(this.weighting);
    kernel.filterState.set(this.filterState);
    this.histories.forEach((history, channel) => kernel.histories[channel].set(history));
    measure(kernel);
    this.filterState.set(kernel.filterState);
    this.histories.forEach((history, channel) => history.set(kernel.channels[channel].subarray(-OVERSAMPLING_TAPS)));
  }
}
