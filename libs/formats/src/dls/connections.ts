import type { ModulatorSource, VoiceParameter } from '../song/index.js';
import type { Connection } from './chunks.js';

// prettier-ignore
export const Source = {
  none: 0, modLfo: 1, velocity: 2, key: 3, volEnv: 4, modEnv: 5, pitchWheel: 6, keyPressure: 7, channelPressure: 8,
  vibLfo: 9, modulation: 0x81, volume: 0x87, pan: 0x8a, expression: 0x8b, reverb: 0xdb, chorus: 0xdd,
  pitchWheelRange: 0x100, fineTuning: 0x101, coarseTuning: 0x102,
} as const;

// prettier-ignore
export const Destination = {
  gain: 1, pitch: 3, pan: 4, keyNumber: 5, chorus: 0x80, reverb: 0x81, cutoff: 0x500, resonance: 0x501,
  modLfoFrequency: 0x104, modLfoDelay: 0x105, vibLfoFrequency: 0x114, vibLfoDelay: 0x115,
  volEnvAttack: 0x206, volEnvDecay: 0x207, volEnvRelease: 0x209, volEnvSustain: 0x20a, volEnvDelay: 0x20b,
  volEnvHold: 0x20c, volEnvShutdown: 0x20d,
  modEnvAttack: 0x30a, modEnvDecay: 0x30b, modEnvRelease: 0x30d, modEnvSustain: 0x30e, modEnvDelay: 0x30f,
  modEnvHold: 0x310,
} as const;

/** Source 0x80 + n is MIDI controller n. DLS itself defines only those in `Source`. */
export const CONTROLLER_BASE = 0x80;

/** The sources, other than controllers, that are inputs of a modulator. They have the same names. */
export const INPUT_NAMES = [
  'none',
  'velocity',
  'key',
  'keyPressure',
  'channelPressure',
  'pitchWheel',
  'pitchWheelRange',
] as const;

/** The connection behind one voice parameter, whose value is `offset + factor * scale`. */
export interface Route {
  parameter: VoiceParameter;
  source: number;
  destination: number;
  factor: number;
  offset: number;
}

function route(parameter: VoiceParameter, destination: number, source = 0, factor = 1, offset = 0): Route {
  return { parameter, source, destination, factor, offset };
}

/** DLS scales a key by 1/128. */
export const KEY_RANGE = 128;

/** Times of envelopes and LFOs, which have the same name and unit in both models. */
// prettier-ignore
export const TIMES = [
  'modLfoDelay', 'vibLfoDelay', 'volEnvDelay', 'volEnvAttack', 'volEnvHold', 'volEnvDecay', 'volEnvRelease',
  'modEnvDelay', 'modEnvAttack', 'modEnvHold', 'modEnvDecay', 'modEnvRelease',
] as const;

/** The times that follow the key: from key 0 in DLS, and from key 60 in a voice. */
export const KEY_SCALED_TIMES = [
  ['volEnvHold', 'keyToVolEnvHold'],
  ['volEnvDecay', 'keyToVolEnvDecay'],
  ['modEnvHold', 'keyToModEnvHold'],
  ['modEnvDecay', 'keyToModEnvDecay'],
] as const;
export const CENTRE_KEY = 60;

/** The scale that means no time at all. */
export const ZERO_TIME = -32768;

export const ROUTES: readonly Route[] = [
  route('attenuation', Destination.gain, Source.none, -1),
  route('tune', Destination.pitch),
  route('pan', Destination.pan),
  route('chorusSend', Destination.chorus),
  route('reverbSend', Destination.reverb),
  route('filterCutoff', Destination.cutoff),
  route('filterQ', Destination.resonance),
  route('modLfoFrequency', Destination.modLfoFrequency),
  route('vibLfoFrequency', Destination.vibLfoFrequency),
  ...TIMES.map((time) => route(time, Destination[time])),
  // Sustain is a level in tenths of a percent in DLS, and a fall from the peak in a voice. EG1 spans 96 dB.
  route('volEnvSustain', Destination.volEnvSustain, Source.none, -0.96, 960),
  route('modEnvSustain', Destination.modEnvSustain, Source.none, -1, 1000),
  route('modLfoToPitch', Destination.pitch, Source.modLfo),
  route('modLfoToVolume', Destination.gain, Source.modLfo),
  route('modLfoToCutoff', Destination.cutoff, Source.modLfo),
  route('vibLfoToPitch', Destination.pitch, Source.vibLfo),
  route('modEnvToPitch', Destination.pitch, Source.modEnv),
  route('modEnvToCutoff', Destination.cutoff, Source.modEnv),
  route('scaleTuning', Destination.pitch, Source.key, 1 / KEY_RANGE),
  ...KEY_SCALED_TIMES.map(([time, scaling]) => route(scaling, Destination[time], Source.key, -1 / KEY_RANGE)),
];

