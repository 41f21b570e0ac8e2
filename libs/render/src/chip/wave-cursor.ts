import { type AudioClip, type ClipFade, fadedGain, type Wave } from '#formats';
import type { OpenRecording } from '../decoders/recording-reader.js';
import { interpolate, resample, type SignalReader } from '../signal/resampler.js';

/** The frames of a wave that are played: up to `end`, and from `loopStart` again for ever if that lies before it. */
export interface WaveSpan {
  loopStart: number;
  end: number;
}

/** A place in a PCM wave or a recording, which moves on as the wave is read at some speed. It reads 16-bit values. */
export class WaveCursor {
  private position: number;
  /** Counted in frames of the wave. */
  private readonly fades: ClipFade[];
  private readonly samples: Int16Array = new Int16Array();
  private readonly recording?: OpenRecording;
  private readonly end: number;
  private readonly loopLength: number;
  private readonly readers: SignalReader[];

  constructor(wave: Wave | OpenRecording, span?: WaveSpan, { offsetMs = 0, fades = [] }: Omit<AudioClip, 'wave'> = {}) {
    const frameAt = (ms: number): number => (ms * wave.sampleRate) / 1000;
    this.position = Math.round(frameAt(offsetMs));
    this.fades = fades.map(({ silentMs, fullMs }) => ({ silentMs: frameAt(silentMs), fullMs: frameAt(fullMs) }));
    if ('read' in wave) this.recording = wave;
    else if (wave.data.coding === 'pcm') this.samples = wave.data.samples;
    else throw new Error(`A wave in ${wave.data.coding} was not decoded before it was played`);
    const frames = this.recording?.frames ?? Math.floor(this.samples.length / wave.channels);
    this.end = Math.min(frames, span?.end ?? frames);
    this.loopLength = span ? Math.max(0, this.end - span.loopStart) : 0;
    this.readers = Array.from({ length: Math.min(2, wave.channels) }, (_, channel) => {
      return (window, first) => this.copy(window, first, channel, wave.channels);
    });
  }

  /** 1 or 2. */
  get channels(): number {
    return this.readers.length;
  }

  get ended(): boolean {
    return this.loopLength === 0 && this.position >= this.end;
  }

  /** Writes `frames` to an output for each channel, moving `step` frames of the wave for each. */
  read(step: number, outputs: readonly Float32Array[], frames: number, linear: boolean): void {
    for (let channel = 0; channel < this.readers.length; channel++) {
      const output = outputs[channel].subarray(0, frames);
      if (step === 1 && Number.isInteger(this.position)) this.readers[channel](output, this.position);
      else if (linear && step <= 1) interpolate(this.readers[channel], this.position, step, output);
      else resample(this.readers[channel], this.position, step, output);
      if (this.fades.length > 0) this.fade(output, step);
    }
    this.position += step * frames;
  }

  private fade(output: Float32Array, step: number): void {
    for (let at = 0; at < output.length; at++) output[at] *= fadedGain(this.fades, this.position + at * step);
  }

  private copy(window: Float32Array, first: number, channel: number, channels: number): void {
    const { recording, end, loopLength } = this;
    const { length } = window;
    let filled = Math.min(length, Math.max(0, -first)) | 0;
    if (filled > 0) window.fill(0, 0, filled);
    while (filled < length) {
      let from = first + filled;
      if (from >= end && loopLength === 0) return void window.fill(0, filled);
      if (from >= end) from = end - loopLength + ((from - end) % loopLength);
      const count = Math.min(end - from, length - filled);
      const stop = (filled + count) | 0;
      const samples = recording?.read(from, count) ?? this.samples;
      for (let at = ((recording ? 0 : from * channels) + channel) | 0; filled < stop; at += channels)
        window[filled++] = samples[at];
    }
  }
}
