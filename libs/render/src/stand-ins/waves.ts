import type { Wave } from '#formats';
import { biquad } from '../signal/biquad.js';
import { amplitudeOf } from '../signal/decibels.js';
import { energyOf, waveOf } from '../signal/samples.js';
import { BAND_CENTRES, DRUM_RECIPES, type DrumRecipe } from './drum-recipes.js';

const BAND_Q = 1.5;
/** The last part of a wave without a loop, which fades out. */
const FADED_SHARE = 1 / 8;
/** A loop shorter than this is heard as a pitch: composers make oscillators of the drums that way. */
const LONGEST_CYCLE = 300;
const CYCLE_LEVEL = 0.25;
const NOISE = { rate: 48000, frames: 24000, level: 0.8 } as const;

/** The same on every machine. */
function whiteNoise(seed: number, frames: number): Float32Array {
  let state = seed;
  return Float32Array.from({ length: frames }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 31 - 1;
  });
}

function withLevel(signal: Float32Array, rms: number): Float32Array {
  const gain = rms / (Math.sqrt(energyOf(signal) / signal.length) || 1);
  return signal.map((sample) => sample * gain);
}

function bandPassed(signal: Float32Array, centre: number): Float32Array {
  const [b0, b1, b2, a1, a2] = biquad(centre, BAND_Q, 1, { band: 1 });
  let [first, second] = [0, 0];
  return signal.map((sample) => {
    const output = b0 * sample + first;
    first = b1 * sample + second - a1 * output;
    second = b2 * sample - a2 * output;
    return output;
  });
}

function toneOf({ rate, loopStart, end }: DrumRecipe, tone: NonNullable<DrumRecipe['tone']>): Float32Array {
  // A loop must hold whole cycles.
  const loopSeconds = (end - loopStart) / rate;
  const toHz = loopSeconds > 0 ? Math.round(tone.toHz * loopSeconds) / loopSeconds : tone.toHz;
  const glide = tone.glideMs / 1000;
  return Float32Array.from({ length: end + 1 }, (_, frame) => {
    const seconds = frame / rate;
    return Math.sin(2 * Math.PI * (toHz * seconds + (tone.fromHz - toHz) * glide * (1 - Math.exp(-seconds / glide))));
  });
}

function synthesize(rom: number): Float32Array {
  const recipe = DRUM_RECIPES[rom];
  const { loopStart, end, bands, falls, tone } = recipe;
  const drum = new Float32Array(end + 1);
  const add = (signal: Float32Array, level: number, fall: number): void => {
    const factor = amplitudeOf(-fall / loopStart);
    for (let frame = 0, gain = amplitudeOf(level); frame <= end; frame++) {
      drum[frame] += signal[frame] * gain;
      if (frame < loopStart) gain *= factor;
    }
  };
  BAND_CENTRES.forEach((centre, band, { length }) => {
    const hiss = bandPassed(bandPassed(whiteNoise(1 + length * rom + band, end + 1), centre), centre);
    add(withLevel(hiss, 1), bands[band], falls[0] + ((falls[1] - falls[0]) * band) / (length - 1));
  });
  if (tone) add(toneOf(recipe, tone), tone.level, tone.fall);
  return loopStart < end
    ? drum
    : drum.map((sample, frame) => sample * Math.min(1, (end - frame) / (end * FADED_SHARE)));
}

/** A bright cycle. Its harmonics are out of phase, so that it has no spike. */
function cycleOf(frames: number): Float32Array {
  const cycle = new Float32Array(frames);
  for (let harmonic = 1; 2 * harmonic < frames; harmonic++) {
    for (let frame = 0; frame < frames; frame++) {
      cycle[frame] += Math.sin((2 * Math.PI * harmonic * frame) / frames + harmonic ** 2) / Math.sqrt(harmonic);
    }
  }
  return withLevel(cycle, CYCLE_LEVEL);
}

const drums: Float32Array[] = [];
const drumWaves: Wave[] = [];
let noise: Wave | undefined;

/** Our own wave for one in the ROM of an MA-3 or MA-5, where it is known what kind of sound that is. */
export function romStandIn(rom: number, loopStart: number, end: number): Wave | undefined {
  const recipe = DRUM_RECIPES.at(rom);
  if (!recipe) return undefined;
  const drum = (drums[rom] ??= synthesize(rom));
  const isCycle = loopStart < end && end - loopStart < LONGEST_CYCLE && end <= drum.length;
  if (!isCycle) return (drumWaves[rom] ??= waveOf([drum], recipe.rate));
  const pitched = drum.slice(0, end);
  pitched.set(cycleOf(end - loopStart), loopStart);
  return waveOf([pitched], recipe.rate);
}

/** A loop of white noise, for the MA-5's noise generator. */
export function noiseWave(): Wave {
  return (noise ??= waveOf([whiteNoise(1, NOISE.frames)], NOISE.rate, NOISE.level));
}
