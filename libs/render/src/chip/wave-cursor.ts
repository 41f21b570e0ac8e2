import type { Wave } from '#formats';
import { resample, type SignalReader } from '../resample/resampler.js';

/** The frames of a wave that are played: up to `end`, and from `loopStart` again for ever if that lies before it. */
export interface WaveSpan {
  loopStart: number;
  end: number;
}

/** A place in a PCM wave, which moves on as the wave is read at some speed. It reads 16-bit values. */
export class WaveCursor {
  private position = 0;
  private readonly samples: Int16Array;
  private readonly end: number;
  private readonly loopLength: number;
  private readonly readers: SignalReader[];

  constructor(wave: Wave, span?: WaveSpan) {
    if (wave.data.coding !== 'pcm')
      throw new Error(`A wave in ${wave.data.coding} was not decoded before it was played`);
    this.samples = wave.data.samples;
    const frames = Math.floor(this.samples.length / wave.channels);
    this.end = Math.min(frames, span?.end ?? frames);
    this.loopLength = span ? Math.max(0, this.end - span.loopStart) : 0;
    this.readers = Array.from({ length: Math.min(2, wave.channels) }, (_, channel) => {
      return (window, first) => this.copy(window, first, channel, wave.channels);
    });
  }

  get stereo(): boolean {
    return this.readers.length === 2;
  }

  get ended(): boolean {
    return this.loopLength === 0 && this.position >= this.end;
  }

  /** Fills `left`, and `right` too for a stereo wave, moving `step` frames of the wave for each. */
  read(step: number, left: Float32Array, right: Float32Array): void {
    this.readers.forEach((reader, channel) => {
      const output = channel === 0 ? left : right;
      if (step === 1 && Number.isInteger(this.position)) reader(output, this.position);
      else resample(reader, this.position, step, output);
    });
    this.position += step * left.length;
  }

  private copy(window: Float32Array, first: number, channel: number, channels: number): void {
    const { samples, end, loopLength } = this;
    let filled = Math.min(window.length, Math.max(0, -first));
    window.fill(0, 0, filled);
    while (filled < window.length) {
      let from = first + filled;
      if (from >= end && loopLength === 0) return void window.fill(0, filled);
      if (from >= end) from = end - loopLength + ((from - end) % loopLength);
      const count = Math.min(end - from, window.length - filled);
      for (let index = 0; index < count; index++) window[filled + index] = samples[(from + index) * channels + channel];
      filled += count;
    }
  }
}
