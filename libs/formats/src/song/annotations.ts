/** One sung syllable, or any run of text that appears at once. */
export interface Lyric {
  tick: number;
  text: string;
  /** How long the wipe takes, where the file says; otherwise it lasts until the next lyric. */
  duration?: number;
  /** The reading shown above the text. */
  ruby?: string;
  /** What starts with this lyric. */
  starts?: 'line' | 'page';
}

/** The chord types that XF and the SMAF master track share, in the order of their codes. */
// prettier-ignore
export const CHORD_TYPES = [
  'Maj', 'Maj6', 'Maj7', 'Maj7(#11)', 'Maj(9)', 'Maj7(9)', 'Maj6(9)', 'aug', 'min', 'min6', 'min7', 'min7b5', 'min(9)',
  'min7(9)', 'min7(11)', 'minMaj7', 'minMaj7(9)', 'dim', 'dim7', '7th', '7sus4', '7b5', '7(9)', '7(#11)', '7(13)',
  '7(b9)', '7(b13)', '7(#9)', 'Maj7aug', '7aug', '1+8', '1+5', 'sus4', '1+2+5', 'cc',
] as const;

/** A chord's quality, such as a minor seventh. */
export type ChordType = (typeof CHORD_TYPES)[number];

/** A note as it is spelled, with no octave. */
export interface NoteName {
  letter: 'C' | 'D' | 'E' | 'F' | 'G' | 'A' | 'B';
  /** Sharps above zero, flats below. */
  accidental: number;
}

/** A chord name shown with the music. It makes no sound. */
export interface Chord {
  tick: number;
  root: NoteName;
  type: ChordType;
  bass?: NoteName;
  bassType?: ChordType;
}

/** A named place in the song. */
export interface Mark {
  tick: number;
  /** Rehearsal marks are named `Intro`, `Ending`, `Fill-in` or `A` to `M`, with a `'` for each variation. */
  kind: 'marker' | 'cue' | 'rehearsal' | 'phrase';
  name: string;
  endTick?: number;
  /** Set where the file's own convention says that the chorus starts here. */
  chorus?: boolean;
}

/** The metre from `tick` on. */
export interface TimeSignature {
  tick: number;
  numerator: number;
  /** 4 for quarter notes. */
  denominator: number;
}

/** The key from `tick` on. */
export interface KeySignature {
  tick: number;
  /** Sharps above zero, flats below. */
  sharps: number;
  minor: boolean;
}

/** What sequencers' users call the chorus, for files with no convention of their own. */
export function namesChorus(name: string): boolean {
  return /^\W*(chorus|refrain|hook|sabi|estribillo|ritornello)(?![a-z])|^\W*(サビ|ｻﾋﾞ|さび|副歌|후렴)/i.test(name);
}
