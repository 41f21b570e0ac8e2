import { KERNEL_BASE64 } from '../generated/wave-mix-kernel.js';
import { type KernelAddress, kernelLoader } from '../engine/kernel-loader.js';
import { BLOCK_FRAMES, type Buses } from '../engine/voice-engine.js';
import { addToBuses } from '../engine/buses.js';

/** The loops of kernels/wave-mix, which documents them, and the two channels that they read. */
export interface WaveMixer {
  readonly channels: readonly Float32Array[];
  shape(channel: number, start: number, frames: number, level: number, factor: number, slope: number): void;
  add(channel: number, bus: number, offset: number, frames: number, from: number, to: number): void;
}

/** Something that adds its next frames to a mixer. */
export interface Mixable {
  /** Whether it sends anything to the effects. */
  readonly wet: boolean;
  mixInto(mixer: WaveMixer, frames: number): void;
}

type Exports = Omit<WaveMixer, 'channels'> & Record<'CHANNELS' | 'BUSES', KernelAddress>;

function createMixer(): WaveMixer & { buses: Float32Array } {
  const { memory, CHANNELS, BUSES, ...loops } = kernelLoader<Exports>(KERNEL_BASE64)();
  return {
    ...loops,
    channels: [0, 1].map(
      (row) => new Float32Array(memory.buffer, CHANNELS.value + row * BLOCK_FRAMES * 4, BLOCK_FRAMES),
    ),
    buses: new Float32Array(memory.buffer, BUSES.value, 4 * BLOCK_FRAMES),
  };
}

/** It keeps nothing between calls, so a thread needs only one. */
let mixer: ReturnType<typeof createMixer> | undefined;

/** Adds the next frames of some waves to the buses. */
export function mixWaves(waves: readonly Mixable[], buses: Buses, offset: number, frames: number): void {
  mixer ??= createMixer();
  for (let bus = 0; bus < 4; bus++) mixer.buses.fill(0, bus * BLOCK_FRAMES, bus * BLOCK_FRAMES + frames);
  const wet = waves.some((wave) => wave.wet);
  for (const wave of waves) wave.mixInto(mixer, frames);
  addToBuses(buses, offset, mixer.buses, frames, wet);
}