const CURVES = ['linear', 'concave', 'convex', 'switch'] as const;

export type Shape = Omit<ModulatorSource, 'input'>;

/** The shape of an input from its six bits of a Level 2 transform. */
function shapeOf(bits: number): Shape {
  return { curve: CURVES.at(bits & 15) ?? 'linear', bipolar: (bits & 16) !== 0, inverted: (bits & 32) !== 0 };
}

function shapeBits({ curve, bipolar, inverted }: Shape): number {
  return CURVES.indexOf(curve) | (bipolar ? 16 : 0) | (inverted ? 32 : 0);
}

export function transformOf(source: Shape, control: Shape): number {
  return (shapeBits(source) << 10) | (shapeBits(control) << 4);
}

const LOUDNESS_SOURCES: readonly number[] = [Source.velocity, Source.volume, Source.expression];
const CENTRED_SOURCES: readonly number[] = [Source.pan, Source.pitchWheel, Source.modLfo, Source.vibLfo];

/**
 * The shapes of a connection's inputs. Level 1 states only a curve, and leaves the rest to the source: loudness falls
 * from its highest value, and pan and the LFOs are centred. Level 2 files often keep that spelling.
 */
export function shapesOf({ source, destination, transform }: Connection): { source: Shape; control: Shape } {
  const control = shapeOf(transform >> 4);
  if (transform >> 10 !== 0) return { source: shapeOf(transform >> 10), control };
  const inverted = destination === Destination.gain && LOUDNESS_SOURCES.includes(source);
  return { source: { curve: shapeOf(transform).curve, bipolar: CENTRED_SOURCES.includes(source), inverted }, control };
}

export const PLAIN: Shape = { curve: 'linear', bipolar: false, inverted: false };
export const CENTRED: Shape = { ...PLAIN, bipolar: true };
const FALLING_CONCAVE: Shape = { curve: 'concave', bipolar: false, inverted: true };

export function connection(source: number, destination: number, scale: number, shape: Shape = PLAIN): Connection {
  return { source, control: Source.none, destination, transform: transformOf(shape, PLAIN), scale };
}

const FIVE_HERTZ = -851.3;
const TEN_MILLISECONDS = -7972.6;

/** The connections of a voice with no articulation, where they differ from the defaults of a `SampledVoice`. */
export const DEFAULT_CONNECTIONS: readonly Connection[] = [
  connection(Source.none, Destination.modLfoFrequency, FIVE_HERTZ),
  connection(Source.none, Destination.modLfoDelay, TEN_MILLISECONDS),
  connection(Source.none, Destination.vibLfoFrequency, FIVE_HERTZ),
  connection(Source.none, Destination.vibLfoDelay, TEN_MILLISECONDS),
  ...LOUDNESS_SOURCES.map((source) => connection(source, Destination.gain, -960, FALLING_CONCAVE)),
  connection(Source.pan, Destination.pan, 508, CENTRED),
  connection(Source.reverb, Destination.reverb, 1000),
  connection(Source.chorus, Destination.chorus, 1000),
];

/** A connection replaces an earlier one with the same identity. */
export function identityOf({ source, control, destination }: Connection): string {
  return `${source} ${control} ${destination}`;
}

/** The name of a code in `Source` or `Destination`. */
export function nameIn(table: Readonly<Record<string, number>>, code: number): string {
  return Object.keys(table).find((name) => table[name] === code) ?? `0x${code.toString(16)}`;
}
