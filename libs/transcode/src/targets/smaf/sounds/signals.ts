import { pcmWave, type Wave } from '#formats';
import { decodeWave } from '#render';

const FULL_SCALE = 32767;

export function peakOf(signal: Float32Array): number {
  return signal.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
}

export function energyOf(signal: Float32Array): number {
  return signal.reduce((sum, sample) => sum + sample * sample, 0);
}

/** A wave's samples from -1 to 1: each of `count` channels, or for 1 their mean. */
export async function signalsOf(wave: Wave, count: number): Promise<{ signals: Float32Array[]; rate: number }> {
  const { data, channels, frames, sampleRate } = await decodeWave(wave);
  const signals = Array.from({ length: count === channels ? count : 1 }, () => new Float32Array(frames));
  const scale = signals.length / channels / (FULL_SCALE + 1);
  for (let index = 0; index < frames * channels; index++) {
    signals[index % signals.length][Math.floor(index / channels)] += data.samples[index] * scale;
  }
  return { signals, rate: sampleRate };
}

/** Signals as a wave, padded with silence to `minFrames`. */
export function waveOf(signals: readonly Float32Array[], rate: number, gain: number = 1, minFrames: number = 0): Wave {
  const samples = new Int16Array(Math.max(minFrames, signals[0].length) * signals.length);
  signals.forEach((signal, channel) => {
    for (let frame = 0; frame < signal.length; frame++) {
      const sample = Math.round(signal[frame] * gain * (FULL_SCALE + 1));
      samples[frame * signals.length + channel] = Math.max(-FULL_SCALE, Math.min(FULL_SCALE, sample));
    }
  });
  return pcmWave(samples, rate, signals.length);
}

/** A wave rounded to eight bits, which the writer then stores as they are. It needs a little headroom. */
export function eightBit(wave: Wave): Wave {
  if (wave.data.coding !== 'pcm') return wave;
  return pcmWave(
    wave.data.samples.map((sample) => Math.round(sample / 256) * 256),
    wave.sampleRate,
    wave.channels,
  );
}

/** The first `frames` of a signal, the second half of them fading out if that cuts it. */
export function fadedAt(signal: Float32Array, frames: number): Float32Array {
  if (frames >= signal.length) return signal;
  return signal.subarray(0, frames).map((sample, index) => sample * Math.min(1, (2 * (frames - index)) / frames));
}
