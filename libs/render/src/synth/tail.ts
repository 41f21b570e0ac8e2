import type { StereoBlock, SynthesizerOptions } from '../engine/options.js';
import { BLOCK_FRAMES } from '../engine/voice-engine.js';

const DEFAULT_TAIL_MS = 3000;
/** -80 dB. */
const SILENCE = 1e-4;
/** Longer than the reverb takes to answer. */
const SILENCE_MS = 80;
const FADE_MS = 200;

/** Watches the releases and reverb after a song's end, and fades out what rings for too long. */
export class Tail {
  /** Where the tail is over at the latest. */
  readonly lastFrame: number;
  private readonly silenceFrames: number;
  private readonly fadeFrames: number;
  private silentFor = Infinity;

  constructor(
    private readonly endFrame: number,
    { sampleRate, tailMs = DEFAULT_TAIL_MS }: SynthesizerOptions,
  ) {
    const framesIn = (ms: number): number => Math.round((ms * sampleRate) / 1000);
    this.lastFrame = endFrame + framesIn(tailMs);
    this.silenceFrames = framesIn(SILENCE_MS);
    this.fadeFrames = framesIn(Math.min(FADE_MS, tailMs));
  }

  /** Takes each block in turn, with its first frame. True once the sound has died away. */
  follow({ left, right }: StereoBlock, start: number): boolean {
    if (start + BLOCK_FRAMES < this.endFrame - this.silenceFrames) return false;
    const fadeFrom = Math.max(0, this.lastFrame - this.fadeFrames - start);
    for (let frame = fadeFrom; frame < Math.min(BLOCK_FRAMES, this.lastFrame - start); frame++) {
      const gain = (this.lastFrame - start - frame) / this.fadeFrames;
      left[frame] *= gain;
      right[frame] *= gain;
    }
    const isHeard = (sample: number): boolean => Math.abs(sample) > SILENCE;
    this.silentFor = left.some(isHeard) || right.some(isHeard) ? 0 : this.silentFor + BLOCK_FRAMES;
    return this.silentFor >= this.silenceFrames && start + BLOCK_FRAMES >= this.endFrame;
  }
}
