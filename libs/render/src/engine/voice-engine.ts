import type { AudioClip, FmVoice, Instrument, WavetableVoice } from '#formats';

/** The frames in a block of output, and in each bus. */
export const BLOCK_FRAMES = 1024;

/** Where voices add their sound. A full-scale wave at full level, panned hard, reaches 1. The sends are mono. */
export interface Buses {
  readonly left: Float32Array;
  readonly right: Float32Array;
  readonly reverb: Float32Array;
  readonly chorus: Float32Array;
}

/** A part's controllers, as they stand now. */
export interface PartControls {
  /** Index into `song.parts`. */
  readonly index: number;
  /** By MIDI controller number: 1 modulation, 7 volume, 10 pan, 11 expression, 64 pedal, 91 and 93 sends. */
  readonly controllers: Uint8Array;
  readonly keyPressures: Uint8Array;
  readonly channelPressure: number;
  /** 0 to 16383, centred on 8192. */
  readonly pitchWheel: number;
  /** In semitones. */
  readonly pitchWheelRange: number;
  /** Semitones to add to every note's pitch: the wheel, and the part's and the master tuning. */
  readonly bend: number;
  /** How many times as deep as usual the modulation wheel's vibrato is. */
  readonly modulationScale?: number;
  /** Volume times expression as an amplitude, each by `40 log10(v / 127)` dB. */
  readonly gain: number;
  /** 0 to 16383; undefined until the song sets it, since each device has its own default. */
  readonly masterVolume: number | undefined;
}

/** A note, or a clip's trigger. It is live: an engine keeps it, and reads it again on `update`. */
export interface PlayedNote {
  readonly part: PartControls;
  readonly instrument: Instrument;
  /** As written. A legato note changes it. */
  readonly key: number;
  readonly velocity: number;
  /** A fractional key: `key` after tuning tables and `NotePitch` events, before `part.bend` and key tracking. */
  readonly pitch: number;
  /** What GS or XG has set for this drum: semitones to add, and a pan of 0 to 127 in place of the kit's. */
  readonly drumTuning?: number;
  readonly drumPan?: number;
}

/** One voice of a note. No method is called once `finished` has been seen true. */
export interface SoundingVoice {
  /** The note's pitch or its part's controls have changed. */
  update(): void;
  /** The key and the pedals have let go; for a clip, its duration has ended. */
  release(): void;
  /** Stolen, choked or reset: fade out within a few milliseconds. It may follow `release`. */
  cut(): void;
  readonly finished: boolean;
}

/** What the bank plays for a note. */
export interface BankSound {
  drums: boolean;
  program: number;
  key: number;
  velocity: number;
}

/** Plays what the sampler does not: the voices of Yamaha's chips, and clips. */
export interface ChipEngine {
  /** False sends the voice's notes to the bank, and reports them as substituted. */
  plays(voice: FmVoice | WavetableVoice): boolean;
  /**
   * Chooses what the bank plays for a voice that `plays` refused, or, with no voice, for a note that matches no zone.
   * `usual` is the instrument's General MIDI sound, with the velocity as written. Answers are cached.
   */
  substitute(usual: BankSound, instrument: Instrument, voice?: FmVoice | WavetableVoice): BankSound;
  /**
   * The amplitude of such a note, asked once as it starts, in a song for a chip: master volume and balance against the
   * chip's voices. The bank's own modulators apply volume, expression, pan and the `BankSound`'s velocity.
   */
  substituteGain(note: PlayedNote, voice?: FmVoice | WavetableVoice): number;
  startVoice(voice: FmVoice | WavetableVoice, note: PlayedNote): SoundingVoice | undefined;
  /** The clip's wave is PCM by now, whatever its coding in the song. */
  startClip(clip: AudioClip, note: PlayedNote): SoundingVoice | undefined;
  /** Adds to the buses from `offset` on. Both numbers are multiples of 8. Do not keep the buses: they can move. */
  render(buses: Buses, offset: number, frames: number): void;
}
