import type { MasterKernel } from './master-kernel.js';

/** The outline of the audio, ready for `JSON.stringify`, in the layout of audiowaveform that wavesurfer.js reads. */
export interface Waveform {
  version: 2;
  channels: 1;
  sample_rate: number;
  samples_per_pixel: number;
  bits: 8;
  /** The number of points. */
  length: number;
  /** The lowest and the highest sample of each point in turn, -128 to 127. */
  data: number[];
}

/** Collects the lowest and highest sample of each stretch of the output. */
export class WaveformTracer {
  private readonly framesAPoint: number;
  private readonly lows: Float32Array;
  private readonly highs: Float32Array;
  private traced = 0;
  private highest = 0;

  constructor(
    private readonly rate: number,
    frames: number,
    points: number,
  ) {
    this.framesAPoint = Math.max(1, Math.ceil(frames / points));
    this.lows = new Float32Array(Math.ceil(frames / this.framesAPoint));
    this.highs = new Float32Array(this.lows.length);
  }

  get peak(): number {
    return this.highest;
  }

  /** Takes in the first `frames` of the chunk that the kernel holds. */
  add(kernel: MasterKernel, frames: number): void {
    for (let start = 0; start < frames;) {
      const point = Math.floor(this.traced / this.framesAPoint);
      const count = Math.min(frames - start, (point + 1) * this.framesAPoint - this.traced);
      this.lows[point] = Math.min(this.lows[point], -kernel.reach(start, count, -1));
      this.highs[point] = Math.max(this.highs[point], kernel.reach(start, count, 1));
      this.highest = Math.max(this.highest, this.highs[point], -this.lows[point]);
      start += count;
      this.traced += count;
    }
  }

  finish(): Waveform {
    const toByte = (sample: number): number => Math.min(127, Math.round(sample * 128)) || 0;
    const data: number[] = [];
    this.lows.forEach((low, point) => data.push(toByte(low), toByte(this.highs[point])));
    return {
      version: 2,
      channels: 1,
      sample_rate: this.rate,
      samples_per_pixel: this.framesAPoint,
      bits: 8,
      length: this.lows.length,
      data,
    };
  }
}
