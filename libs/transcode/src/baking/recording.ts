import type { FmVoice, SampledVoice, Wave, WavetableVoice } from '#formats';
import {
  CHIP_SAMPLE_RATE,
  chipOscillatorsOf,
  fadeEnds,
  filterSettledSeconds,
  LFO_RATES,
  normalisedWave,
  renderChipNote,
  resampleSignal,
} from '#render';
import { bandwidthOf } from '../samples/bandwidth.js';
import { envelopeAt } from './levels.js';
import type { Quality } from './quality.js';
import { planRecording, type RecordingPlan } from './recording-plan.js';
import { closeLoop, selfSimilarity } from '../samples/loops.js';

export type ChipVoice = FmVoice | WavetableVoice;

const SHORT_LOOP_SECONDS = 0.02;
/** Noise needs a loop this long not to be heard as a pitch. */
const NOISE_LOOP_SECONDS = 0.25;
const NOISY_FEEDBACK = 6;
const PERIODIC_SIMILARITY = 0.99;
const FADE_SECONDS = 0.003;
const GUARD_FRAMES = 4;
const LOWEST_RATE = 4000;
/** Players interpolate with straight lines, which is clean only well below half the rate. */
const OVERSAMPLING = 4;
/** The start of a slow attack and the end of a release are too faint to be divided by the envelope. */
const LEAST_ENVELOPE = 1e-3;

/** A voice to record at one sounding key. */
export interface Take {
  voice: ChipVoice;
  key: number;
  plan: RecordingPlan;
}

export interface Recording {
  wave: Wave;
  /** The amplitude at which the wave is as loud as the voice. */
  gain: number;
  loop?: SampledVoice['loop'];
}

