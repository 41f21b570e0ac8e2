import type { EffectsKernel } from '../effects/effects-kernel.js';
import { KERNEL_BASE64 } from '../generated/synth-kernel.js';
import { kernelLoader } from '../engine/kernel-loader.js';
import type { VoiceKernel } from '../sampler/voice-kernel.js';
import { BLOCK_FRAMES, type Buses } from '../engine/voice-engine.js';

/** The sampler's and the effects' inner loops, with the buses that they share. */
export interface SynthKernel extends VoiceKernel, EffectsKernel {
  /** Loading a wave can move them. */
  buses(): Buses;
  clearBuses(): void;
  /** Hands the kernel on to a later synthesizer. */
  recycle(): void;
}

interface KernelExports extends Omit<SynthKernel, 'buses' | 'loadWave' | 'recycle'> {
  busAddress(): number;
  freeAll(): void;
  allocateWave(frames: number): number;
}

const instantiate = kernelLoader<KernelExports>(KERNEL_BASE64);

/** Each new instance's memory sets off a full garbage collection, which can cost as much as rendering a ringtone. */
const idle: SynthKernel[] = [];
const MAX_IDLE = 2;
const MAX_IDLE_BYTES = 64 * 2 ** 20;

/** An instance of the SIMD kernel that nothing else is using. */
export function takeSimdKernel(): SynthKernel {
  return idle.pop() ?? createSimdKernel();
}

function createSimdKernel(): SynthKernel {
  const exports = instantiate();
  const { memory } = exports;
  const bus = (index: number): Float32Array =>
    new Float32Array(memory.buffer, exports.busAddress() + index * BLOCK_FRAMES * 4, BLOCK_FRAMES);
  let buses: Buses | undefined;
  const kernel: SynthKernel = {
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
    recycle() {
      exports.freeAll();
      if (idle.length < MAX_IDLE && memory.buffer.byteLength <= MAX_IDLE_BYTES) idle.push(kernel);
    },
  };
  return kernel;
}
