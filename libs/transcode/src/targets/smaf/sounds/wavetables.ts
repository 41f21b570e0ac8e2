import type { SampledVoice, WavetableVoice } from '#formats';
import { renderChipNote, resampleSignal } from '#render';
import { chipEnvelope, releaseEnvelope } from './envelopes.js';
import { longestNoteSeconds, parameterOf, type Probe, PROBE_RATE, secondsOf } from './probe.js';
import { eightBit, energyOf, fadedAt, peakOf, signalsOf, waveOf } from './signals.js';
import type { Sound } from './usage.js';

/** A wavetable voice plays between these rates, and counts frames in 16 bits. */
export const PLAYBACK_RATES = { lowest: 1500, highest: 48000 } as const;
const MAX_FRAMES = 0xff00;
const ROOT_KEY = 60;
const HEADROOM = 0.95;
const CENTRE_PAN = 15;
const MADE_LOOP_SECONDS = 0.04;
/** What the resampler needs to see after a loop, to filter its end as it will be heard. */
const LOOP_MARGIN_FRAMES = 512;
/** ADPCM takes a few frames to catch up with a wave, and those must not be in the loop. */
const LEAD_IN_FRAMES = 24;

/** The highest playback rate at a sound's middle key, and the most seconds of its wave. */
export interface Quality {
  rate: number;
  seconds: number;
  /** 4 is ADPCM. */
  bits: 4 | 8;
}

/** A sampled sound, ready to be made into a wavetable voice at any quality. */
export interface Source {
  sound: Sound;
  voice: SampledVoice;
  probe: Probe;
  /** What is played: the recording, or the voice's own samples. */
  signal: Float32Array;
  /** Frames of `signal` a second at the probe's key. */
  rate: number;
  loop?: { start: number; end: number };
}

export async function sourceOf(sound: Sound, voice: SampledVoice, probe: Probe): Promise<Source> {
  if (sound.isRecording) return { sound, voice, probe, signal: probe.signal, rate: PROBE_RATE };
  const { signals, rate: sampleRate } = await signalsOf(voice.wave, 1);
  const start = voice.start ?? 0;
  const cents =
    ((voice.fixedKey ?? probe.key) - voice.rootKey) * parameterOf(voice, 'scaleTuning') + parameterOf(voice, 'tune');
  const rate = sampleRate * 2 ** (cents / 1200);
  const whole = signals[0].subarray(start, voice.end);
  const loop = voice.loop && {
    start: Math.max(0, voice.loop.start - start),
    end: Math.min(whole.length, voice.loop.end - start),
  };
  if (loop && loop.end > loop.start) return { sound, voice, probe, signal: whole.subarray(0, loop.end), rate, loop };
  const heardSeconds = longestNoteSeconds(sound) + secondsOf(parameterOf(voice, 'volEnvRelease')) / 2;
  return { sound, voice, probe, signal: whole.subarray(0, Math.ceil(2 * heardSeconds * rate)), rate };
}

function isFixedPitch({ sound, voice }: Source): boolean {
  return sound.isRecording || voice.fixedKey !== undefined || parameterOf(voice, 'scaleTuning') === 0;
}

/** New frames for each old one, and how many old ones are kept. The highest key played and key 60 must stay in range. */
function planFor(source: Source, quality: Quality): { ratio: number; frames: number } {
  const { sound, probe, signal, rate } = source;
  const top = isFixedPitch(source)
    ? probe.key
    : sound.notes.reduce((highest, { key }) => Math.max(highest, key), ROOT_KEY);
  const ratio = Math.min(
    1,
    quality.rate / rate,
    (0.98 * PLAYBACK_RATES.highest) / (rate * 2 ** ((top - probe.key) / 12)),
  );
  return { ratio, frames: Math.floor(Math.min(signal.length, quality.seconds * rate, MAX_FRAMES / ratio)) };
}

/** The most bytes that a quality gives, without making them. */
export function waveBytesAt(source: Source, quality: Quality): number {
  const { ratio, frames } = planFor(source, quality);
  return Math.ceil(((frames * ratio + LEAD_IN_FRAMES + 2) * quality.bits) / 8);
}

/** The length near `MADE_LOOP_SECONDS` at which the end of a signal best repeats. */
function bestLoopLength(signal: Float32Array, rate: number): number {
  const longest = Math.floor(Math.min(MADE_LOOP_SECONDS * rate, signal.length / 2));
  const window = Math.min(longest, 512);
  let [best, least] = [longest, Infinity];
  for (let length = longest; length > longest / 2; length--) {
    let difference = 0;
    for (let at = signal.length - window; at < signal.length; at++)
      difference += (signal[at] - signal[at - length]) ** 2;
    if (difference < least) [best, least] = [length, difference];
  }
  return best;
}

