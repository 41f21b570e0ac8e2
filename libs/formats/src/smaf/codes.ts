import type { CodeTable, ReadContext } from '../core/index.js';
import type { GRAPHICS_DIAGNOSTICS } from '../smaf-graphics/codes.js';

export const SMAF_DIAGNOSTICS = {
  'smaf-file-size': 'The size in the file header does not match the chunks that follow it.',
  'smaf-crc-wrong': 'The CRC does not match the content. Handsets refuse such a file.',
  'smaf-crc-missing': 'The file has no CRC. Handsets refuse such a file.',
  'smaf-trailing-bytes': 'Bytes follow the file chunk.',
  'smaf-chunk-truncated': 'A chunk claims more bytes than there are.',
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
} as const satisfies CodeTable;
