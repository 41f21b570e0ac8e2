/** An event that concerns the whole synthesizer. Channels are already resolved to indexes into `song.parts`. */
export type SongMessage =
  /** Controllers and tuning return to their defaults. The reader adds the `Instrument` events that a reset implies. */
  | { type: 'reset'; standard: 'gm' | 'gm2' | 'gm-off' | 'gs' | 'xg' }
  /** 0 to 16383. */
  | { type: 'masterVolume'; value: number }
  /** 0 left to 16383 right. */
  | { type: 'masterBalance'; value: number }
  | { type: 'masterTuning'; range: 'fine' | 'coarse'; cents: number }
  /** Sets keys of a tuning program, which parts select with RPN 3 and 4. `pitch` is a fractional key. */
  | { type: 'keyTuning'; bank: number; program: number; realTime: boolean; keys: { key: number; pitch: number }[] }
  /** Twelve offsets, from C. */
  | { type: 'scaleTuning'; parts: number[]; realTime: boolean; cents: number[] }
  /** SP-MIDI's MIP table: most important part first, with cumulative voice counts. Unlisted parts are silent. */
  | { type: 'polyphony'; priorities: { part: number; voices: number }[] }
  /** A MIDI exclusive with no meaning here, kept for MIDI targets: the bytes between F0 and F7. */
  | { type: 'exclusive'; bytes: Uint8Array };
