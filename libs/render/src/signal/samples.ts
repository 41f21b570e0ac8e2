import { pcmWave, toInt16, type Wave } from '#formats';

const FULL_SCALE = 32768;

export function peakOf(signal: Float32Array): number {
  let peak = 0;
  for (let at = 0; at < signal.length; at++) if (Math.abs(signal[at]) > peak) peak = Math.abs(signal[at]);
  return peak;
}

export function energyOf(signal: Float32Array): number {
  return signal.reduce((sum, sample) => sum + sample * sample, 0);
}

/** Each channel of a PCM wave, from -1 to 1. A coded wave must go through `decodeWave` first. */
export function signalsOf({ data, channels, frames }: Wave): Float32Array[] {
  if (data.coding !== 'pcm') throw new Error(`A wave in ${data.coding} was not decoded before it was read`);
  return Array.from({ length: channels }, (_, channel) => {
    const signal = new Float32Array(frames);
    for (let frame = 0; frame < frames; frame++) signal[frame] = data.samples[frame * channels + channel] / FULL_SCALE;
    return signal;
  });
}

/** Channels as interleaved 16-bit samples, padded with silence to `minFrames`. */
export function pcmOf(signals: readonly Float32Array[], gain: number = 1, minFrames: number = 0): Int16Array {
  const count = signals.length;
  const samples = new Int16Array(Math.max(minFrames, signals[0].length) * count);
  for (let channel = 0; channel < count; channel++) {
    const signal = signals[channel];
    for (let frame = 0, at = channel; frame < signal.length; frame++, at += count)
      samples[at] = toInt16(signal[frame] * gain);
  }
  return samples;
}

export function waveOf(signals: readonly Float32Array[], rate: number, gain: number = 1, minFrames: number = 0): Wave {
  return pcmWave(pcmOf(signals, gain, minFrames), rate, signals.length);
}

/** A mono wave at full scale, and the amplitude that brings it back to the level of the signal. */
export function normalisedWave(signal: Float32Array, rate: number): { wave: Wave; gain: number } {
  const gain = Math.max(peakOf(signal), 1 / FULL_SCALE);
  return { wave: waveOf([signal], Math.round(rate), 1 / gain), gain };
}

/** Fades the first and the last samples along straight lines. */
export function fadeEnds(samples: Float32Array, fadeIn: number, fadeOut: number): void {
  for (let index = 0; index < Math.min(fadeIn, samples.length); index++) samples[index] *= index / fadeIn;
  for (let index = 0; index < Math.min(fadeOut, samples.length); index++)
    samples[samples.length - 1 - index] *= index / fadeOut;
}
