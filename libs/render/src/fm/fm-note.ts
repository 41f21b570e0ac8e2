import type { FmOperator, FmVoice } from '#formats';
import type { VoiceControls } from '../chip-laws/controls.js';
import { attackStep, CUT_SECONDS, envelopeShape, fallFactor, totalLevel } from '../chip-laws/envelope.js';
import { LFO_RATES, tremoloDepth, vibratoDepth } from '../chip-laws/lfo.js';
import type { SoundingVoice } from '../engine/voice-engine.js';
import { amplitudeOf } from '../signal/decibels.js';
import { type Algorithm, ALGORITHMS } from './algorithms.js';
import type { FmKernel } from './kernel.js';
import {
  detune,
  foldedKey,
  frequencyOf,
  keyAttenuation,
  type KeyPosition,
  keyPosition,
  MULTIPLES,
  rateOffset,
  steppedFrequency,
} from '../chip-laws/key-scaling.js';
import { BUSES, LANES, Operator, STEP_FRAMES, Voice } from './layout.js';

const CYCLE = 2 ** 32;
const FULL_AMPLITUDE = 2 ** 22 - 1;
const FULL_BUS_GAIN = 2 ** 28;

/** The kernel multiplies by the top 15 of an amplitude's 22 bits, so that below this a carrier is silent. */
const LEAST_AMPLITUDE = 2 ** 7;

/** On every chip the highest keys sound an octave down: `folded`. From the MA-3 on, pitch is also `stepped`. */
export type FmTuning = 'exact' | 'folded' | 'stepped';

/** What the notes of one synthesizer share. */
export interface FmContext {
  kernel: FmKernel;
  sampleRate: number;
  tuning: FmTuning;
  /** Where an operator's waveform is among the kernel's tables, in bytes. */
  tableOf(operator: FmOperator): number;
}

/** One sounding FM voice: it turns register values and controls into the fields of its slot in the kernel. */
export class FmNote implements SoundingVoice {
  finished = false;
  state: 'held' | 'released' | 'cut' = 'held';
  /** Whether it sends anything to the effects. */
  wet = false;
  private readonly algorithm: Algorithm;
  private readonly operators: readonly FmOperator[];
  private readonly stepSeconds: number;
  private key = NaN;
  private bend = NaN;
  private vibrato = NaN;
  private changes = '';
  private position: KeyPosition = { block: 0, fnum: 0 };

  /** `start` is the index of its slot's first field, which must be all zeros. Its pool changes it to move the note. */
  constructor(
    private readonly context: FmContext,
    public start: number,
    private readonly voice: FmVoice,
    private readonly controls: () => VoiceControls,
  ) {
    this.algorithm = ALGORITHMS[voice.algorithm];
    this.operators = voice.operators.slice(0, this.algorithm.operators);
    this.stepSeconds = STEP_FRAMES / context.sampleRate;
    this.connect();
    this.update();
    this.attack();
  }

  /** Whether no carrier can be heard again. Known only while the note is computed, not replayed. */
  get silent(): boolean {
    const { floats } = this.context.kernel;
    for (const index of this.algorithm.carriers) {
      const amplitude = floats[this.at(index, Operator.Level)] * floats[this.at(index, Operator.Gain)];
      if (amplitude >= LEAST_AMPLITUDE || floats[this.at(index, Operator.AttackStep)] > 0) return false;
    }
    return true;
  }

  update(): void {
    if (this.finished) return;
    const { words } = this.context.kernel;
    const { key: played, bend, vibrato, gains } = this.controls();
    const unfolded = this.voice.fixedKey ?? played;
    const key = this.context.tuning === 'exact' ? unfolded : foldedKey(unfolded);
    if (key !== this.key || bend !== this.bend || vibrato !== this.vibrato) this.tuneTo(key, bend, vibrato);
    for (let bus = 0; bus < BUSES; bus++) {
      words[this.start + (Voice.GainTargets + bus) * LANES] = gains[bus] * FULL_BUS_GAIN;
    }
    this.wet = gains[2] > 0 || gains[3] > 0;
  }

  release(): void {
    if (this.finished || this.state !== 'held') return;
    this.enter('released');
  }

