import type { FmVoice } from '#formats';
import { type FmKernel, type FmRecorder, slotStart } from './kernel.js';
import { LANES, MAX_FRAMES, Operator, OPERATORS, SPARE_SLOT, Voice, VOICE_FIELDS } from './layout.js';

/** What running a voice changes, but for `AttackStep`. The other fields are the note's own settings. */
const RUNNING_FIELDS = [
  Operator.Phase,
  Operator.Level,
  Operator.Amplitude,
  Operator.LastOutput,
  Operator.LastTwoOutputs,
];

/** Some frames of a note, counted from its start. On the tape they follow its fields as they stood before them. */
export interface Stretch {
  from: number;
  to: number;
  /** Where the first frame is on the tape. */
  at: number;
}

/** How a voice sounds between one change and the next. Notes that went through the same changes share it. */
export class Take {
  /** In order, and without gaps. They may overlap. */
  readonly stretches: Stretch[] = [];
  /** Whether the voice is silent from `end` on. */
  diesAway = false;
  private branches?: Map<string, Take>;

  /** `end` is the age of a note, in frames, up to which it is recorded. */
  constructor(public end: number) {}

  /** What follows when a note of this age goes through `changes`. */
  branch(age: number, changes: string): Take {
    const name = `${age}:${changes}`;
    let take = (this.branches ??= new Map<string, Take>()).get(name);
    if (!take) this.branches.set(name, (take = new Take(age)));
    return take;
  }
}

/** The kernel's recordings of notes, before their level and pan. */
export class Tape {
  private readonly roots = new Map<FmVoice, Take>();
  /** Voices that are not recorded write to the start. */
  private used = MAX_FRAMES;

  constructor(
    private readonly kernel: FmKernel,
    private readonly recorder: FmRecorder,
  ) {}

  /** The take that every note of a voice branches from. */
  rootOf(voice: FmVoice): Take {
    let take = this.roots.get(voice);
    if (!take) this.roots.set(voice, (take = new Take(0)));
    return take;
  }

  hasRoom(voices: number, frames: number): boolean {
    return this.used + voices * (VOICE_FIELDS + frames) <= this.recorder.tape.length;
  }

  /** Adds to a take the next frames of the voice whose fields are at `start`. Gives where the kernel must write them. */
  extend(take: Take, start: number, age: number, frames: number): number {
    const { words } = this.kernel;
    const { tape } = this.recorder;
    for (let field = 0; field < VOICE_FIELDS; field++) tape[this.used + field] = words[start + field * LANES];
    const at = this.used + VOICE_FIELDS;
    take.end = age + frames;
    take.stretches.push({ from: age, to: take.end, at });
    this.used = at + frames;
    return at;
  }

  /** Sets the voice at `start` to where it would be had it been computed up to `age`, which is in the stretch. */
  resume({ from, at }: Stretch, start: number, age: number): void {
    const { words, floats } = this.kernel;
    const { tape } = this.recorder;
    const spare = slotStart(SPARE_SLOT);
    for (let field = 0; field < VOICE_FIELDS; field++) words[spare + field * LANES] = tape[at - VOICE_FIELDS + field];
    this.recorder.runSpare(age - from);
    words[start + Voice.LfoPhase * LANES] = words[spare + Voice.LfoPhase * LANES];
    for (let index = 0; index < OPERATORS; index++) {
      const operator = Voice.Operators + index * Operator.Fields;
      for (const field of RUNNING_FIELDS)
        words[start + (operator + field) * LANES] = words[spare + (operator + field) * LANES];
      // An attack ends at its top or by a key-off, which only the note's own slot has seen.
      const attack = (operator + Operator.AttackStep) * LANES;
      floats[start + attack] = Math.min(floats[start + attack], floats[spare + attack]);
    }
  }

  erase(): void {
    this.roots.clear();
    this.used = MAX_FRAMES;
  }
}
