import { BLOCK_FRAMES } from '../engine/voice-engine.js';
import type { EffectsKernel } from './effects-kernel.js';

/** Rates that share no simple ratio keep the sweep from being heard as a cycle. */
const TAPS = [
  { right: false, delayMs: 11, hz: 0.41, phase: 0 },
  { right: true, delayMs: 13, hz: 0.37, phase: 0.5 },
  { right: false, delayMs: 19, hz: 0.59, phase: 0.25 },
  { right: true, delayMs: 17, hz: 0.67, phase: 0.75 },
];
const DEPTH_MS = 1.6;
const LONGEST_MS = 21;
const TAP_LEVEL = 0.5;

/** Two slowly swept copies of the chorus bus on each side. */
export class Chorus {
  constructor(
    private readonly kernel: EffectsKernel,
    private readonly sampleRate: number,
  ) {
    kernel.prepareChorus(Math.ceil((LONGEST_MS * sampleRate) / 1000));
  }

  /** Adds to the left and right buses, for the block that starts at `frame`. */
  render(frame: number): void {
    this.kernel.feedChorus();
    for (const tap of TAPS) {
      this.kernel.renderChorusTap(
        tap.right,
        this.delayAt(tap, frame),
        this.delayAt(tap, frame + BLOCK_FRAMES),
        TAP_LEVEL,
      );
    }
  }

  private delayAt({ delayMs, hz, phase }: (typeof TAPS)[number], frame: number): number {
    const sweep = Math.sin(2 * Math.PI * (phase + (hz * frame) / this.sampleRate));
    return ((delayMs + DEPTH_MS * sweep) * this.sampleRate) / 1000;
  }
}
