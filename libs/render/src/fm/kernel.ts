import { KERNEL_BASE64 } from '../generated/fm-kernel.js';
import { type KernelAddress, kernelLoader } from '../engine/kernel-loader.js';
import { BUSES, LANES, MAX_FRAMES, MAX_TABLES, MAX_VOICES, TABLE_LENGTH, VOICE_FIELDS } from './layout.js';

/** The inner loops of FM synthesis, and the memory that they work on, as `layout.ts` describes it. */
export interface FmKernel {
  /** The voices' fields, seen as integers and as floats. */
  readonly words: Int32Array;
  readonly floats: Float32Array;
  readonly tables: Int16Array;
  /** `MAX_FRAMES` for each bus. */
  readonly output: Float32Array;
  /** Writes the next frames of the first `voices` voices to the first two or all four buses of `output`. */
  render(voices: number, frames: number, buses: number): void;
  /** Hands the kernel on to a later user. */
  recycle(): void;
}

export const VOICE_WORDS = MAX_VOICES * VOICE_FIELDS;

/** The index in `words` of a voice's first field. Its other fields follow `LANES` apart. */
export function slotStart(slot: number): number {
  const lane = slot % LANES;
  return (slot - lane) * VOICE_FIELDS + lane;
}

interface Exports {
  TABLES: KernelAddress;
  VOICES: KernelAddress;
  OUTPUT: KernelAddress;
  render: FmKernel['render'];
}

const instantiate = kernelLoader<Exports>(KERNEL_BASE64);

/** Each new instance's memory sets off a full garbage collection. */
const idle: FmKernel[] = [];
const MAX_IDLE = 2;

/** An instance of the WebAssembly SIMD kernel that nothing else is using, with no voices in it. */
export function takeSimdFmKernel(): FmKernel {
  return idle.pop() ?? createSimdFmKernel();
}

function createSimdFmKernel(): FmKernel {
  const { memory, TABLES, VOICES, OUTPUT, render } = instantiate();
  return {
    words: new Int32Array(memory.buffer, VOICES.value, VOICE_WORDS),
    floats: new Float32Array(memory.buffer, VOICES.value, VOICE_WORDS),
    tables: new Int16Array(memory.buffer, TABLES.value, MAX_TABLES * TABLE_LENGTH),
    output: new Float32Array(memory.buffer, OUTPUT.value, BUSES * MAX_FRAMES),
    render,
    recycle() {
      this.words.fill(0);
      if (idle.length < MAX_IDLE) idle.push(this);
    },
  };
}
