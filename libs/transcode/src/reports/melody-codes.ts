import type { CodeTable } from '#formats';

export const MELODY_LOSSES = {
  'accompaniment-dropped': 'Everything but the melody was dropped.',
  'expression-dropped': 'Instruments, dynamics, bends and controllers have no place in a ringtone of one voice.',
  'fades-dropped': 'A fade was asked for, and a ringtone of one voice is written at one level.',
  'rhythm-rounded': 'Notes were moved to the nearest time that written lengths can reach.',
  'short-notes-dropped': 'Notes shorter than the shortest written length were dropped.',
  'rests-shortened': 'Very long notes or rests were cut to eight whole notes.',
  'octave-moved': 'Notes were moved by octaves into the range of the target.',
  'effects-dropped': 'Vibration and lights have no place in the target.',
  'restrictions-dropped': 'Copy restrictions have no place in the target.',
} as const satisfies CodeTable;

export const RTTTL_RULES = {
  'rtttl-required': 'The file must be RTTTL.',
  'rtttl-encoding': 'RTTTL is ASCII text, without a byte-order mark.',
  'rtttl-name': 'The name has at most 10 characters.',
  'rtttl-settings': 'Players differ on their defaults, so d, o and b should all be stated.',
  'rtttl-extension': 'Only the settings d, o and b are known to every player.',
  'rtttl-length': 'A length is 1, 2, 4, 8, 16 or 32, with at most one dot.',
  'rtttl-octave': 'An octave is 4 to 7.',
  'rtttl-tempo': 'The tempo is a whole number from 25 to 900.',
  'rtttl-bare-b': 'A B with an octave has its length before it. Android takes it for a setting otherwise.',
  'rtttl-spelling': 'A note is a length, a letter, a sharp, an octave and a dot, and a comma follows it.',
  'rtttl-long-tune': 'Nokia handsets cut a tune somewhere after its 58th note.',
} as const satisfies CodeTable;

export const IMELODY_RULES = {
  'imelody-required': 'The file must be iMelody.',
  'imelody-encoding': 'iMelody is UTF-8 text that starts with BEGIN:IMELODY.',
  'imelody-field': 'BEGIN, VERSION, FORMAT, MELODY and END are required.',
  'imelody-order': 'The fields come in the order of the grammar, in capitals.',
  'imelody-line': 'Lines end with CR LF, and are folded at 75 bytes.',
  'imelody-beat': 'BEAT is a whole number from 25 to 900.',
  'imelody-range': 'An octave is 0 to 8, and a volume 0 to 15.',
  'imelody-nesting': 'A repeat must not hold another.',
} as const satisfies CodeTable;

export const OTA_RULES = {
  'ota-required': 'The file must be a Nokia ringing tone.',
  'ota-end': 'A zero byte ends the tone.',
  'ota-patterns': 'Some programs that send tones take only one pattern.',
  'ota-scale': 'Players differ on the default scale, so one should be stated.',
  'ota-long-tone': 'Handsets may take no more than three messages, or 130 notes.',
} as const satisfies CodeTable;