  cut(): void {
    if (this.finished) return;
    this.enter('cut');
  }

  /** Names what has changed its sound since the last call, apart from level and pan. Empty if nothing has. */
  takeChanges(): string {
    const { changes } = this;
    this.changes = '';
    return changes;
  }

  private enter(state: 'released' | 'cut'): void {
    this.state = state;
    this.changes += `${state};`;
    this.setFalls();
  }

  private at(operator: number, field: Operator): number {
    return this.start + (Voice.Operators + operator * Operator.Fields + field) * LANES;
  }

  private connect(): void {
    const { start, algorithm, context } = this;
    const { words, floats } = context.kernel;
    words[start + Voice.LfoIncrement * LANES] = LFO_RATES[this.voice.lfo] * this.stepSeconds * CYCLE;
    for (const route of algorithm.routes) words[start + route * LANES] = -1;
    for (const index of algorithm.carriers) if (index < 3) words[start + (Voice.Carrier1 + index) * LANES] = -1;
    this.operators.forEach((operator, index) => {
      words[this.at(index, Operator.Table)] = context.tableOf(operator);
      floats[this.at(index, Operator.TremoloDepth)] = tremoloDepth(operator);
      if (algorithm.feedback.includes(index)) words[this.at(index, Operator.Feedback)] = (1 << operator.fb) >> 1;
    });
  }

  private attack(): void {
    const { words, floats } = this.context.kernel;
    for (let bus = 0; bus < BUSES; bus++) {
      words[this.start + (Voice.Gains + bus) * LANES] = words[this.start + (Voice.GainTargets + bus) * LANES];
    }
    this.operators.forEach((operator, index) => {
      const { attackSeconds } = envelopeShape(operator, rateOffset(operator, this.position));
      floats[this.at(index, Operator.AttackStep)] = attackStep(attackSeconds, this.stepSeconds);
    });
  }

  private tuneTo(key: number, bend: number, vibrato: number): void {
    const { kernel, tuning, sampleRate } = this.context;
    if (key !== this.key) this.scaleTo(key);
    this.bend = bend;
    this.vibrato = vibrato;
    this.changes += `${key},${bend},${vibrato};`;
    const written = tuning === 'stepped' ? steppedFrequency(key, bend) : frequencyOf(key + bend);
    const frequency = written * 2 ** (1 - this.voice.bo);
    this.operators.forEach((operator, index) => {
      const cycles = ((frequency + detune(operator, this.position)) * MULTIPLES[operator.mult]) / sampleRate;
      kernel.words[this.at(index, Operator.Increment)] = Math.round(cycles * CYCLE);
      kernel.floats[this.at(index, Operator.VibratoDepth)] =
        (Math.min(cycles, 1) * CYCLE * vibratoDepth(operator, vibrato)) / 32;
    });
  }

  private scaleTo(key: number): void {
    this.key = key;
    this.position = keyPosition(key, this.voice);
    this.operators.forEach((operator, index) => {
      const gain = totalLevel(operator.tl) * amplitudeOf(-keyAttenuation(operator, this.position));
      this.context.kernel.floats[this.at(index, Operator.Gain)] = gain * FULL_AMPLITUDE;
    });
    this.setFalls();
  }

  private setFalls(): void {
    const { floats } = this.context.kernel;
    this.operators.forEach((operator, index) => {
      const shape = envelopeShape(operator, rateOffset(operator, this.position));
      const held = this.state === 'held' || (this.state === 'released' && shape.ignoresKeyOff);
      const finalFall = this.state === 'cut' ? CUT_SECONDS : shape.releaseSeconds;
      floats[this.at(index, Operator.DecayFactor)] = fallFactor(
        held ? shape.decaySeconds : finalFall,
        this.stepSeconds,
      );
      floats[this.at(index, Operator.SustainFactor)] = fallFactor(shape.sustainSeconds, this.stepSeconds);
      floats[this.at(index, Operator.SustainLevel)] = held ? shape.sustainLevel : 0;
      if (!held) floats[this.at(index, Operator.AttackStep)] = 0;
    });
  }
}
