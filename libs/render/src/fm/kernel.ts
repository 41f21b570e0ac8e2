import { KERNEL_BASE64 } from '../generated/fm-kernel.js';
import { type KernelAddress, kernelLoader } from '../engine/kernel-loader.js';
import {
  BUSES,
  LANES,
  MAX_FRAMES,
  MAX_TABLES,
  MAX_VOICES,
  SLOTS,
  TABLE_LENGTH,
  TAPE_LENGTH,
  VOICE_FIELDS,
} from './layout.js';

/** The part of a kernel that keeps the frames of notes, before their level and pan, and plays them again. */
export interface FmRecorder {
  /** Recorded frames, in a form that only the kernel reads. */
  readonly tape: Int32Array;
  /** For each slot, where on the tape `render` writes its frames. What it writes at 0 is of no use. */
  readonly places: Int32Array;
  /** Adds frames from `at` on the tape to `output` at `offset`, by the gains of the voice whose fields are at `start`. */
  replay(start: number, at: number, offset: number, frames: number, buses: number): void;
  /** Moves the voice in `SPARE_SLOT` on, unheard. */
  runSpare(frames: number): void;
}

/** The inner loops of FM synthesis, and the memory that they work on, as `layout.ts` describes it. */
export interface FmKernel {
  /** The voices' fields, seen as integers and as floats. */
  readonly words: Int32Array;
  readonly floats: Float32Array;
  readonly tables: Int16Array;
  /** Without one, every note is computed. */
  readonly recorder?: FmRecorder;
  /** `MAX_FRAMES` for each bus. */
  readonly output: Float32Array;
  /** Writes the next frames of the first `voices` voices to the first two or all four buses of `output`. */
  render(voices: number, frames: number, buses: number): void;
  /** Hands the kernel on to a later user. */
  recycle(): void;
}

export const VOICE_WORDS = SLOTS * VOICE_FIELDS;

/** The index in `words` of a voice's first field. Its other fields follow `LANES` apart. */
export function slotStart(slot: number): number {
  const lane = slot % LANES;
  return (slot - lane) * VOICE_FIELDS + lane;
}

export function slotAt(start: number): number {
  const lane = start % LANES;
  return (start - lane) / VOICE_FIELDS + lane;
}

export function withoutRecorder(kernel: FmKernel): FmKernel {
  return { ...kernel, recorder: undefined };
}

interface Exports {
  TABLES: KernelAddress;
  VOICES: KernelAddress;
  OUTPUT: KernelAddress;
  TAPE: KernelAddress;
  PLACES: KernelAddress;
  render: FmKernel['render'];
  replay: FmRecorder['replay'];
  runSpare: FmRecorder['runSpare'];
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
  const { memory, TABLES, VOICES, OUTPUT, TAPE, PLACES, render, replay, runSpare } = instantiate();
  const places = new Int32Array(memory.buffer, PLACES.value, MAX_VOICES);
  const kernel: FmKernel = {
    words: new Int32Array(memory.buffer, VOICES.value, VOICE_WORDS),
    floats: new Float32Array(memory.buffer, VOICES.value, VOICE_WORDS),
    tables: new Int16Array(memory.buffer, TABLES.value, MAX_TABLES * TABLE_LENGTH),
    output: new Float32Array(memory.buffer, OUTPUT.value, BUSES * MAX_FRAMES),
    recorder: { tape: new Int32Array(memory.buffer, TAPE.value, TAPE_LENGTH), places, replay, runSpare },
    render,
    recycle() {
      kernel.words.fill(0);
      places.fill(0);
      if (idle.length < MAX_IDLE) idle.push(kernel);
    },
  };
  return kernel;
}
