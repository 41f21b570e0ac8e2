import type { CodeTable } from '#formats';

export const MIDI_TARGET_LOSSES = {
  'messages-dropped': 'Controllers, pressure or exclusives that the profile does not have were dropped.',
  'variations-dropped': 'Variation banks and drum kits play as the General MIDI sound of the same number.',
  'drums-replaced': 'Drums outside the General MIDI set play as the nearest one in it, or were dropped.',
  'overlaps-removed': 'Notes were ended or dropped where one channel held a key twice.',
  'vibration-dropped': 'The notes that ran the vibrator were dropped.',
  'master-volume-folded': 'Master volume changes were folded into velocities.',
  'ticks-rounded': 'Times were rounded to a coarser division.',
} as const satisfies CodeTable;

export const SMF_RULES = {
  'smf-required': 'The file must be a Standard MIDI File.',
  'smf-format-0': 'The file must be in format 0, with one track.',
  'smf-format-1': 'The file must be in format 1.',
  'smf-one-port': 'The file must use no more than one port of 16 channels.',
  'xf-version': 'XF 2.1: the version ID must stand at the start of the track.',
  'xf-contents': 'XF 2.1: the version ID flags the kinds of data that the file has.',
  'xf-opening': 'XF 2.1: the metre and the tempo must be stated at tick 0.',
  'xf-ascii': 'XF 2.1, 2.2: the song name and the common header are in ASCII.',
  'xf-placement': 'XF 2.1, 2.2, 2.5: headers and flags stand at tick 0.',
} as const satisfies CodeTable;

export const GM_LITE_RULES = {
  'gml-division': 'GM Lite 5.1.2: ticks divide a quarter note, into 12 to 480.',
  'gml-polyphony': 'GM Lite 4.1.1: at most 16 notes sound at once.',
  'gml-rhythm-polyphony': 'GM Lite 4.1.1: at most 8 notes sound at once on channel 10.',
  'gml-melody-channel': 'GM Lite 4.1.2: the melody is best on channel 1.',
  'gml-key-range': 'GM Lite 4.1.3: each program has a recommended range of keys.',
  'gml-drum-key': 'GM Lite 4.1.3: the drums are keys 35 to 81.',
  'gml-message': 'GM Lite 4.1.4: only the messages of sections 3.2 and 3.3 may be used.',
  'gml-bend-range': 'GM Lite 3.2.4: a bend range over 12 semitones need not be followed.',
  'gml-multiple-note': 'GM Lite 4.1.5: a channel must not hold one key twice.',
  'gml-bend-range-lsb': 'GM Lite 4.1.5: the LSB of the bend range must be 0.',
  'gml-end-of-track': 'GM Lite 4.1.6, 4.2: the track ends with End of Track, and no note is on then.',
  'gml-setup-bar': 'GM Lite 4.1.7: tick 0 must have a 1/4 metre, a tempo of 240 and GM1 System On.',
  'gml-setup-note': 'GM Lite 4.1.7: the set-up bar must hold no note.',
  'gml-setup-wait': 'GM Lite 4.1.7: settings come at least 125 ms after GM1 System On.',
  'gml-setup-spacing': 'GM Lite 4.1.7: no two settings of the set-up bar share a tick.',
  'gml-second-bar': "GM Lite 4.1.7: the second bar must state the song's metre and tempo.",
  'gml-rpn-null': 'GM Lite 4.1.7: the RPN must be set to null after data entry.',
} as const satisfies CodeTable;

export const SP_MIDI_RULES = {
  'sp-format': 'SP-MIDI: the file must be in format 0 or 1.',
  'sp-mip-missing': 'SP-MIDI: a MIP message must come before the first note.',
  'sp-mip-device': 'SP-MIDI: handsets obey a MIP message only with device ID 7F.',
  'sp-mip-channels': 'SP-MIDI: a MIP message lists 1 to 16 channels, each once.',
  'sp-mip-order': 'SP-MIDI: MIP values are cumulative, and never decrease.',
  'sp-mip-zero': 'SP-MIDI: players disagree on whether a channel with a MIP value of 0 sounds.',
  'sp-mip-cleared': 'SP-MIDI: System On clears the MIP table, so it must come first.',
  'sp-mip-unlisted': 'SP-MIDI: a channel that the MIP message does not list is silent.',
  'sp-mip-understated': 'SP-MIDI: a MIP value covers the notes of its channel and of all before it.',
} as const satisfies CodeTable;
