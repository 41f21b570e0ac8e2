import { mixedToMono, type SampledVoice, type Wave, WAVETABLE_RATES, type WavetableVoice } from '#formats';
import { decodeWave, energyOf, fadeEnds, peakOf, renderChipNote, resampleSignal, signalsOf, waveOf } from '#render';
import { bestLoopLength, closeLoop, resampleLooped } from '../../../samples/loops.js';
import { chipEnvelope, releaseEnvelope } from './envelopes.js';
import { longestNoteSeconds, parameterOf, type Probe, PROBE_RATE, secondsOf } from './probe.js';
import type { Sound } from './usage.js';

/** A wavetable voice counts frames in 16 bits. */
const MAX_FRAMES = 0xff00;
const ROOT_KEY = 60;
const HEADROOM = 0.95;
const CENTRE_PAN = 15;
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
  const wave = mixedToMono(await decodeWave(voice.wave));
  const start = voice.start ?? 0;
  const cents =
    ((voice.fixedKey ?? probe.key) - voice.rootKey) * parameterOf(voice, 'scaleTuning') + parameterOf(voice, 'tune');
  const rate = wave.sampleRate * 2 ** (cents / 1200);
  const whole = signalsOf(wave)[0].subarray(start, voice.end);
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
    (0.98 * WAVETABLE_RATES.highest) / (rate * 2 ** ((top - probe.key) / 12)),
  );
  return { ratio, frames: Math.floor(Math.min(signal.length, quality.seconds * rate, MAX_FRAMES / ratio)) };
}

/** The most bytes that a quality gives, without making them. */
export function waveBytesAt(source: Source, quality: Quality): number {
  const { ratio, frames } = planFor(source, quality);
  return Math.ceil(((frames * ratio + LEAD_IN_FRAMES + 2) * quality.bits) / 8);
}

/** Cuts a pitched wave short and loops its new end. What the rest would have faded is left to the envelope. */
function shortened(
  { signal, rate, loop }: Source,
  frames: number,
): Required<Pick<Source, 'signal' | 'loop'>> & { fadeRate: number } {
  const kept = signal.slice(0, frames);
  const length = bestLoopLength(kept, rate);
  closeLoop(kept, frames - length, length, length);
  const later = Math.min(signal.length, frames + Math.floor(rate / 2));
  const [before, after] = [frames, later].map((end) => energyOf(signal.subarray(end - length, end)) + 1e-9);
  const fadeRate = Math.max(0, (10 * Math.log10(before / after) * rate) / Math.max(later - frames, rate / 10));
  // A wave that looped held its level in the end, so it must not fade away now.
  return { signal: kept, loop: { start: frames - length, end: frames }, fadeRate: loop ? 0 : fadeRate };
}

/** A wave rounded to eight bits, which the writer then stores as they are. It needs a little headroom. */
function eightBit(wave: Wave): Wave {
  if (wave.data.coding !== 'pcm') return wave;
  return {
    ...wave,
    data: { coding: 'pcm', samples: wave.data.samples.map((sample) => Math.round(sample / 256) * 256) },
  };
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
    : { signal: source.signal.slice(0, frames), loop: isCut ? undefined : source.loop };
  if (isCut && !loop) fadeEnds(signal, 0, Math.floor(frames / 2));
  if (loop) return { ...resampleLooped(signal, loop, ratio, LEAD_IN_FRAMES), fadeRate };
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
