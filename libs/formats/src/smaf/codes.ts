import type { CodeTable, LossLog, ReadContext } from '../core/index.js';
import type { GRAPHICS_DIAGNOSTICS } from '../smaf-graphics/codes.js';

export const SMAF_DIAGNOSTICS = {
  'smaf-file-size': 'The size in the file header does not match the chunks that follow it.',
  'smaf-crc-wrong': 'The CRC does not match the content. Handsets refuse such a file.',
  'smaf-crc-missing': 'The file has no CRC. Handsets refuse such a file.',
  'smaf-trailing-bytes': 'Bytes follow the file chunk.',
  'smaf-chunk-truncated': 'A chunk claims more bytes than there are.',
  'smaf-size-unset': 'A chunk states no size, as when the file was written to a pipe, and is read to the end.',
  'smaf-wave-time':
    "The sequence gives the file's one wave a wrong length, as FFmpeg's does. The whole wave is played.",
  'smaf-chunk-unreadable': 'A known chunk is too short or in an undefined format, and is skipped.',
  'smaf-junk': 'Bytes between chunks, or at the end of one, belong to no structure.',
  'smaf-no-contents-info': 'The file does not start with a contents info chunk.',
  'smaf-huffman-damaged': 'A compressed sequence has an irregular tree, or ends before its stated length.',
  'smaf-sequence-damaged': 'A sequence holds bytes that are no event, and is read up to them.',
  'smaf-irregular-event': 'An event is stored in a form that the specification forbids.',
  'smaf-no-sequence': 'A track has no sequence chunk. Where no track has one, the waves are played in turn.',
  'smaf-track-mismatch': 'The track that the contents type names is absent, so another one is played.',
  'smaf-time-base': 'A time base has a reserved value, and is taken as 4 ms.',
  'smaf-seek-point': 'A start point, stop point or phrase is not at an event, and is ignored.',
  'smaf-missing-voice': 'A program has no voice in the file, so the chip plays its first built-in one.',
  'smaf-missing-wave': 'A wave that is asked for is not in the file.',
  'smaf-unsupported-wave': 'A wave is in a coding that cannot be decoded, such as TwinVQ.',
  'smaf-speech': 'The file has synthesized speech, which is not rendered or converted.',
} as const satisfies CodeTable;

export type SmafContext = ReadContext<keyof typeof SMAF_DIAGNOSTICS | keyof typeof GRAPHICS_DIAGNOSTICS>;

export const SMAF_LOSSES = {
  'smaf-metadata-dropped': 'SMAF has no tag for a metadata field, or no room for all of it.',
  'smaf-events-dropped': 'Events that the chip has no message for, such as pressure or tuning, were dropped.',
  'smaf-notes-dropped': 'Notes that SMAF cannot start, such as drums on the keys that start streams, were dropped.',
  'smaf-variation-dropped':
    'The chip has one General MIDI set and one drum kit, which stand in for other banks and kits.',
  'smaf-voice-replaced': "One of the file's own voices has no place on the chip, and another sound plays.",
  'smaf-voice-approximated': 'An FM voice uses settings that the MA-2 lacks, and has the nearest ones.',
  'smaf-filter-dropped': 'A voice plays without its filter: only the MA-5 has one, and for one channel.',
  'smaf-pitch-rounded': 'Notes of a voice that follows the keyboard at a reduced slope were moved to the nearest key.',
  'smaf-clips-dropped': 'Recordings were dropped, as the chip holds 32 waves and plays only PCM and ADPCM.',
  'smaf-silence-dropped': 'The silence at the end was dropped, as it was longer than SMAF can count.',
  'smaf-annotations-dropped': 'Markers, or a metre or chord that the master track has no code for, were dropped.',
} as const satisfies CodeTable;

export type SmafLosses = LossLog<keyof typeof SMAF_LOSSES>;