/** Cuts a pitched wave short and loops its new end. What the rest would have faded is left to the envelope. */
function shortened(
  { signal, rate, loop }: Source,
  frames: number,
): Required<Pick<Source, 'signal' | 'loop'>> & { fadeRate: number } {
  const kept = signal.slice(0, frames);
  const length = bestLoopLength(kept, rate);
  for (let at = frames - length; at < frames; at++) {
    kept[at] += ((signal[at - length] - signal[at]) * (at - frames + length + 1)) / length;
  }
  const later = Math.min(signal.length, frames + Math.floor(rate / 2));
  const [before, after] = [frames, later].map((end) => energyOf(signal.subarray(end - length, end)) + 1e-9);
  const fadeRate = Math.max(0, (10 * Math.log10(before / after) * rate) / Math.max(later - frames, rate / 10));
  // A wave that looped held its level in the end, so it must not fade away now.
  return { signal: kept, loop: { start: frames - length, end: frames }, fadeRate: loop ? 0 : fadeRate };
}

/** Resamples so that the loop is a whole number of frames, which keeps its pitch. */
function resampleLooped(
  signal: Float32Array,
  loop: NonNullable<Source['loop']>,
  wanted: number,
): { samples: Float32Array; loopStart: number; ratio: number } {
  const length = loop.end - loop.start;
  const newLength = Math.max(2, Math.floor(length * wanted));
  const ratio = newLength / length;
  const unrolled = Float32Array.from({ length: loop.end + Math.ceil(LOOP_MARGIN_FRAMES / ratio) }, (_, at) =>
    at < loop.end ? signal[at] : signal[loop.start + ((at - loop.start) % length)],
  );
  const loopStart = Math.max(LEAD_IN_FRAMES, Math.ceil(loop.start * ratio));
  return { samples: resampleSignal(unrolled, length, newLength).subarray(0, loopStart + newLength), loopStart, ratio };
}

function shapeWave(
  source: Source,
  quality: Quality,
): { samples: Float32Array; loopStart: number; ratio: number; fadeRate: number } {
  const { ratio, frames } = planFor(source, quality);
  const isCut = frames < source.signal.length;
  const {
    signal,
    loop,
    fadeRate = 0,
  } = isCut && !source.sound.isRecording && frames > 16
    ? shortened(source, frames)
    : { signal: fadedAt(source.signal, frames), loop: isCut ? undefined : source.loop };
  if (loop) return { ...resampleLooped(signal, loop, ratio), fadeRate };
  const samples = resampleSignal(signal, 1, ratio);
  return { samples, loopStart: samples.length, ratio, fadeRate };
}

/** A sampled sound as a wavetable voice at full level, and the gain that would make it as loud as it was. */
export function wavetableOf(source: Source, quality: Quality): { voice: WavetableVoice; gain: number } {
  const { sound, probe } = source;
  const { samples, loopStart, ratio, fadeRate } = shapeWave(source, quality);
  const fixedPitch = isFixedPitch(source);
  const rate = Math.round(source.rate * ratio * (fixedPitch ? 1 : 2 ** ((ROOT_KEY - probe.key) / 12)));
  const pan = Math.round(probe.pan * 2 * CENTRE_PAN);
  const scale = HEADROOM / (peakOf(samples) || 1);
  const wave = waveOf([samples], Math.max(1, rate), scale);
  const voice: WavetableVoice = {
    kind: 'wavetable',
    rate,
    fixedPitch,
    lfo: 2,
    pan,
    panEnabled: Math.abs(pan - CENTRE_PAN) > 1,
    envelope: sound.isRecording ? releaseEnvelope(source.voice) : chipEnvelope(source.voice, probe.key, fadeRate),
    loopStart,
    end: samples.length,
    source: { wave: quality.bits === 8 ? eightBit(wave) : wave },
  };
  if (sound.isRecording) return { voice, gain: 1 / scale };
  const played = renderChipNote(voice, { key: probe.key, seconds: probe.gateSeconds, rate: PROBE_RATE });
  return { voice, gain: Math.sqrt(energyOf(probe.signal.subarray(0, played.length)) / (energyOf(played) || Infinity)) };
}
