import {
  EventKind,
  foldSustainPedal,
  instrumentsByRow,
  mapEvents,
  MFI_MELODIC_KEYS,
  mfiFormat,
  MidiController,
  type Song,
  songToMfi,
  trimToPlayed,
  withPitchBends,
} from '#formats';
import type { Losses } from '../../codes.js';
import { TranscodeError } from '../../errors.js';
import { thinControllers } from '../../fitting/index.js';
import type { Target, TargetContext } from '../../target.js';
import {
  asGeneralMidi,
  filterEvents,
  fitChannels,
  GM_CHANNELS,
  hasAudibleNotes,
  withoutNotesOf,
} from '../midi/general-midi.js';
import { withoutMultipleNotes, withRecommendedChannels, withSoundSet } from '../midi/gm-lite/fit.js';
import { withGmLiteMessages } from '../midi/gm-lite/messages.js';
import { withoutOpeningResets } from '../midi/opening.js';
import { mfiFindings } from './rules.js';
import { withMfiTiming } from './timing.js';

const WIDEST_BEND_RANGE = 12;
const CONTROLLER_INTERVAL_MS = 8;

/** Only the waves of single makers have a known form, and a tone for all handsets cannot use those. */
function withNotesOnly(source: Song, losses: Losses): Song {
  const [unspoken, speech] = withoutNotesOf(source, 'speech');
  const [song, clips] = filterEvents(unspoken, (row) => unspoken.events.kind[row] !== EventKind.Clip);
  if (!hasAudibleNotes(song))
    throw new TranscodeError('nothing-to-convert', 'The song has no notes, and MFi is written with notes alone');
  losses.add('speech-dropped', 'Notes of the speech synthesizer were dropped', speech);
  losses.add('clips-dropped', 'Recorded audio was dropped, as MFi is written with notes alone', clips);
  const annotations = song.lyrics.length + song.chords.length + song.marks.length;
  losses.add('mfi-text-changed', 'MFi has no place for lyrics, chords and marks', annotations);
  return song;
}

/** A note of no length would be silent. */
function withWritableNotes(song: Song, losses: Losses): Song {
  const playing = instrumentsByRow(song);
  const [lowest, highest] = MFI_MELODIC_KEYS;
  const events = mapEvents(song.events, (event, row) => {
    if (event.kind !== EventKind.Note) return event;
    let key = event.data1;
    if (song.instruments[playing[row]].role === 'melodic') {
      while (key < lowest) key += 12;
      while (key > highest) key -= 12;
    }
    if (key !== event.data1) losses.add('octave-moved', 'Notes were moved by octaves into the range of the target');
    return { ...event, data1: key, duration: Math.max(1, event.duration) };
  });
  return { ...song, events };
}

function reportUnheeded(song: Song, losses: Losses): Song {
  const { kind, data1, part, tick, duration } = song.events;
  const ends = song.parts.map(() => 0);
  kind.forEach((one, row) => {
    if (one === EventKind.Note) ends[part[row]] = Math.max(ends[part[row]], tick[row] + duration[row]);
    const silences = data1[row] === MidiController.AllSoundOff || data1[row] === MidiController.AllNotesOff;
    if (one !== EventKind.Control || !silences || ends[part[row]] <= tick[row]) return;
    losses.add('messages-dropped', 'Messages that silence a channel were dropped');
  });
  const effects = song.parts.filter(({ vibrates, lights }) => vibrates || lights).length;
  losses.add('effects-dropped', 'Vibration and lights were dropped', effects);
  return song;
}

/** MFi's sounds and controllers are nearly those of GM Lite, whose steps fit a song to them. */
async function fitMfi(source: Song, context: TargetContext): Promise<Song> {
  const { losses } = context;
  const [still, vibrations] = withoutNotesOf(await asGeneralMidi(withNotesOnly(source, losses), context), 'vibrator');
  losses.add('vibration-dropped', 'The notes that ran the vibrator were dropped', vibrations);
  const steps: ((song: Song, losses: Losses) => Song)[] = [
    trimToPlayed,
    withoutOpeningResets,
    (song) => foldSustainPedal(withGmLiteMessages(song, losses, 'MFi')),
    (song) => withSoundSet(song, source, losses),
    reportUnheeded,
    (song) => fitChannels(song, GM_CHANNELS, losses),
    (song) => withPitchBends(song, losses, { maxRange: WIDEST_BEND_RANGE, onlyBendRange: true }),
    (song) => thinControllers(song, CONTROLLER_INTERVAL_MS, losses),
    withMfiTiming,
    withWritableNotes,
    withoutMultipleNotes,
    withRecommendedChannels,
  ];
  return steps.reduce((song, step) => step(song, losses), still);
}

export const mfiTarget: Target = {
  async write(source, context) {
    const song = await fitMfi(source, context);
    if (!hasAudibleNotes(song))
      throw new TranscodeError('nothing-to-convert', 'The song has no notes for a handset to play');
    return mfiFormat.write(songToMfi(song, context.losses));
  },
  validate: mfiFindings,
};
