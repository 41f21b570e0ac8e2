import type { ReadContext } from '../core/format.js';
import type { CodeTable, LossLog } from '../reports/reports.js';

export const SMF_DIAGNOSTICS = {
  'smf-macbinary': 'The file is wrapped in MacBinary.',
  'smf-junk': 'Bytes before, between or after the chunks are no part of the song.',
  'smf-alien-chunk': 'A chunk of an unknown type is kept and not played.',
  'smf-header-length': 'The header chunk states a wrong length.',
  'smf-unknown-format': 'The format number is not 0, 1 or 2. The tracks are played together.',
  'smf-bad-division': 'The division gives ticks no length, so a usual one is assumed.',
  'smf-track-count': 'There are more tracks than the header or format 0 allows. All are played.',
  'smf-tracks-missing': 'The file ends before all the tracks that its header announces.',
  'smf-track-length': 'A track chunk states a wrong length. It was read to its End of Track.',
  'smf-truncated': 'The file ends in the middle of a track.',
  'smf-damaged-track': 'Part of a track is not events, and was skipped.',
  'smf-no-end-of-track': 'A track has no complete End of Track event.',
  'smf-early-end-of-track': 'Notes follow an End of Track event in the same chunk, and are played.',
  'smf-after-end-of-track': 'Bytes follow the End of Track event, and are not played.',
  'smf-running-status': 'Running status goes on across a meta event or an exclusive, which should cancel it.',
  'smf-system-message': 'A system common or real-time message stands in a track without an F7 escape.',
  'smf-data-byte': 'A data byte is above 127.',
  'smf-bad-meta': 'A meta event has a wrong length or value, and is ignored.',
  'smf-unterminated-exclusive': 'An exclusive message does not end with F7.',
  'smf-bad-exclusive': 'An exclusive message has a wrong length or checksum.',
  'smf-note-not-ended': 'A note has no note-off.',
  'smf-late-patch-prefix': 'An XMF patch-type prefix is not the first event of its track, and is ignored.',
  'smf-missing-file': 'A File Reference message names a file that was not supplied or cannot be used.',
  'smf-missing-stream': "A note starts a wave that only Yamaha's authoring tool could supply, and is silent.",
  'smf-bad-side-file': 'An XF side file is damaged, and is ignored.',
} as const satisfies CodeTable;

export const SMF_LOSSES = {
  'voices-replaced': "The file's own instruments play as General MIDI programs, as an SMF cannot hold them.",
  'clips-dropped': 'Recorded audio was dropped, as an SMF cannot hold it.',
  'speech-dropped': 'Notes of a speech synthesizer were dropped.',
  'channels-exceeded': 'Parts were dropped, as the file may use no more than 16 channels.',
  'legato-retriggered': 'Notes that took over a sounding voice now start with an attack of their own.',
  'exclusives-dropped': 'Exclusive messages that the target cannot hold were dropped.',
  'rights-not-enforced': 'Copy restrictions are only noted in a text event, which no player enforces.',
  'effects-not-played': 'That the motor or the light follows a part is only noted in a text event.',
  'track-names-dropped': 'The names of tracks were dropped, as format 0 has only one.',
  'mark-ends-dropped': 'Marks that span a passage keep only their start.',
  'stated-tempo-dropped': 'The tempo stated beside clock-time timing was dropped.',
  'text-approximated': "Characters that the target's encoding lacks were replaced.",
} as const satisfies CodeTable;

export type SmfContext = ReadContext<keyof typeof SMF_DIAGNOSTICS>;
export type SmfLosses = LossLog<keyof typeof SMF_LOSSES>;
