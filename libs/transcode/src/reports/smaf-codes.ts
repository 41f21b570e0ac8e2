import type { CodeTable } from '#formats';

export const SMAF_TARGET_LOSSES = {
  'smaf-instruments-resampled': 'Sampled instruments became wavetable voices or streams, at a lower rate or length.',
  'smaf-memory-exceeded': "Sounds that do not fit the chip's memory play General MIDI instead.",
  'smaf-voices-shared': 'The MA-2 holds 16 voices, so the least heard sounds play the nearest of those.',
  'smaf-audio-reduced': 'Recordings became 4-bit ADPCM, mono or of a lower rate.',
  'smaf-streams-cut': 'Recordings were cut short, as the chip plays only one or two at once.',
  'smaf-controllers-dropped': 'Controllers that the chip ignores were dropped.',
  'smaf-silent-notes-dropped': 'Notes that make no sound in the source were dropped.',
  'smaf-rendered': 'Notes and instruments became one recording, which has no vibration or light.',
} as const satisfies CodeTable;

export const SMAF_RULES = {
  'smaf-profile-format': 'The file must be SMAF.',
  'smaf-profile-crc': 'The file must end in a correct CRC (SMAF 4.1.1).',
  'smaf-profile-structure': 'Every chunk must fit its container, with nothing between chunks (SMAF 3.1).',
  'smaf-profile-contents-info': 'The first chunk must be CNTI (SMAF 3.3).',
  'smaf-profile-class': "The contents class must be one that Yamaha's loader knows.",
  'smaf-profile-generation': 'The contents type must name this chip or an older one, and the file must have its track.',
  'smaf-profile-track-header':
    'A track must be a stream sequence in a format of its chip, with equal time bases of 4 ms or more.',
  'smaf-profile-sequence':
    'A track must have a sequence of whole events, with no SMF meta event, and exclusives that end in F7.',
  'smaf-profile-seek-points':
    'Start and stop points must be in order and at events, and the tracks must start together.',
  'smaf-profile-playing-time': 'The file must play for more than 20 ms, and on the MA-5 for less than 2,097,152 ms.',
  'smaf-profile-voices': 'An MA-1 or MA-2 score must define a voice. The chip loads 16, and has no others.',
  'smaf-profile-audio-track': 'An audio track must hold a wave, in mono ADPCM at 4 or 8 kHz.',
  'smaf-profile-play-range':
    'An MA-5 file must have Pro+05 in an OPDA right after CNTI, with start < stop <= the last event.',
  'smaf-profile-audio-only': 'The file must have one audio track with one wave, and no score.',
  'smaf-profile-polyphony': "No more notes should sound at once than the chip's FM and wavetable pools hold.",
  'smaf-profile-memory': "Voices, waves and stream buffers should fit the chip's 8 KB.",
  'smaf-profile-streams': 'A stream should be longer than 20 ms, at a rate and in a coding that the chip plays.',
  'smaf-profile-operators':
    'Four-operator voices need a contents type, and on the MA-2 a channel, that has room for them.',
  'smaf-profile-master-volume': 'A Mobile Standard sequence should set the master volume, which starts at -18 dB.',
  'smaf-profile-tail': 'The end marker should come after the last gate, as it silences everything.',
} as const satisfies CodeTable;
