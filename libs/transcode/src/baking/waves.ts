import { mixedToMono, type SampledVoice, type Wave } from '#formats';
import { decodeWave, normalisedWave, resampleSignal, signalsOf } from '#render';
import { attenuationOf } from './articulation.js';
import type { BakingLosses } from '../reports/baking-codes.js';
import { mostFrames, type Quality } from './quality.js';

interface Resampled {
  wave: Wave;
  gain: number;
  /** New frames for each old one. */
  ratio: number;
}

/** Brings the waves that a song has of its own into a form that any player takes: mono PCM, within the limits. */
export class WaveFitter {
  private readonly decoded = new Map<Wave, Wave>();
  private readonly resampled = new Map<Wave, Map<number, Resampled>>();

  constructor(
    private readonly quality: Quality,
    private readonly losses: BakingLosses,
  ) {}

  async fit(voice: SampledVoice): Promise<SampledVoice> {
    const wave = this.decoded.get(voice.wave) ?? mixedToMono(await decodeWave(voice.wave));
    this.decoded.set(voice.wave, wave);
    const { start, end, loop, parameters } = voice;
    const wanted = Math.min(this.quality.waveRate / wave.sampleRate, mostFrames(this.quality) / wave.frames);
    if (wanted >= 1) return { ...voice, wave };
    // A loop must stay a whole number of samples to stay in tune.
    const length = loop ? loop.end - loop.start : 0;
    const loopLength = Math.max(1, Math.floor(length * wanted));
    const { ratio, gain, ...fitted } = this.atRatio(wave, loop ? loopLength / length : wanted);
    const moved = (frame: number | undefined): number | undefined => frame && Math.trunc(frame * ratio);
    const loopStart = Math.max(0, Math.min(moved(loop?.start) ?? 0, fitted.wave.frames - loopLength));
    return {
      ...voice,
      ...fitted,
      start: moved(start),
      end: moved(end),
      loop: loop && { ...loop, start: loopStart, end: loopStart + loopLength },
      parameters: { ...parameters, attenuation: (parameters.attenuation ?? 0) + attenuationOf(gain) },
    };
  }

  private atRatio(wave: Wave, ratio: number): Resampled {
    const ofWave = this.resampled.get(wave) ?? new Map<number, Resampled>();
    const known = ofWave.get(ratio);
    if (known) return known;
    const rate = wave.sampleRate * ratio;
    const made = {
      ...normalisedWave(resampleSignal(signalsOf(wave)[0], wave.sampleRate, rate), Math.max(1, rate)),
      ratio,
    };
    this.resampled.set(wave, ofWave.set(ratio, made));
    this.losses.add('waves-reduced', 'Waves are stored at a lower sample rate');
    return made;
  }
}
