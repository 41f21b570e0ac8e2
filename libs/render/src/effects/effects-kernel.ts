/** The inner loops of the effects. Delays are in frames, and each call to render handles one whole block. */
export interface EffectsKernel {
  prepareReverb(longestLine: number, longestDiffuser: number, level: number): void;
  /** One of eight. It gives `gain` of the frame at its delay, plus `laterGain` of the frame before that. */
  setReverbLine(line: number, delay: number, gain: number, laterGain: number): void;
  /** One of four. */
  setReverbDiffuser(diffuser: number, delay: number): void;
  renderReverb(): void;
  prepareChorus(longestDelay: number): void;
  /** Takes in the chorus bus, before the block's taps. */
  feedChorus(): void;
  /** Adds a tap to one side. Over the block, its delay moves from `from` to `to`. */
  renderChorusTap(right: boolean, from: number, to: number, level: number): void;
}
