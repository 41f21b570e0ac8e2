import type { VoiceParameter } from '../song/index.js';

/** SoundFont 2.04 section 8.1.2: the generators that are not voice parameters. */
export const Generator = {
  startOffset: 0,
  endOffset: 1,
  loopStartOffset: 2,
  loopEndOffset: 3,
  startCoarseOffset: 4,
  endCoarseOffset: 12,
  instrument: 41,
  keyRange: 43,
  velocityRange: 44,
  loopStartCoarseOffset: 45,
  fixedKey: 46,
  fixedVelocity: 47,
  loopEndCoarseOffset: 50,
  coarseTune: 51,
  sample: 53,
  sampleModes: 54,
  exclusiveClass: 57,
  rootKey: 58,
} as const;

/** The voice parameter that each other generator adds to. Coarse and fine tune share one. */
// prettier-ignore
export const GENERATOR_PARAMETERS: Readonly<Partial<Record<number, VoiceParameter>>> = {
  5: 'modLfoToPitch', 6: 'vibLfoToPitch', 7: 'modEnvToPitch', 8: 'filterCutoff', 9: 'filterQ', 10: 'modLfoToCutoff',
  11: 'modEnvToCutoff', 13: 'modLfoToVolume', 15: 'chorusSend', 16: 'reverbSend', 17: 'pan',
  21: 'modLfoDelay', 22: 'modLfoFrequency', 23: 'vibLfoDelay', 24: 'vibLfoFrequency',
  25: 'modEnvDelay', 26: 'modEnvAttack', 27: 'modEnvHold', 28: 'modEnvDecay', 29: 'modEnvSustain', 30: 'modEnvRelease',
  31: 'keyToModEnvHold', 32: 'keyToModEnvDecay',
  33: 'volEnvDelay', 34: 'volEnvAttack', 35: 'volEnvHold', 36: 'volEnvDecay', 37: 'volEnvSustain', 38: 'volEnvRelease',
  39: 'keyToVolEnvHold', 40: 'keyToVolEnvDecay',
  48: 'attenuation', 51: 'tune', 52: 'tune', 56: 'scaleTuning',
};

/** How many units of its parameter one unit of a generator is. */
export function generatorUnit(operator: number): number {
  return operator === Generator.coarseTune ? 100 : 1;
}

export function generatorName(operator: number): string {
  const named = Object.entries(Generator).find(([, value]) => value === operator);
  return named?.[0] ?? GENERATOR_PARAMETERS[operator] ?? `generator ${operator}`;
}