function undetuned(voice: ChipVoice): ChipVoice {
  return voice.kind === 'fm' ? { ...voice, operators: voice.operators.map((each) => ({ ...each, dt: 0 })) } : voice;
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

function beatOf(voice: ChipVoice, key: number): number {
  const plain = chipOscillatorsOf(undetuned(voice), key);
  const oscillators = chipOscillatorsOf(voice, key);
  const ratios = oscillators.flatMap(({ frequency, level }, index) =>
    level > 0.005 ? [frequency / plain[index].frequency] : [],
  );
  return ratios.length > 1
    ? (Math.max(...ratios) - Math.min(...ratios)) * Math.max(...plain.map(({ frequency }) => frequency))
    : 0;
}

/** Undefined for a voice that makes no sound. */
export function planTake(voice: ChipVoice, key: number, gates: readonly number[], quality: Quality): Take | undefined {
  const span = voice.kind === 'wavetable' ? spanOf(voice) : undefined;
  const wave = span && { seconds: span.end / pitchOf(voice, key), loops: span.loop > 0 };
  if (wave && !(wave.seconds > 0 && wave.seconds < Infinity)) return undefined;
  const sweepSeconds = voice.filter ? filterSettledSeconds(voice.filter) : 0;
  const limits = { gates, sweepSeconds, attackSeconds: quality.attackSeconds, wave, beat: beatOf(voice, key) };
  const plan = planRecording(chipOscillatorsOf(voice, key), limits);
  return plan && { voice, key, plan };
}

/** The length that a loop of a steady sound wants, and of a noisy one. A tremolo needs a whole turn. */
function loopLengths({ voice, plan }: Take, quality: Quality): { steady: number; noisy: number } {
  const longest = Math.min(quality.attackSeconds, plan.loopedSeconds ?? 0);
  const tremolo = voice.kind === 'fm' && voice.operators.some(({ eam }) => eam) ? 1 / LFO_RATES[voice.lfo] : 0;
  const steady = Math.max(SHORT_LOOP_SECONDS, tremolo <= quality.attackSeconds ? Math.min(tremolo, longest) : 0);
  return { steady, noisy: Math.max(steady, Math.min(NOISE_LOOP_SECONDS, longest)) };
}

function blendSeconds(loopSeconds: number): number {
  return Math.max(SHORT_LOOP_SECONDS, loopSeconds / 4);
}

/** About how many samples the recording will have at most. */
export function estimateFrames(take: Take, quality: Quality): number {
  const { voice, plan } = take;
  const { steady, noisy } = loopLengths(take, quality);
  const mayBeNoisy = voice.kind === 'fm' && voice.operators.some(({ fb, dt }) => fb >= NOISY_FEEDBACK || dt % 4 !== 0);
  const loop = mayBeNoisy ? noisy : steady;
  return quality.voiceRate * (plan.seconds + blendSeconds(loop) + loop);
}

function rateFor(signal: Float32Array, quality: Quality): number {
  const needed = OVERSAMPLING * bandwidthOf(signal, CHIP_SAMPLE_RATE);
  return Math.round(Math.min(quality.voiceRate, Math.max(LOWEST_RATE, needed)));
}

/** The note divided by the envelope that the synthesizer will multiply it by. */
function flattenedNote({ voice, key, plan }: Take, seconds: number, { outputRate }: Quality): Float32Array {
  const played = renderChipNote(voice, { key, seconds, gate: Math.min(seconds, plan.gate) });
  const bandRate = Math.min(outputRate, CHIP_SAMPLE_RATE);
  const signal = resampleSignal(resampleSignal(played, CHIP_SAMPLE_RATE, bandRate), bandRate, CHIP_SAMPLE_RATE);
  const step = 16;
  for (let start = 0; start < signal.length; start += step) {
    const level = Math.max(LEAST_ENVELOPE, envelopeAt(plan.envelope, (start + step / 2) / CHIP_SAMPLE_RATE, plan.gate));
    for (let at = start; at < Math.min(signal.length, start + step); at++) signal[at] /= level;
  }
  return signal;
}

function recordOnce(take: Take, quality: Quality): Recording {
  const signal = flattenedNote(take, take.plan.seconds + FADE_SECONDS, quality);
  const rate = rateFor(signal, quality);
  const samples = resampleSignal(signal, CHIP_SAMPLE_RATE, rate);
  fadeEnds(samples, 0, Math.ceil(FADE_SECONDS * rate));
  return normalisedWave(samples, rate);
}

function repeatsAfter(signal: Float32Array, seconds: number): boolean {
  const lag = Math.round(seconds * CHIP_SAMPLE_RATE);
  const twoTurns = resampleSignal(signal.subarray(0, 2 * lag + GUARD_FRAMES), CHIP_SAMPLE_RATE, lag / seconds);
  return selfSimilarity(twoTurns, 0, lag, lag) >= PERIODIC_SIMILARITY;
}

function recordLooped(take: Take, quality: Quality): Recording {
  const { voice, key, plan } = take;
  const period = periodOf(voice, key);
  const inPeriods = (seconds: number): number => period * Math.max(1, Math.round(seconds / period));
  const { steady, noisy } = loopLengths(take, quality);
  const [short, long] = [inPeriods(steady), inPeriods(noisy)];
  const signal = flattenedNote(
    take,
    plan.seconds + Math.max(2 * short, long + blendSeconds(long)) + SHORT_LOOP_SECONDS,
    quality,
  );
  const loopSeconds = repeatsAfter(signal.subarray(Math.round(plan.seconds * CHIP_SAMPLE_RATE)), short) ? short : long;
  // The rate is bent so that a whole number of periods is a whole number of samples.
  const length = Math.floor(loopSeconds * rateFor(signal, quality));
  const rate = length / loopSeconds;
  // What is blended into the loop must have settled too.
  const blend = Math.min(length, Math.ceil(blendSeconds(loopSeconds) * rate));
  const start = Math.ceil(plan.seconds * rate) + blend;
  const samples = resampleSignal(signal, CHIP_SAMPLE_RATE, rate).subarray(0, start + length + GUARD_FRAMES);
  closeLoop(samples, start, length, blend);
  return { ...normalisedWave(samples, rate), loop: { start, end: start + length, untilRelease: false } };
}

/** Plays the voice on our chip engine, and makes a wave of it. */
export function record(take: Take, quality: Quality): Recording {
  return take.plan.loopedSeconds === undefined ? recordOnce(take, quality) : recordLooped(take, quality);
}
