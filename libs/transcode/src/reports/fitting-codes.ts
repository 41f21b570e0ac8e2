import type { CodeTable, LossLog } from '#formats';

export const FITTING_LOSSES = {
  'doublings-dropped': 'Notes that doubled another in unison or at the octave were dropped to reduce polyphony.',
  'notes-dropped': 'Accompanying notes were dropped to reduce polyphony.',
  'notes-shortened': 'Notes were ended early to free a voice.',
  'parts-merged': 'Parts were made to share a channel.',
  'parts-dropped': 'Parts were dropped, as no channel could take them.',
  'controllers-shared': "Notes play with another part's pan, bend and modulation, on a channel that they share.",
  'controllers-thinned': 'Closely spaced controller changes were dropped.',
  'unplayed-notes-dropped': 'Notes before the start point or after the stop point were dropped.',
  'annotations-dropped': 'Lyrics, chords, marks and graphics were dropped to save space.',
  'graphics-dropped': 'Only SMAF holds graphics. Their text is kept as lyrics where the target has those.',
  'samples-reduced': 'Fewer or lower-rate samples were used to save space.',
  'instruments-replaced': "The file's own instruments were replaced by General MIDI to save space.",
  'song-cut': 'The song was cut at the end of a phrase to save space. The count is in seconds.',
  'clips-not-edited': 'The notes were transposed or changed speed, and the recordings among them could not be.',
  'silence-dropped': 'A long silence after the last sound was dropped. The count is in seconds.',
  'source-damaged': 'Part of the source could not be read, and the result lacks it. Its diagnostics say where.',
  'content-omitted': 'The source holds something that no conversion carries over.',
} as const satisfies CodeTable;

export type FittingLossCode = keyof typeof FITTING_LOSSES;
export type FittingLosses = LossLog<FittingLossCode>;
