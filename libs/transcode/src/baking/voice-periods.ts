import type { FmVoice, WavetableVoice } from '#formats';
import { chipOscillatorsOf, LFO_RATES } from '#render';

export type ChipVoice = FmVoice | WavetableVoice;

export const SHORT_LOOP_SECONDS = 0.02;
/** Noise needs a loop this long not to be heard as a pitch. */
const NOISE_LOOP_SECONDS = 0.25;

function undetuned(voice: ChipVoice): ChipVoice {
  if (voice.kind !== 'fm' || voice.operators.every(({ dt }) => dt === 0)) return voice;
  return { ...voice, operators: voice.operators.map((each) => (each.dt === 0 ? each : { ...each, dt: 0 })) };
}

/** A frequency that is proportional to the pitch of a voice, with all the chip's folding and limits. */
export function pitchOf(voice: ChipVoice, key: number): number {
  return chipOscillatorsOf(undetuned(voice), key)[0].frequency;
}

/** The frames that a wavetable voice plays once, and those that it then repeats. */
export function spanOf({ source, loopStart, end }: WavetableVoice): { end: number; loop: number } {
  const frames = 'wave' in source ? source.wave.frames : 0;
  return end > 0
    ? { end: Math.min(end, frames), loop: Math.max(0, Math.min(end, frames) - loopStart) }
    : { end: frames, loop: 0 };
}

/** Seconds after which all the voice's oscillators are in phase again. */
function periodOf(voice: ChipVoice, key: number): number {
  if (voice.kind === 'wavetable') return spanOf(voice).loop / pitchOf(voice, key);
  const frequencies = chipOscillatorsOf(undetuned(voice), key).map(({ frequency }) => frequency);
  const common = frequencies.reduce(function divisor(a: number, b: number): number {
    return b < 0.01 ? a : divisor(b, Math.abs(a - b * Math.round(a / b)));
  });
  // Detune moves the whole sound with its loudest carrier.
  const oscillators = chipOscillatorsOf(voice, key);
  const loudest = oscillators.reduce(
    (best, each, index) => (each.carrier && each.level >= oscillators[best].level ? index : best),
    oscillators.findIndex(({ carrier }) => carrier),
  );
  return frequencies[loudest] / oscillators[loudest].frequency / common;
}

/** The fastest beat between detuned operators, in Hz. */
export function beatOf(voice: ChipVoice, key: number): number {
  const plain = chipOscillatorsOf(undetuned(voice), key);
  const oscillators = chipOscillatorsOf(voice, key);
  const ratios = oscillators.flatMap(({ frequency, level }, index) =>
    level > 0.005 ? [frequency / plain[index].frequency] : [],
  );
  return ratios.length > 1
    ? (Math.max(...ratios) - Math.min(...ratios)) * Math.max(...plain.map(({ frequency }) => frequency))
    : 0;
}

/** The length that a loop of a steady sound wants, and of a noisy one. A tremolo needs a whole turn. */
export function loopLengths(voice: ChipVoice, key: number, longest: number): { short: number; long: number } {
  const turn = voice.kind === 'fm' && voice.operators.some(({ eam }) => eam) ? 1 / LFO_RATES[voice.lfo] : 0;
  const steady = Math.max(SHORT_LOOP_SECONDS, turn <= longest ? turn : 0);
  const noisy = Math.max(steady, Math.min(NOISE_LOOP_SECONDS, longest));
  // A wave's own loop may be too long to keep, and is then heard as noise, not as a pitch.
  const own = periodOf(voice, key);
  const period = own > Math.max(noisy, 3 * SHORT_LOOP_SECONDS) && voice.kind === 'wavetable' ? noisy : own;
  const inPeriods = (seconds: number): number => period * Math.max(1, Math.round(seconds / period));
  return { short: inPeriods(steady), long: inPeriods(noisy) };
}

export function blendSeconds(loopSeconds: number): number {
  return Math.max(SHORT_LOOP_SECONDS, loopSeconds / 4);
}
