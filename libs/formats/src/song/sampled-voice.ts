import type { Wave } from './wave.js';

/**
 * The parameters of a sampled voice with their defaults, in the units of SoundFont 2.04 section 8.1.3:
 * cents, absolute cents, time cents, centibels and tenths of a percent. DLS connections translate into them.
 */
export const VOICE_DEFAULTS = {
  /** Cents added to the pitch. */
  tune: 0,
  /** Cents a key. */
  scaleTuning: 100,
  /** True centibels: the SoundFont reader has already applied that format's customary factor of 0.4. */
  attenuation: 0,
  pan: 0,
  reverbSend: 0,
  chorusSend: 0,
  filterCutoff: 13500,
  filterQ: 0,
  modLfoDelay: -12000,
  modLfoFrequency: 0,
  modLfoToPitch: 0,
  modLfoToCutoff: 0,
  modLfoToVolume: 0,
  vibLfoDelay: -12000,
  vibLfoFrequency: 0,
  vibLfoToPitch: 0,
  modEnvDelay: -12000,
  modEnvAttack: -12000,
  modEnvHold: -12000,
  modEnvDecay: -12000,
  modEnvSustain: 0,
  modEnvRelease: -12000,
  keyToModEnvHold: 0,
  keyToModEnvDecay: 0,
  modEnvToPitch: 0,
  modEnvToCutoff: 0,
  volEnvDelay: -12000,
  volEnvAttack: -12000,
  volEnvHold: -12000,
  volEnvDecay: -12000,
  volEnvSustain: 0,
  volEnvRelease: -12000,
  keyToVolEnvHold: 0,
  keyToVolEnvDecay: 0,
} as const;

/** A setting of a sampled voice, which a modulator can move. */
export type VoiceParameter = keyof typeof VOICE_DEFAULTS;

/** An input of a modulator, mapped to 0..1, or to -1..1 when bipolar. `none` counts as 1. */
export interface ModulatorSource {
  /** A number is a MIDI controller. */
  input: number | 'none' | 'velocity' | 'key' | 'keyPressure' | 'channelPressure' | 'pitchWheel' | 'pitchWheelRange';
  curve: 'linear' | 'concave' | 'convex' | 'switch';
  bipolar: boolean;
  inverted: boolean;
}

/** Adds `amount * source * control` to a parameter. */
export interface Modulator {
  source: ModulatorSource;
  control: ModulatorSource;
  destination: VoiceParameter;
  amount: number;
  absolute?: boolean;
}

/** One wave with its articulation: a SoundFont zone with its preset folded in, or a DLS region. */
export interface SampledVoice {
  kind: 'sampled';
  /** Mono. Voices share one object where they share a wave. */
  wave: Wave;
  /** The frames of the wave that are played, where not all are. A negative `end` counts from the wave's end. */
  start?: number;
  end?: number;
  loop?: { start: number; end: number; untilRelease: boolean };
  rootKey: number;
  fixedKey?: number;
  fixedVelocity?: number;
  /** Voices of one part that share a group above 0 cut each other off. */
  exclusiveGroup: number;
  /** The modulation envelope attacks along the convex curve, as in SoundFont, and not straight as in DLS. */
  convexModAttack?: boolean;
  /** Its attenuation stops at 0, as in SoundFont, where DLS allows gain. */
  neverAmplifies?: boolean;
  parameters: Partial<Record<VoiceParameter, number>>;
  /**
   * Complete: the reader has merged in its format's defaults for velocity, volume, expression, pan, modulation and
   * sends. Only pitch bend and RPN tuning are left to the synthesizer, which applies them to every voice.
   */
  modulators: readonly Modulator[];
}
