import type { ChipEnvelope, SampledVoice } from '#formats';
import { parameterOf, secondsOf } from './probe.js';

/** What a setting of 1 takes, for the attack and for a fall of 96 dB. Each further step halves it. */
const SLOWEST_ATTACK_SECONDS = 2.94278;
const SLOWEST_FALL_SECONDS = 43.008;
const FALL_DECIBELS = 96;
const FASTEST = 15;
const CENTIBELS_A_SUSTAIN_STEP = 30;
const DECIBELS_A_LEVEL_STEP = 0.75;
/** The chip has no hold stage. A decay this many times as long is 12 dB down by the time that the hold would end. */
const HOLD_AS_DECAY = 8;

function settingFor(seconds: number, slowest: number): number {
  return Math.max(1, Math.min(FASTEST, Math.round(1 + Math.log2(slowest / seconds))));
}

/** The TL that attenuates to a gain of 1 or less. */
export function totalLevelFor(gain: number): number {
  return Math.max(0, Math.min(63, Math.round((-20 * Math.log10(gain)) / DECIBELS_A_LEVEL_STEP)));
}

/** For a recording, which has its attack and decay in it: only the release is left to do. */
export function releaseEnvelope(voice: SampledVoice): ChipEnvelope {
  const rr = settingFor(secondsOf(parameterOf(voice, 'volEnvRelease')), SLOWEST_FALL_SECONDS);
  return { ar: FASTEST, dr: 0, sr: 0, rr, sl: 0, tl: 0, xof: false, sus: false, eam: false, dam: 0, evb: true, dvb: 0 };
}

/** The nearest chip envelope at a key. `fadeRate`, in dB a second, is a decay that the wave itself no longer has. */
export function chipEnvelope(voice: SampledVoice, key: number, fadeRate: number): ChipEnvelope {
  const atKey = (time: 'volEnvHold' | 'volEnvDecay', scaling: 'keyToVolEnvHold' | 'keyToVolEnvDecay'): number =>
    secondsOf(parameterOf(voice, time) + (60 - key) * parameterOf(voice, scaling));
  const attack = secondsOf(parameterOf(voice, 'volEnvAttack'));
  const decay = atKey('volEnvDecay', 'keyToVolEnvDecay') + HOLD_AS_DECAY * atKey('volEnvHold', 'keyToVolEnvHold');
  const sl = Math.max(0, Math.min(15, Math.round(parameterOf(voice, 'volEnvSustain') / CENTIBELS_A_SUSTAIN_STEP)));
  const fall = (decibelsASecond: number): number =>
    decibelsASecond * 2 < FALL_DECIBELS / SLOWEST_FALL_SECONDS
      ? 0
      : settingFor(FALL_DECIBELS / decibelsASecond, SLOWEST_FALL_SECONDS);
  const rates = { dr: sl === 0 ? 0 : fall(FALL_DECIBELS / decay + fadeRate), sr: fall(fadeRate) };
  return {
    ...releaseEnvelope(voice),
    ...rates,
    sl,
    ar: attack < 0.002 ? FASTEST : settingFor(attack, SLOWEST_ATTACK_SECONDS),
  };
}
