import type { EffectsKernel } from '../effects/effects-kernel.js';
import { KERNEL_BASE64 } from '../generated/synth-kernel.js';
import type { VoiceKernel } from '../sampler/voice-kernel.js';
import { BLOCK_FRAMES, type Buses } from './voice-engine.js';

/** The sampler's and the effects' inner loops, with the buses that they share. */
export interface SynthKernel extends VoiceKernel, EffectsKernel {
  /** Loading a wave can move them. */
  buses(): Buses;
  clearBuses(): void;
}

interface KernelExports extends Omit<SynthKernel, 'buses' | 'loadWave'> {
  memory: { buffer: ArrayBuffer };
  busAddress(): number;
  allocateWave(frames: number): number;
}

// The types of WebAssembly come with those of the DOM, which this library must not use.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelExports };
};

let compiled: object | undefined;

/** A new instance of the SIMD kernel, with memory of its own. */
export function createSimdKernel(): SynthKernel {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0)));
  const { exports } = new WebAssembly.Instance(compiled);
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
