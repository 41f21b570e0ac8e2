import {
  MidiController,
  type Modulator,
  type ModulatorSource,
  type SampledVoice,
  VOICE_DEFAULTS,
  type VoiceParameter,
} from '#formats';
import type { PartControls } from '../engine/voice-engine.js';

const PARAMETERS = Object.keys(VOICE_DEFAULTS) as VoiceParameter[];

/** Where each parameter is in an array of values. */
export const Parameter = Object.fromEntries(PARAMETERS.map((name, index) => [name, index])) as Readonly<
  Record<VoiceParameter, number>
>;
export const PARAMETER_COUNT = PARAMETERS.length;

const FULL_PAN = 500;
const DLS_PAN = 508;
const FIXED_INPUTS: ReadonlySet<ModulatorSource['input']> = new Set(['none', 'velocity', 'key']);
const FILTER_PARAMETERS: ReadonlySet<VoiceParameter> = new Set([
  'filterCutoff',
  'filterQ',
  'modLfoToCutoff',
  'modEnvToCutoff',
]);

/** What a voice's modulators read. */
export interface ModulatorInputs {
  readonly part: PartControls;
  /** The key as written, which polyphonic pressure names. */
  readonly pressedKey: number;
  readonly key: number;
  readonly velocity: number;
}

/** The curve that turns a linear control into 40 log10 of it, over 96 dB (SoundFont 2.04 section 8.2.4). */
function concave(x: number): number {
  return x >= 1 ? 1 : Math.min(1, (-40 / 96) * Math.log10(1 - x));
}

const CURVES: Record<ModulatorSource['curve'], (x: number) => number> = {
  linear: (x) => x,
  concave,
  convex: (x) => 1 - concave(1 - x),
  switch: (x) => (x >= 0.5 ? 1 : 0),
};

/** A source's output for an input of 0 to 127. A bipolar one is neutral at 64. */
function shape({ curve, bipolar, inverted }: ModulatorSource, value: number): number {
  if (bipolar) {
    const x = (inverted ? 64 - value : value - 64) / 64;
    if (curve === 'switch') return value >= 64 !== inverted ? 1 : -1;
    return Math.sign(x) * CURVES[curve](Math.abs(x));
  }
  const x = Math.min(1, value / (curve === 'linear' ? 128 : 127));
  return CURVES[curve](inverted ? 1 - x : x);
}

function outputOf(source: ModulatorSource, { part, pressedKey, key, velocity }: ModulatorInputs): number {
  switch (source.input) {
    case 'none':
      return 1;
    case 'velocity':
      return shape(source, velocity);
    case 'key':
      return shape(source, key);
    case 'keyPressure':
      return shape(source, part.keyPressures[pressedKey] ?? 0);
    case 'channelPressure':
      return shape(source, part.channelPressure);
    case 'pitchWheel':
      return shape(source, part.pitchWheel / 128);
    case 'pitchWheelRange':
      return shape(source, part.pitchWheelRange);
    default:
      return shape(source, part.controllers[source.input] ?? 0);
  }
}

/** The pan connections of SoundFont and of DLS differ slightly; both stand for General MIDI's law. */
function isStandardPan({ source, control, destination, amount }: Modulator): boolean {
  const plain = source.curve === 'linear' && source.bipolar && !source.inverted && control.input === 'none';
  const isUsual = amount >= FULL_PAN && amount <= DLS_PAN;
  return destination === 'pan' && source.input === MidiController.Pan && plain && isUsual;
}

/** A pan controller in a voice's units (GM Lite 3.2.3.3). */
export function panOf(value: number): number {
  return ((2 * value) / 127 - 1) * FULL_PAN;
}

function isWheelVibrato({ source, destination }: Modulator): boolean {
  return source.input === MidiController.Modulation && destination.endsWith('LfoToPitch');
}

/** A sampled voice's parameters and modulators, in a form that is quick to evaluate. */
export class Articulation {
  private static readonly known = new WeakMap<SampledVoice, Articulation>();

  /** Whether a controller can close the filter during a note. */
  readonly hasLiveFilter: boolean;
  private readonly base: Float64Array;
  private readonly modulators: readonly Modulator[];
  private readonly destinations: number[];
  private readonly wheelVibratos: boolean[];
  private readonly followsPan: boolean;

  private constructor({ parameters, modulators }: SampledVoice) {
    this.base = new Float64Array(PARAMETERS.map((name) => parameters[name] ?? VOICE_DEFAULTS[name]));
    this.followsPan = modulators.some(isStandardPan);
    this.modulators = modulators.filter((modulator) => modulator.amount !== 0 && !isStandardPan(modulator));
    this.destinations = this.modulators.map(({ destination }) => Parameter[destination]);
    this.wheelVibratos = this.modulators.map(isWheelVibrato);
    this.hasLiveFilter = this.modulators.some(
      ({ source, control, destination }) =>
        FILTER_PARAMETERS.has(destination) && !(FIXED_INPUTS.has(source.input) && FIXED_INPUTS.has(control.input)),
    );
  }

  static of(voice: SampledVoice): Articulation {
    let articulation = Articulation.known.get(voice);
    if (!articulation) Articulation.known.set(voice, (articulation = new Articulation(voice)));
    return articulation;
  }

  /** Fills `values` with every parameter after modulation. */
  evaluate(inputs: ModulatorInputs, values: Float64Array): void {
    values.set(this.base);
    for (let index = 0; index < this.modulators.length; index++) {
      const { source, control, amount, absolute } = this.modulators[index];
      const scale = this.wheelVibratos[index] ? (inputs.part.modulationScale ?? 1) : 1;
      const output = scale * amount * outputOf(source, inputs) * outputOf(control, inputs);
      values[this.destinations[index]] += absolute ? Math.abs(output) : output;
    }
    if (this.followsPan) values[Parameter.pan] += panOf(inputs.part.controllers[MidiController.Pan]);
  }
}
