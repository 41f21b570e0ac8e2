import {
  createSong,
  EventKind,
  EventTableBuilder,
  gmInstrument,
  MidiController,
  millisecondTiming,
  type Song,
  type Tags,
  type Wave,
} from '../song/index.js';

const FULL = 127;

/** A recording as a song: one part that plays one clip. */
export function clipSong(wave: Wave, { metadata, artwork }: Tags): Song {
  const events = new EventTableBuilder();
  events.add(0, EventKind.Control, 0, MidiController.Volume, FULL);
  events.add(0, EventKind.Clip, 0, 0, FULL, Math.ceil((1000 * wave.frames) / wave.sampleRate));
  return createSong({
    timing: millisecondTiming(),
    events: events.finish(),
    parts: [{ role: 'melodic', channel: 0, instrument: 0 }],
    instruments: [gmInstrument(0)],
    clips: [{ wave }],
    metadata,
    ...(artwork && { artwork }),
  });
}
