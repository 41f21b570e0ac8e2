/** What to change in a song, for a conversion or a rendering. Times are in seconds from the song's start point. */
export interface EditOptions {
  /** Where to start, in the song as it is before `speed`. */
  start?: number;
  /** The most to play, after `speed`; the result is shorter if the song ends first. */
  duration?: number;
  /**
   * Plays `duration`, or else 30 s, from the chorus mark if the song is longer than that and has one, and from its
   * first sound if not. A `start` overrides the place.
   */
  excerpt?: boolean;
  /** An `excerpt` that, where no chorus is marked, starts at the most repeated strong passage. */
  findChorus?: boolean;
  /** Moves the ends of a cut or a loop to bar lines, never past `duration`. A recording has none. */
  snap?: boolean;
  /** Semitones, -48 to 48. Drums stay as they are. Refused for a recording. */
  transpose?: number;
  /** 0.1 to 10 times as fast, at the same pitch. Refused for a recording. */
  speed?: number;
  /** Indexes into `song.parts` that stay silent. */
  mute?: readonly number[];
  /** Indexes into `song.parts`; if there are any, only these sound. */
  solo?: readonly number[];
  /** Indexes into `song.parts` that the handset's motor follows, even if they are muted. */
  vibrate?: readonly number[];
  /**
   * How many times the song is played, with no gap; `start` and `duration` count through all. A conversion repeats its
   * cut instead, if `duration` ends within the song. With a loop section, how many times that is played: 2 by default.
   */
  loops?: number;
  /** The start of a section to repeat in its place. */
  loopStart?: number;
  /** Its end; by default the song's. */
  loopEnd?: number;
  /** Takes that section from the song's `loopStart` and `loopEnd` marks or its controller 111, if it has any. */
  loopMarks?: boolean;
  /** By default an `excerpt` that cuts into the song fades in over 0.5 s, and any other cut just loses its click. */
  fadeIn?: number;
  /** By default an `excerpt` that cuts the song short fades out over 2 s, and any other cut just loses its click. */
  fadeOut?: number;
}
