import { keyZone, pcmWave } from '#formats';
import { songOf } from '../../../../../test/support/songs.js';
import { play } from '../../synth/testing/audio.js';
import { YamahaChip } from '../yamaha-chip.js';

export const RATE = 48000;

/** At full level from key-on to key-off. */
export function envelope(fields = {}) {
  return {
    ar: 15,
    dr: 0,
    sr: 0,
    rr: 15,
    sl: 0,
    tl: 0,
    xof: false,
    sus: false,
    eam: false,
    dam: 0,
    evb: false,
    dvb: 0,
    ...fields,
  };
}

export function operator(fields = {}) {
  return { ...envelope(), ksr: false, ksl: 0, mult: 1, dt: 0, ws: 0, fb: 0, ...fields };
}

export const OFF = { ar: 0 };

export function fmVoice(algorithm, operators, fields = {}) {
  return {
    kind: 'fm',
    algorithm,
    bo: 1,
    lfo: 0,
    pan: 15,
    panEnabled: false,
    operators: operators.map(operator),
    ...fields,
  };
}

/** One operator alone. */
export function sine(settings = {}, fields = {}) {
  return fmVoice(1, [settings, OFF], fields);
}

/** Wide open, until `fields` say otherwise. */
export function filter(fields = {}) {
  const envelope = { cutoffs: Array(5).fill(8184), rates: [0, 0, 0, 0] };
  return { resonance: 16, ...envelope, followsKey: false, noise: false, undecoded: Array(10).fill(0), ...fields };
}

export function sineWave(hertz, rate, frames) {
  const sample = (_, frame) => Math.round(32767 * Math.sin((2 * Math.PI * hertz * frame) / rate));
  return pcmWave(Int16Array.from({ length: frames }, sample), rate);
}

/** A looped sine that key 60 plays at 440 Hz. */
export function wavetableVoice(fields = {}) {
  const source = { wave: sineWave(440, 8800, 100) };
  const common = { kind: 'wavetable', lfo: 0, pan: 15, panEnabled: false };
  return { ...common, rate: 8800, fixedPitch: false, envelope: envelope(), loopStart: 40, end: 100, source, ...fields };
}

export function instrumentWith(voice, fields = {}) {
  return { role: 'melodic', program: 0, zones: [keyZone(voice)], ...fields };
}

/** A song for the MA-2, whose master volume starts at full, unless `fields` name another device. */
export function chipSong(events, voice = sine(), fields = {}) {
  return songOf(events, { device: 'ma2', instruments: [instrumentWith(voice)], ...fields });
}

export function playOnChip(song, options = {}, createFmKernel = undefined) {
  return play(song, { sampleRate: RATE, chip: new YamahaChip(song, RATE, createFmKernel), ...options });
}

export function span(samples, fromMs, toMs) {
  return samples.subarray(Math.round((fromMs * RATE) / 1000), Math.round((toMs * RATE) / 1000));
}

export function keyOf(hertz) {
  return 69 + 12 * Math.log2(hertz / 440);
}

export function peakOf(samples) {
  let peak = 0;
  for (let frame = 0; frame < samples.length; frame++) peak = Math.max(peak, Math.abs(samples[frame]));
  return peak;
}
