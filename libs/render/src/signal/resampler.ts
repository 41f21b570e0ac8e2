import { KERNEL_BASE64 } from '../generated/resample-kernel.js';
import { type KernelAddress, kernelLoader } from '../engine/kernel-loader.js';
import { writeSincWeights } from './sinc.js';

/** Fills `window` with a signal from its sample `first` on, which can lie before its start or past its end. */
export type SignalReader = (window: Float32Array, first: number) => void;

interface Exports {
  FREE: KernelAddress;
  memory: { grow(pages: number): number };
  // prettier-ignore
  resample(input: number, output: number, frames: number, start: number, step: number, filter: number, taps: number, phases: number): void;
  interpolate(input: number, output: number, frames: number, start: number, step: number): void;
}

/** A multiple of 147 and of 12, so that conversions among the usual rates fall on rows exactly. */
const PHASES = 588;
const BASE_TAPS = 32;
const CUTOFF = 0.47;

/** Reading faster than one sample a frame needs a lower cutoff. There are eight filters to an octave, over four. */
const FILTERS_AN_OCTAVE = 8;
const LOWEST_FILTER = 4 * FILTERS_AN_OCTAVE;

const WINDOW_FRAMES = 8192;
const OUTPUT_FRAMES = 1024;
const PAGE_BYTES = 65536;

/** The samples that the widest filter reads on each side of a position. */
export const MAX_REACH = (BASE_TAPS / 2) * 2 ** (LOWEST_FILTER / FILTERS_AN_OCTAVE);

/** The kernel keeps nothing between calls but its filters, so a thread needs only one. */
class Resampler {
  private readonly kernel = kernelLoader<Exports>(KERNEL_BASE64)();
  private readonly filters = new Map<number, { address: number; taps: number }>();
  private free = Math.ceil(this.kernel.FREE.value / 64) * 64;
  /** All of the kernel's memory, which moves as it grows. */
  private memory = new Float32Array(this.kernel.memory.buffer);
  private readonly window = this.allocate(WINDOW_FRAMES);
  private readonly output = this.allocate(OUTPUT_FRAMES);

  run(read: SignalReader, position: number, step: number, output: Float32Array): void {
    const { address, taps } = this.filterFor(step);
    const most = Math.min(OUTPUT_FRAMES, Math.floor((WINDOW_FRAMES - taps - 2) / step) + 1);
    for (let done = 0; done < output.length; done += most) {
      const frames = Math.min(most, output.length - done);
      const start = position + done * step;
      const whole = Math.floor(start);
      read(this.floats(this.window, Math.floor((frames - 1) * step) + taps + 2), whole - (taps / 2 - 1));
      this.kernel.resample(this.window, this.output, frames, start - whole, step, address, taps, PHASES);
      output.set(this.floats(this.output, frames), done);
    }
  }

  runLinear(read: SignalReader, position: number, step: number, output: Float32Array): void {
    for (let done = 0; done < output.length; done += OUTPUT_FRAMES) {
      const frames = Math.min(OUTPUT_FRAMES, output.length - done);
      const start = position + done * step;
      const whole = Math.floor(start);
      read(this.floats(this.window, Math.floor((frames - 1) * step) + 3), whole);
      this.kernel.interpolate(this.window, this.output, frames, start - whole, step);
      output.set(this.floats(this.output, frames), done);
    }
  }

  private filterFor(step: number): { address: number; taps: number } {
    const index = step <= 1 ? 0 : Math.min(LOWEST_FILTER, Math.ceil(Math.log2(step) * FILTERS_AN_OCTAVE));
    let filter = this.filters.get(index);
    if (filter) return filter;
    const stretch = 2 ** (index / FILTERS_AN_OCTAVE);
    const taps = Math.ceil((BASE_TAPS * stretch) / 16) * 16;
    filter = { address: this.allocate((PHASES + 1) * taps), taps };
    for (let phase = 0; phase <= PHASES; phase++) {
      writeSincWeights(this.floats(filter.address + phase * taps * 4, taps), phase / PHASES, CUTOFF / stretch);
    }
    this.filters.set(index, filter);
    return filter;
  }

  private allocate(floats: number): number {
    const address = this.free;
    this.free += floats * 4;
    const missing = this.free - this.kernel.memory.buffer.byteLength;
    if (missing > 0) this.kernel.memory.grow(Math.ceil(missing / PAGE_BYTES));
    this.memory = new Float32Array(this.kernel.memory.buffer);
    return address;
  }

  private floats(address: number, length: number): Float32Array {
    return this.memory.subarray(address / 4, address / 4 + length);
  }
}

let shared: Resampler | undefined;

/** Fills `output` with the signal at `position`, `position + step` and so on, free of images and aliases. */
export function resample(read: SignalReader, position: number, step: number, output: Float32Array): void {
  (shared ??= new Resampler()).run(read, position, step, output);
}

/** Like `resample`, but along straight lines between the samples. `step` is 1 at most. */
export function interpolate(read: SignalReader, position: number, step: number, output: Float32Array): void {
  (shared ??= new Resampler()).runLinear(read, position, step, output);
}
