import type { EffectsKernel } from '../effects/effects-kernel.js';
import { KERNEL_BASE64 } from '../generated/synth-kernel.js';
import { kernelLoader } from '../kernel-loader.js';
import type { VoiceKernel } from '../sampler/voice-kernel.js';
import { BLOCK_FRAMES, type Buses } from './voice-engine.js';

/** The sampler's and the effects' inner loops, with the buses that they share. */
export interface SynthKernel extends VoiceKernel, EffectsKernel {
  /** Loading a wave can move them. */
  buses(): Buses;
  clearBuses(): void;
}

interface KernelExports extends Omit<SynthKernel, 'buses' | 'loadWave'> {
  busAddress(): number;
  allocateWave(frames: number): number;
}

const instantiate = kernelLoader<KernelExports>(KERNEL_BASE64);

/** A new instance of the SIMD kernel, with memory of its own. */
export function createSimdKernel(): SynthKernel {
  const exports = instantiate();
  const { memory } = exports;
  const bus = (index: number): Float32Array =>
    new Float32Array(memory.buffer, exports.busAddress() + index * BLOCK_FRAMES * 4, BLOCK_FRAMES);
  let buses: Buses | undefined;
  return {
    ...exports,
    buses() {
      // Growing the memory empties every view on it.
      if (!buses?.left.length) buses = { left: bus(0), right: bus(1), reverb: bus(2), chorus: bus(3) };
      return buses;
    },
    loadWave(samples) {
      const address = exports.allocateWave(samples.length) >>> 0;
      new Int16Array(memory.buffer, address, samples.length).set(samples);
      return address;
    },
  };
}
