import { cached } from '#formats';
import { amplitudeOf, peakOf, signalsOf } from '#render';
import { hopOf, loudnessSpectra } from '../../fidelity/spectra.js';
import { LOUDNESS_EXPONENT, shareHeard } from '../envelope-fit.js';
import { envelopeAt } from '../levels.js';
import type { BankSound } from './bank-sounds.js';
import { type BankTake, recordTake } from './bank-takes.js';

const SECONDS = { least: 0.05, most: 1.5 };
/** In a song, other notes cover what is this far below a note's loudest band. */
const MASKED_DB = 60;
const ENVELOPE_STEP = 32;

/** As a plain synthesizer plays it, with straight lines between its samples. */
function played(take: BankTake, frames: number): Float32Array {
  const { wave, gain, loop } = recordTake(take);
  const [[samples], { rate }] = [signalsOf(wave), take.sound];
  const output = new Float32Array(frames);
  for (let at = 0, place = 0, level = 0; at < frames; at++, place += take.rate / rate) {
    if (loop && place >= loop.end) place -= loop.end - loop.start;
    const index = Math.floor(place);
    if (index + 1 >= samples.length) break;
    if (at % ENVELOPE_STEP === 0) level = gain * envelopeAt(take.envelope, (at + ENVELOPE_STEP / 2) / rate, Infinity);
    output[at] = level * (samples[index] + (place - index) * (samples[index + 1] - samples[index]));
  }
  return output;
}

/** Compares recordings of one sound with the sound itself. Some need only a short loop, and others gain little by a long one. */
export class Audition {
  private readonly frames: number;
  private readonly real: Float32Array;
  private readonly floor: number;
  /** For each frame of the spectra, the share of the song's notes that last until then. */
  private readonly shares: number[];
  private readonly errors = new Map<BankTake, number>();

  constructor({ signal, rate, held, gates, release, seconds }: BankSound) {
    this.frames = Math.min(signal.length, Math.ceil(Math.max(SECONDS.least, Math.min(SECONDS.most, seconds)) * rate));
    this.real = loudnessSpectra(signal.subarray(0, this.frames), rate);
    this.floor = peakOf(this.real) * amplitudeOf(-MASKED_DB * LOUDNESS_EXPONENT);
    const [hop, heardAt] = [hopOf(rate), shareHeard(held, gates, release.seconds)];
    this.shares = Array.from({ length: Math.ceil(this.frames / hop) + 1 }, (_, frame) => heardAt((frame * hop) / rate));
  }

  /** The share of the sound's loudness that a recording misses or misplaces. */
  errorOf(take: BankTake): number {
    return cached(this.errors, take, () => {
      const { real, floor, shares } = this;
      const made = loudnessSpectra(played(take, this.frames), take.sound.rate);
      const bands = real.length / shares.length;
      let [missed, total] = [0, 0];
      for (let at = 0; at < real.length; at++) {
        const share = shares[Math.floor(at / bands)];
        missed += share * Math.abs(Math.max(floor, real[at]) - Math.max(floor, made[at]));
        total += share * real[at];
      }
      return Math.min(1, missed / (2 * total) || 0);
    });
  }
}
