import { type Modulator, type SampledVoice, VOICE_DEFAULTS } from '../song/index.js';
import { Generator, GENERATOR_PARAMETERS, generatorUnit } from './generators.js';
import type { Sample } from './samples.js';
import type { Sf2Zone } from './zones.js';

/** E-mu's chips attenuate by 0.4 dB for each dB stated, and banks are balanced for that. */
const ATTENUATION_FACTOR = 0.4;
const COARSE_FRAMES = 32768;
const LOOPS = 1;
const LOOPS_UNTIL_RELEASE = 3;

/** Section 9.4: an instrument's generator replaces the default, and a preset's adds to that. */
function parametersOf(preset: Sf2Zone, instrument: Sf2Zone, sample: Sample): SampledVoice['parameters'] {
  const parameters: SampledVoice['parameters'] = sample.correction === 0 ? {} : { tune: sample.correction };
  for (const zone of [instrument, preset]) {
    for (const [operator, amount] of zone.generators) {
      const name = GENERATOR_PARAMETERS[operator];
      if (!name) continue;
      const base = parameters[name] ?? (zone === preset ? VOICE_DEFAULTS[name] : 0);
      parameters[name] = base + amount * generatorUnit(operator);
    }
  }
  if (parameters.attenuation) parameters.attenuation *= ATTENUATION_FACTOR;
  return parameters;
}

function boundsOf({ generators }: Sf2Zone, sample: Sample): Pick<SampledVoice, 'start' | 'end' | 'loop'> {
  const offset = (fine: number, coarse: number): number =>
    (generators.get(fine) ?? 0) + COARSE_FRAMES * (generators.get(coarse) ?? 0);
  const start = offset(Generator.startOffset, Generator.startCoarseOffset);
  const end = offset(Generator.endOffset, Generator.endCoarseOffset);
  const mode = (generators.get(Generator.sampleModes) ?? 0) & 3;
  const loop = {
    start: Math.max(0, sample.loopStart + offset(Generator.loopStartOffset, Generator.loopStartCoarseOffset)),
    end: Math.min(
      sample.wave.frames || Infinity,
      sample.loopEnd + offset(Generator.loopEndOffset, Generator.loopEndCoarseOffset),
    ),
    untilRelease: mode === LOOPS_UNTIL_RELEASE,
  };
  return {
    ...(start > 0 && { start }),
    ...(end < 0 && { end }),
    ...((mode === LOOPS || mode === LOOPS_UNTIL_RELEASE) && loop.end > loop.start && { loop }),
  };
}

/** The voice of an instrument zone as one preset zone plays it. */
export function voiceOf(
  preset: Sf2Zone,
  instrument: Sf2Zone,
  sample: Sample,
  modulators: readonly Modulator[],
): SampledVoice {
  const midiValue = (operator: number): number | undefined => {
    const value = instrument.generators.get(operator) ?? -1;
    return value >= 0 && value <= 127 ? value : undefined;
  };
  return {
    kind: 'sampled',
    wave: sample.wave,
    ...boundsOf(instrument, sample),
    rootKey: midiValue(Generator.rootKey) ?? sample.rootKey,
    fixedKey: midiValue(Generator.fixedKey),
    fixedVelocity: midiValue(Generator.fixedVelocity),
    exclusiveGroup: midiValue(Generator.exclusiveClass) ?? 0,
    convexModAttack: true,
    neverAmplifies: true,
    parameters: parametersOf(preset, instrument, sample),
    modulators,
  };
}
