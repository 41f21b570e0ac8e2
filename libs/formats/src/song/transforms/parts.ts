import { EventKind, mapEvents } from '../events.js';
import { gmInstrument, VIBRATOR_KEY, VIBRATOR_PROGRAM } from '../instrument.js';
import type { Song } from '../song.js';
import { isSound } from './timeline.js';

/** The song without the events of these parts. The parts themselves stay, so that the others keep their numbers. */
export function muteParts(song: Song, parts: readonly number[]): Song {
  if (parts.length === 0) return song;
  const muted = new Set(parts);
  const events = mapEvents(song.events, (event) =>
    event.kind !== EventKind.Message && muted.has(event.part) ? undefined : event,
  );
  return { ...song, events };
}

/** The song with the handset's motor following these parts, in place of whatever drove it. */
export function vibrateWithParts(song: Song, parts: readonly number[]): Song {
  const replaced = song.parts.flatMap(({ role }, part) => (role === 'vibrator' && !parts.includes(part) ? part : []));
  return {
    ...muteParts(song, replaced),
    parts: song.parts.map(({ vibrates: _vibrates, ...part }, index) => ({
      ...part,
      ...(replaced.includes(index) && { role: 'melodic' as const }),
      ...(parts.includes(index) && { vibrates: true }),
    })),
  };
}

/** The song with these parts felt and not heard: their notes drive the motor alone. */
export function asVibratorParts(song: Song, parts: readonly number[]): Song {
  if (parts.length === 0) return song;
  const instrument = song.instruments.length;
  const events = mapEvents(song.events, (event) => {
    if (event.kind === EventKind.Message || !parts.includes(event.part)) return event;
    return isSound(event) ? { ...event, kind: EventKind.Note, data1: VIBRATOR_KEY } : undefined;
  });
  return {
    ...song,
    events,
    instruments: [...song.instruments, gmInstrument(VIBRATOR_PROGRAM, 'vibrator')],
    parts: song.parts.map((part, index) => (parts.includes(index) ? { ...part, role: 'vibrator', instrument } : part)),
  };
}
