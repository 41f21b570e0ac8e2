/**
 * The sampler's inner loops. Voices live in numbered slots. Times are in output frames; the depths of modulation are in
 * octaves. After `startVoice`, every setter but `setFilter` must be called before the voice is rendered.
 */
export interface VoiceKernel {
  /** Envelopes, LFOs and controls are read every `controlPeriod` frames, at most 128. Gains ramp in between. */
  prepareVoices(slots: number, controlPeriod: number): void;
  /** Gives the handle that `startVoice` takes. */
  loadWave(samples: Int16Array): number;
  /** All four points are within the wave. An empty loop means none. */
  startVoice(
    slot: number,
    wave: number,
    start: number,
    end: number,
    loopStart: number,
    loopEnd: number,
    untilRelease: boolean,
  ): void;
  /** The attack is straight in amplitude, the rest in decibels. Its first three times are multiples of 4. */
  setVolumeEnvelope(slot: number, ...stages: EnvelopeStages): void;
  setModEnvelope(slot: number, ...stages: [...EnvelopeStages, convexAttack: boolean]): void;
  /** Rates are in cycles a frame. */
  setLfos(slot: number, modDelay: number, modRate: number, vibDelay: number, vibRate: number): void;
  /** `speed` is in frames of the wave for each frame of output. */
  setPitch(slot: number, speed: number, byModLfo: number, byVibLfo: number, byModEnvelope: number): void;
  /** Turns the filter on. `cutoff` is in octaves from the sample rate. */
  setFilter(slot: number, cutoff: number, q: number, byModLfo: number, byModEnvelope: number): void;
  setLevels(slot: number, left: number, right: number, reverb: number, chorus: number, byModLfo: number): void;
  /** A voice that is younger than `earliestAge`, a multiple of 4, is released on reaching it. */
  releaseVoice(slot: number, earliestAge: number): void;
  /** Releases now, taking no longer than `release`. */
  cutVoice(slot: number, release: number): void;
  /** Frees a slot at once. */
  dropVoice(slot: number): void;
  /** Adds every voice to the buses. */
  renderVoices(offset: number, frames: number): void;
  /** The slot of a voice that has ended, or -1 when all have been taken. Take all before starting another voice. */
  takeEndedVoice(): number;
}

/** `decay` and `release` are the times for the whole range, and `sustain` is a fraction of it. */
type EnvelopeStages = [delay: number, attack: number, hold: number, decay: number, sustain: number, release: number];
