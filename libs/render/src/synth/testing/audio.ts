import { keyZone, pcmWave } from '#formats';
import { Synthesizer } from '../synthesizer.js';

export const RATE = 44100;

/** Everything that a synthesizer gives; dry unless the options say otherwise. */
export async function play(song, options = {}, kernel = undefined) {
  const synthesizer = await Synthesizer.create(song, { sampleRate: RATE, effects: false, ...options }, kernel);
  const [left, right] = [new Float32Array(synthesizer.maxFrames), new Float32Array(synthesizer.maxFrames)];
  let frames = 0;
  for (let block; (block = synthesizer.render()); frames += block.left.length) {
    left.set(block.left, frames);
    right.set(block.right, frames);
  }
  return { left: left.subarray(0, frames), right: right.subarray(0, frames), synthesizer };
}

export function between(samples, fromMs, toMs, rate = RATE) {
  return samples.subarray(Math.round((fromMs * rate) / 1000), Math.round((toMs * rate) / 1000));
}

export function decibels(amplitude) {
  return 20 * Math.log10(amplitude);
}

export function rms(samples) {
  let sum = 0;
  for (let frame = 0; frame < samples.length; frame++) sum += samples[frame] * samples[frame];
  return samples.length > 0 ? Math.sqrt(sum / samples.length) : 0;
}

export function hertzOf(key) {
  return 440 * 2 ** ((key - 69) / 12);
}

/** The pitch of a single tone as a fractional key, from its upward zero crossings. */
export function pitchOf(samples, rate = RATE) {
  const crossings = [];
  for (let frame = 1; frame < samples.length; frame++) {
    const [before, after] = [samples[frame - 1], samples[frame]];
    if (before < 0 && after >= 0) crossings.push(frame - after / (after - before));
  }
  return 69 + 12 * Math.log2((rate * (crossings.length - 1)) / (crossings.at(-1) - crossings[0]) / 440);
}

/** The amplitude of the sine at a key's pitch, through a Hann window. */
export function amplitudeAt(samples, key, rate = RATE) {
  const { sin, cos, PI } = Math;
  const step = (2 * PI * hertzOf(key)) / rate;
  let [real, imaginary] = [0, 0];
  for (let frame = 0; frame < samples.length; frame++) {
    const windowed = samples[frame] * (1 - cos((2 * PI * frame) / samples.length));
    real += windowed * cos(step * frame);
    imaginary += windowed * sin(step * frame);
  }
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

/** Those of `keys` that can be heard. */
export function keysHeard(samples, keys) {
  return keys.filter((key) => amplitudeAt(samples, key) > 0.01);
}

/** How far below `reference` the difference between the two is, in decibels. */
export function agreement(samples, reference) {
  return decibels(rms(reference) / rms(reference.map((sample, frame) => sample - samples[frame])));
}

/** Ten cycles of a full-scale sine at 440 Hz. */
export const SINE = pcmWave(
  Int16Array.from({ length: 500 }, (_, frame) => Math.round(32767 * Math.sin((2 * Math.PI * frame) / 50))),
  22000,
);

export function source(input, { curve = 'linear', bipolar = false, inverted = false } = {}) {
  return { input, curve, bipolar, inverted };
}

export function modulator(from, destination, amount) {
  return { source: from, control: source('none'), destination, amount };
}

/** The defaults that SoundFont and DLS agree on. */
const MODULATORS = [
  ...['velocity', 7, 11].map((input) =>
    modulator(source(input, { curve: 'concave', inverted: true }), 'attenuation', 960),
  ),
  modulator(source(10, { bipolar: true }), 'pan', 508),
  modulator(source(1), 'vibLfoToPitch', 50),
  modulator(source('channelPressure'), 'vibLfoToPitch', 50),
  modulator(source(91), 'reverbSend', 1000),
  modulator(source(93), 'chorusSend', 1000),
];

/** A looped sine that key 69 plays at 440 Hz. `modulators` add to the usual ones. */
export function sineVoice(parameters = {}, { modulators = [], ...fields } = {}) {
  return {
    kind: 'sampled',
    wave: SINE,
    loop: { start: 100, end: 500, untilRelease: false },
    rootKey: 69,
    exclusiveGroup: 0,
    parameters,
    modulators: [...MODULATORS, ...modulators],
    ...fields,
  };
}

export function instrumentOf(voice = sineVoice(), role = 'melodic') {
  return { role, program: 0, zones: [keyZone(voice)] };
}

export function preset(program, voice, { drums = false, bankMsb = 0, bankLsb = 0 } = {}) {
  return { name: '', program, drums, bankMsb, bankLsb, zones: [keyZone(voice)] };
}
