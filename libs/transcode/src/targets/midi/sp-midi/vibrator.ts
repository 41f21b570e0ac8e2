import {
  EventKind,
  eventsOf,
  eventTableOf,
  type Instrument,
  MidiController,
  type Song,
  type SongEvent,
  VIBRATOR_KEY,
  VIBRATOR_PATCH,
} from '#formats';
import { effectSpans, runsMotor } from '../../effect-spans.js';

const LAST_CHANNEL = 15;

/**
 * Gives the vibration that follows other parts a ring vibrator channel. Its volume is 0, since a player that ignores
 * the bank would otherwise ring a telephone over the tune.
 */
export function withVibratorPart(song: Song): Song {
  if (song.parts.some(({ role }) => role === 'vibrator')) return song;
  const spans = effectSpans(song, runsMotor);
  if (spans.length === 0) return song;
  const part = song.parts.length;
  const instrument: Instrument = { role: 'vibrator', program: VIBRATOR_PATCH.program, zones: [] };
  const mute: SongEvent = {
    tick: 0,
    kind: EventKind.Control,
    part,
    data1: MidiController.Volume,
    data2: 0,
    duration: 0,
  };
  const notes = spans.map(({ start, end }): SongEvent => ({
    tick: start,
    kind: EventKind.Note,
    part,
    data1: VIBRATOR_KEY,
    data2: 127,
    duration: end - start,
  }));
  return {
    ...song,
    events: eventTableOf([...eventsOf(song.events), mute, ...notes]),
    instruments: [...song.instruments, instrument],
    parts: [
      ...song.parts.map((one) => ({ ...one, vibrates: undefined })),
      { role: 'vibrator', channel: LAST_CHANNEL, instrument: song.instruments.length },
    ],
  };
}
