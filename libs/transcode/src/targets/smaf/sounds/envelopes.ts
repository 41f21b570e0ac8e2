import type { ChipEnvelope, SampledVoice } from '#formats';
import { attackSettingFor, ENVELOPE_RANGE_DB, fallSettingFor, sustainLevelFor } from '#render';
import { parameterOf, secondsOf } from './probe.js';

/** The chip has no hold stage. A decay this many times as long is 12 dB down by the time that the hold would end. */
const HOLD_AS_DECAY = 8;

/** For a recording, which has its attack and decay in it: only the release is left to do. */
export function releaseEnvelope(voice: SampledVoice): ChipEnvelope {
  const rr = Math.max(1, fallSettingFor(secondsOf(parameterOf(voice, 'volEnvRelease'))));
  return { ar: 15, dr: 0, sr: 0, rr, sl: 0, tl: 0, xof: false, sus: false, eam: false, dam: 0, evb: true, dvb: 0 };
}

/** The nearest chip envelope at a key. `fadeRate`, in dB a second, is a decay that the wave itself no longer has. */
export function chipEnvelope(voice: SampledVoice, key: number, fadeRate: number): ChipEnvelope {
  const atKey = (time: 'volEnvHold' | 'volEnvDecay', scaling: 'keyToVolEnvHold' | 'keyToVolEnvDecay'): number =>
    secondsOf(parameterOf(voice, time) + (60 - key) * parameterOf(voice, scaling));
  const attack = secondsOf(parameterOf(voice, 'volEnvAttack'));
  const decay = atKey('volEnvDecay', 'keyToVolEnvDecay') + HOLD_AS_DECAY * atKey('volEnvHold', 'keyToVolEnvHold');
  const sl = sustainLevelFor(parameterOf(voice, 'volEnvSustain') / 10);
  const fall = (decibelsASecond: number): number => fallSettingFor(ENVELOPE_RANGE_DB / decibelsASecond);
  const dr = sl === 0 ? 0 : fall(ENVELOPE_RANGE_DB / decay + fadeRate);
  return { ...releaseEnvelope(voice), ar: attackSettingFor(attack), dr, sr: fall(fadeRate), sl };
}
