import type { SampledVoice } from '#formats';
import { Parameter as P } from './articulation.js';
import type { VoiceKernel } from './voice-kernel.js';

/** A SoundFont's shortest time, a millisecond. As a delay or a hold it stands for none. */
const SHORTEST_TIME = -12000;
const LONGEST_TIME = 8000;
/** Falls are no faster than this, or they would click. */
const FASTEST_FALL = -7200;
/** With no resonance, a filter from here up has no effect (SoundFont 2.04 section 8.1.3). */
const OPEN_CUTOFF = 13500;
/** The frequency of 0 absolute cents. */
const KEY_0_HZ = 440 * 2 ** (-69 / 12);
const OCTAVES_PER_CENTIBEL = Math.log2(10) / 200;
/** What a volume of 0 comes to. */
const SILENT_ATTENUATION = 960;
const MAX_DEPTH = 12000;

function clamp(value: number, low: number, high: number): number {
  return value > low ? (value < high ? value : high) : low;
}

function octavesOf(cents: number): number {
  return clamp(cents, -MAX_DEPTH, MAX_DEPTH) / 1200;
}

/** `2 ** x`, by a route that V8 takes several times faster. */
function exp2(x: number): number {
  return Math.exp(x * Math.LN2);
}

/** Whether the filter does anything, with these values of the parameters. */
export function needsFilter(values: Float64Array): boolean {
  const lowest = values[P.filterCutoff] - Math.abs(values[P.modLfoToCutoff]) + Math.min(0, values[P.modEnvToCutoff]);
  return lowest < OPEN_CUTOFF || values[P.filterQ] > 0;
}

/** Turns a voice's parameters from SoundFont units into the kernel's, and holds them to their ranges. */
export class VoiceProgrammer {
  constructor(
    private readonly kernel: VoiceKernel,
    private readonly sampleRate: number,
    private readonly sends: boolean,
  ) {}

  /** A time as frames, in whole vectors of four. */
  framesIn(seconds: number): number {
    return 4 * Math.round((seconds * this.sampleRate) / 4);
  }

  /** Gives whether the wave loops. */
  startWave(slot: number, voice: SampledVoice, wave: number, frames: number): boolean {
    const { start = 0, end = frames, loop } = voice;
    const last = clamp(end < 0 ? frames + end : end, 0, frames);
    const first = clamp(start, 0, last);
    const loopEnd = clamp(loop?.end ?? 0, 0, frames);
    const loopStart = clamp(loop?.start ?? 0, 0, loopEnd);
    if (loop && loopEnd > loopStart && loopEnd > first) {
      this.kernel.startVoice(slot, wave, first, last, loopStart, loopEnd, loop.untilRelease);
      return true;
    }
    this.kernel.startVoice(slot, wave, first, last, 0, 0, false);
    return false;
  }

  setEnvelopes(slot: number, values: Float64Array, key: number, convexModAttack: boolean): void {
    const belowMiddleC = 60 - key;
    this.kernel.setVolumeEnvelope(
      slot,
      this.wait(values[P.volEnvDelay]),
      this.framesIn(exp2(Math.min(values[P.volEnvAttack], LONGEST_TIME) / 1200)),
      this.wait(values[P.volEnvHold] + values[P.keyToVolEnvHold] * belowMiddleC),
      this.fall(values[P.volEnvDecay] + values[P.keyToVolEnvDecay] * belowMiddleC, SHORTEST_TIME),
      1 - clamp(values[P.volEnvSustain] / 960, 0, 1),
      this.fall(values[P.volEnvRelease], FASTEST_FALL),
    );
    this.kernel.setModEnvelope(
      slot,
      this.wait(values[P.modEnvDelay]),
      this.wait(values[P.modEnvAttack]),
      this.wait(values[P.modEnvHold] + values[P.keyToModEnvHold] * belowMiddleC),
      this.fall(values[P.modEnvDecay] + values[P.keyToModEnvDecay] * belowMiddleC, SHORTEST_TIME),
      1 - clamp(values[P.modEnvSustain] / 1000, 0, 1),
      this.fall(values[P.modEnvRelease], SHORTEST_TIME),
      convexModAttack,
    );
  }

  setLfos(slot: number, values: Float64Array): void {
    this.kernel.setLfos(
      slot,
      this.wait(values[P.modLfoDelay]),
      this.lfoRate(values[P.modLfoFrequency]),
      this.wait(values[P.vibLfoDelay]),
      this.lfoRate(values[P.vibLfoFrequency]),
    );
  }

  /** `cents` is the distance from the wave's own pitch, before the voice's tuning. */
  setPitch(slot: number, values: Float64Array, waveRate: number, cents: number): void {
    this.kernel.setPitch(
      slot,
      (waveRate / this.sampleRate) * exp2(clamp((cents + values[P.tune]) / 1200, -20, 20)),
      octavesOf(values[P.modLfoToPitch]),
      octavesOf(values[P.vibLfoToPitch]),
      octavesOf(values[P.modEnvToPitch]),
    );
  }

  setFilter(slot: number, values: Float64Array): void {
    this.kernel.setFilter(
      slot,
      clamp(values[P.filterCutoff], 1500, OPEN_CUTOFF) / 1200 + Math.log2(KEY_0_HZ / this.sampleRate),
      Math.SQRT1_2 * exp2(clamp(values[P.filterQ], 0, 960) * OCTAVES_PER_CENTIBEL),
      octavesOf(values[P.modLfoToCutoff]),
      octavesOf(values[P.modEnvToCutoff]),
    );
  }

  setLevels(slot: number, values: Float64Array, gain: number): void {
    // SoundFont 2.04 section 8.1.3: resonance lowers the rest of the spectrum by half its height.
    const attenuation = Math.max(values[P.attenuation], -480) + clamp(values[P.filterQ], 0, 960) / 2;
    const level = attenuation < SILENT_ATTENUATION ? gain * exp2(-attenuation * OCTAVES_PER_CENTIBEL) : 0;
    const rightward = clamp(values[P.pan] / 1000 + 0.5, 0, 1);
    const sent = this.sends ? level : 0;
    this.kernel.setLevels(
      slot,
      level * Math.sin(((1 - rightward) * Math.PI) / 2),
      level * Math.sin((rightward * Math.PI) / 2),
      sent * clamp(values[P.reverbSend] / 1000, 0, 1),
      sent * clamp(values[P.chorusSend] / 1000, 0, 1),
      clamp(values[P.modLfoToVolume], -960, 960) * OCTAVES_PER_CENTIBEL,
    );
  }

  private wait(timeCents: number): number {
    return timeCents > SHORTEST_TIME ? this.framesIn(exp2(Math.min(timeCents, LONGEST_TIME) / 1200)) : 0;
  }

  private fall(timeCents: number, shortest: number): number {
    return this.sampleRate * exp2(clamp(timeCents, shortest, LONGEST_TIME) / 1200);
  }

  private lfoRate(absoluteCents: number): number {
    return (KEY_0_HZ * exp2(clamp(absoluteCents, -16000, 4500) / 1200)) / this.sampleRate;
  }
}
