import { type FmKernel, type FmRecorder, slotStart, VOICE_WORDS } from './kernel.js';
import {
  BUSES,
  LANES,
  MAX_FRAMES,
  MAX_TABLES,
  MAX_VOICES,
  MODULATION_SHIFT,
  Operator,
  OPERATORS,
  OUTPUT_SCALE,
  ROUNDER,
  SILENT_LEVEL,
  SPARE_SLOT,
  STEP_FRAMES,
  TABLE_LENGTH,
  TAPE_LENGTH,
  Voice,
} from './layout.js';

const { fround } = Math;

function rounded(value: number): number {
  return (fround(fround(value) + ROUNDER) - ROUNDER) | 0;
}

function triangle(phase: number): number {
  return Math.abs(phase >> 16) / 32768;
}

function addMasked(sum: Int32Array, output: Int32Array, mask: number): void {
  if (mask !== 0) for (let frame = 0; frame < STEP_FRAMES; frame++) sum[frame] += output[frame];
}

/** FM in plain TypeScript, a voice and an operator at a time: what the SIMD kernel is tested and timed against. */
export class ReferenceFmKernel implements FmKernel, FmRecorder {
  readonly words = new Int32Array(VOICE_WORDS);
  readonly floats = new Float32Array(this.words.buffer);
  readonly tables = new Int16Array(MAX_TABLES * TABLE_LENGTH);
  readonly recorder: FmRecorder = this;
  readonly tape = new Int32Array(TAPE_LENGTH);
  readonly places = new Int32Array(MAX_VOICES);
  readonly output = new Float32Array(BUSES * MAX_FRAMES);
  /** One step of each operator's output, and of the modulation that goes into the next. */
  private readonly outputs = Array.from({ length: OPERATORS }, () => new Int32Array(STEP_FRAMES));
  private readonly input = new Int32Array(STEP_FRAMES);
  private readonly heard = new Int32Array(STEP_FRAMES);

  render(voices: number, frames: number, buses: number): void {
    for (let bus = 0; bus < buses; bus++) this.output.fill(0, bus * MAX_FRAMES, bus * MAX_FRAMES + frames);
    for (let slot = 0; slot < voices; slot++) {
      const voice = slotStart(slot);
      for (let frame = 0; frame < frames; frame += STEP_FRAMES) {
        this.renderStep(voice);
        this.tape.set(this.heard, this.places[slot] + frame);
        for (let bus = 0; bus < buses; bus++) this.mixStep(voice, bus, frame);
      }
    }
  }

  replay(start: number, at: number, offset: number, frames: number, buses: number): void {
    for (let frame = 0; frame < frames; frame += STEP_FRAMES) {
      for (let index = 0; index < STEP_FRAMES; index++) this.heard[index] = this.tape[at + frame + index];
      for (let bus = 0; bus < buses; bus++) this.mixStep(start, bus, offset + frame);
    }
  }

  runSpare(frames: number): void {
    for (let frame = 0; frame < frames; frame += STEP_FRAMES) this.renderStep(slotStart(SPARE_SLOT));
  }

  recycle(): void {
    // Plain arrays cost nothing to make anew.
  }

  private renderStep(voice: number): void {
    const { words, input, heard, outputs } = this;
    const lfo = (words[voice + Voice.LfoPhase * LANES] + words[voice + Voice.LfoIncrement * LANES]) | 0;
    words[voice + Voice.LfoPhase * LANES] = lfo;

    this.runOperator(voice, 0, lfo);
    addMasked(input, outputs[0], words[voice + Voice.Route12 * LANES]);
    this.runOperator(voice, 1, lfo);
    addMasked(input, outputs[1], words[voice + Voice.Route23 * LANES]);
    this.runOperator(voice, 2, lfo);
    addMasked(input, outputs[0], words[voice + Voice.Route14 * LANES]);
    addMasked(input, outputs[2], words[voice + Voice.Route34 * LANES]);
    this.runOperator(voice, 3, lfo);

    for (let frame = 0; frame < STEP_FRAMES; frame++) heard[frame] = outputs[3][frame];
    for (let index = 0; index < 3; index++)
      addMasked(heard, outputs[index], words[voice + (Voice.Carrier1 + index) * LANES]);
  }

  private stepEnvelope(operator: number): number {
    const { floats } = this;
    const before = floats[operator + Operator.Level * LANES];
    const attackStep = floats[operator + Operator.AttackStep * LANES];
    const sustainLevel = floats[operator + Operator.SustainLevel * LANES];
    let level: number;
    if (attackStep > 0) {
      level = Math.min(fround(before + attackStep), 1);
      if (level === 1) floats[operator + Operator.AttackStep * LANES] = 0;
    } else {
      level =
        before > sustainLevel
          ? Math.max(fround(before * floats[operator + Operator.DecayFactor * LANES]), sustainLevel)
          : fround(before * floats[operator + Operator.SustainFactor * LANES]);
      if (level < fround(SILENT_LEVEL)) level = 0;
    }
    floats[operator + Operator.Level * LANES] = level;
    return level;
  }

  private runOperator(voice: number, index: number, lfo: number): void {
    const { words, floats, tables, input } = this;
    const output = this.outputs[index];
    const operator = voice + (Voice.Operators + index * Operator.Fields) * LANES;

    const level = fround(this.stepEnvelope(operator) * floats[operator + Operator.Gain * LANES]);
    const dip = fround(1 - fround(triangle(lfo) * floats[operator + Operator.TremoloDepth * LANES]));
    const target = rounded(level * fround(dip * dip));
    const slope = (target - words[operator + Operator.Amplitude * LANES]) << 6;
    let amplitude = words[operator + Operator.Amplitude * LANES] << 9;
    words[operator + Operator.Amplitude * LANES] = target;

    const vibrato = 2 * triangle((lfo + (1 << 30)) | 0) - 1;
    const bend = rounded(vibrato * floats[operator + Operator.VibratoDepth * LANES]);
    const increment = (words[operator + Operator.Increment * LANES] + (bend << 5)) | 0;
    const table = words[operator + Operator.Table * LANES] >> 1;
    const feedback = words[operator + Operator.Feedback * LANES];
    let phase = words[operator + Operator.Phase * LANES];
    let last = words[operator + Operator.LastOutput * LANES];
    let lastTwo = words[operator + Operator.LastTwoOutputs * LANES];

    for (let frame = 0; frame < STEP_FRAMES; frame++) {
      amplitude = (amplitude + slope) | 0;
      const modulated = (phase + (input[frame] << MODULATION_SHIFT) + Math.imul(lastTwo >> 2, feedback)) | 0;
      const sample = Math.imul(tables[table + (modulated >>> 22)], amplitude >> 16);
      input[frame] = 0;
      output[frame] = sample;
      phase = (phase + increment) | 0;
      lastTwo = (last + sample) | 0;
      last = sample;
    }

    words[operator + Operator.Phase * LANES] = phase;
    words[operator + Operator.LastOutput * LANES] = last;
    words[operator + Operator.LastTwoOutputs * LANES] = lastTwo;
  }

  private mixStep(voice: number, bus: number, start: number): void {
    const { words, output, heard } = this;
    const field = voice + (Voice.Gains + bus) * LANES;
    words[field] += (words[voice + (Voice.GainTargets + bus) * LANES] - words[field]) >> 3;
    const gain = words[field] * OUTPUT_SCALE;
    const at = bus * MAX_FRAMES + start;
    for (let frame = 0; frame < STEP_FRAMES; frame++) output[at + frame] += heard[frame] * gain;
  }
}
