import type { SampledVoice, Wave } from '#formats';
import { CHIP_SAMPLE_RATE, fadeEnds, normalisedWave, renderChipNote, resampleSignal } from '#render';
import { bandwidthsOf } from '../samples/bandwidth.js';
import { inEightBits } from '../samples/eight-bits.js';
import { closeLoop, crossfade, selfSimilarity } from '../samples/loops.js';
import { flatten } from './levels.js';
import type { Detail } from './quality.js';
import type { RecordingPlan } from './recording-plan.js';
import { blendSeconds, type ChipVoice, loopLengths, SHORT_LOOP_SECONDS } from './voice-periods.js';

const PERIODIC_SIMILARITY = 0.99;
const LONGEST_PASSAGE_SECONDS = 0.1;
const FADE_SECONDS = 0.003;
export const GUARD_FRAMES = 4;
const LOWEST_RATE = 4000;
/** Players interpolate with straight lines, which is clean only well below half the rate. */
const OVERSAMPLING = 4;

/** A voice to record at one sounding key. */
export interface Take {
  voice: ChipVoice;
  key: number;
  plan: RecordingPlan;
  detail: Detail;
}

export interface Recording {
  wave: Wave;
  /** The amplitude at which the wave is as loud as the voice. */
  gain: number;
  loop?: SampledVoice['loop'];
}

export function rateFor(bandwidth: number, detail: Pick<Detail, 'voiceRate'>): number {
  return Math.round(Math.min(detail.voiceRate, Math.max(LOWEST_RATE, OVERSAMPLING * bandwidth)));
}

function flattenedNote({ voice, key, plan }: Take, seconds: number): Float32Array {
  const signal = renderChipNote(voice, { key, seconds, gate: Math.min(seconds, plan.gate) });
  flatten(signal, CHIP_SAMPLE_RATE, plan.envelope, plan.gate);
  return signal;
}

function rateOf(signal: Float32Array, detail: Detail): number {
  return rateFor(bandwidthsOf(signal, CHIP_SAMPLE_RATE)(detail.negligiblePower), detail);
}

function recordOnce(take: Take): Recording {
  const signal = flattenedNote(take, take.plan.seconds + FADE_SECONDS);
  const rate = rateOf(signal, take.detail);
  const samples = resampleSignal(signal, CHIP_SAMPLE_RATE, rate);
  fadeEnds(samples, 0, Math.ceil(FADE_SECONDS * rate));
  return normalisedWave(samples, rate);
}

function repeatsAfter(signal: Float32Array, seconds: number): boolean {
  const lag = Math.round(seconds * CHIP_SAMPLE_RATE);
  const twoTurns = resampleSignal(signal.subarray(0, 2 * lag + GUARD_FRAMES), CHIP_SAMPLE_RATE, lag / seconds);
  return selfSimilarity(twoTurns, 0, lag, lag) >= PERIODIC_SIMILARITY;
}

/** The start of the note, which then passes by whole turns of its sound into the time whose timbre the loop is to have. */
function withLaterTimbre(take: Take, period: number, tailSeconds: number): Float32Array {
  const { seconds, timbre = { seconds, gain: 1 } } = take.plan;
  const skipped = period * Math.round(Math.max(0, timbre.seconds - seconds - tailSeconds / 4) / period);
  const signal = flattenedNote(take, seconds + skipped + tailSeconds);
  const [skip, blend] = [skipped, Math.min(seconds / 2, LONGEST_PASSAGE_SECONDS)].map((each) =>
    Math.round(each * CHIP_SAMPLE_RATE),
  );
  const from = Math.round(seconds * CHIP_SAMPLE_RATE) - blend;
  const later = signal.slice(from + skip);
  for (let at = 0; at < later.length; at++) later[at] *= timbre.gain;
  crossfade(signal.subarray(from, from + blend), later);
  signal.set(later.subarray(blend), from + blend);
  return signal.subarray(0, signal.length - skip);
}

function recordLooped(take: Take): Recording {
  const { voice, key, plan, detail } = take;
  const { short, long } = loopLengths(voice, key, Math.min(detail.attackSeconds, plan.loopedSeconds ?? 0));
  const signal = withLaterTimbre(take, short, Math.max(2 * short, long + blendSeconds(long)) + SHORT_LOOP_SECONDS);
  const loopSeconds = repeatsAfter(signal.subarray(Math.round(plan.seconds * CHIP_SAMPLE_RATE)), short) ? short : long;
  // The rate is bent so that a whole number of periods is a whole number of samples.
  const length = Math.floor(loopSeconds * rateOf(signal, detail));
  const rate = length / loopSeconds;
  // What is blended into the loop must have settled too.
  const blend = Math.min(length, Math.ceil(blendSeconds(loopSeconds) * rate));
  const start = Math.ceil(plan.seconds * rate) + blend;
  const samples = resampleSignal(signal, CHIP_SAMPLE_RATE, rate).subarray(0, start + length + GUARD_FRAMES);
  closeLoop(samples, start, length, blend);
  return { ...normalisedWave(samples, rate), loop: { start, end: start + length, untilRelease: false } };
}

/** Plays the voice on our chip engine, and makes a wave of it. */
export function record(take: Take): Recording {
  const recording = take.plan.loopedSeconds === undefined ? recordOnce(take) : recordLooped(take);
  return take.detail.eightBits ? { ...recording, wave: inEightBits(recording.wave) } : recording;
}
