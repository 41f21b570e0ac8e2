import type { NoteName } from '../annotations.js';
import { Controller } from '../controllers.js';
import { EventKind, mapEvents, PITCH_STEPS_PER_KEY, type SongEvent } from '../events.js';
import { type Instrument, zoneMatches } from '../instrument.js';
import type { SongMessage } from '../messages.js';
import { instrumentsByRow, notesOf } from '../notes.js';
import type { Song } from '../song.js';

/** The line of fifths, on which C is 0 and each sharp adds 7. */
const FIFTHS = ['F', 'C', 'G', 'D', 'A', 'E', 'B'] as const;

function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** The key, or its nearest octave among MIDI's. */
export function keyInRange(key: number): number {
  return key < 0 ? modulo(key, 12) : key > 127 ? 127 - modulo(127 - key, 12) : key;
}

/** Moves a place on the line of fifths, and spells it within the twelve from `flattest` on. */
function movedFifths(fifths: number, semitones: number, flattest: number): number {
  return modulo(semitones, 12) === 0 ? fifths : modulo(fifths + 7 * semitones - flattest, 12) + flattest;
}

function movedName({ letter, accidental }: NoteName, semitones: number): NoteName {
  const place = movedFifths(FIFTHS.indexOf(letter) - 1 + 7 * accidental, semitones, -5) + 1;
  return { letter: FIFTHS[modulo(place, 7)], accidental: Math.floor(place / 7) };
}

function movedTuning(message: SongMessage, semitones: number): SongMessage {
  if (message.type === 'scaleTuning') {
    return { ...message, cents: message.cents.map((_, step) => message.cents[modulo(step - semitones, 12)]) };
  }
  if (message.type !== 'keyTuning') return message;
  const keys = message.keys.map(({ key, pitch }) => ({ key: key + semitones, pitch: pitch + semitones }));
  return { ...message, keys: keys.filter(({ key, pitch }) => Math.min(key, pitch) >= 0 && Math.max(key, pitch) < 128) };
}

export function transposedEvent(event: SongEvent, semitones: number): SongEvent {
  const { kind, data1, data2 } = event;
  if (kind === EventKind.Note || kind === EventKind.KeyPressure)
    return { ...event, data1: keyInRange(data1 + semitones) };
  if (kind === EventKind.NotePitch) return { ...event, data1: Math.max(0, data1 + semitones * PITCH_STEPS_PER_KEY) };
  const isGlideSource = kind === EventKind.Control && data1 === Controller.PortamentoControl;
  return isGlideSource ? { ...event, data2: keyInRange(data2 + semitones) } : event;
}

/** A file's own instrument may have zones only for the keys that it plays. Those then move with the notes. */
function withZonesFor(song: Song, semitones: number): Instrument[] {
  const stranded = new Set<number>();
  for (const { instrument, role, key, velocity } of notesOf(song)) {
    const plays = (at: number): boolean =>
      song.instruments[instrument].zones.some((zone) => zoneMatches(zone, at, velocity));
    if (role === 'melodic' && plays(key) && !plays(keyInRange(key + semitones))) stranded.add(instrument);
  }
  const moved = (key: number): number => (key % 127 === 0 ? key : Math.max(0, Math.min(127, key + semitones)));
  return song.instruments.map((instrument, index) => {
    if (!stranded.has(index)) return instrument;
    const zones = instrument.zones.map((zone) => ({
      ...zone,
      keyLow: moved(zone.keyLow),
      keyHigh: moved(zone.keyHigh),
    }));
    return { ...instrument, zones };
  });
}

/** The song in another key, with its chords and key signatures. Drums and clips stay as they are. */
export function transposeSong(song: Song, semitones: number): Song {
  if (semitones === 0) return song;
  const playing = instrumentsByRow(song);
  return {
    ...song,
    events: mapEvents(song.events, (event, row) =>
      song.instruments[playing[row]]?.role === 'melodic' ? transposedEvent(event, semitones) : event,
    ),
    instruments: withZonesFor(song, semitones),
    messages: song.messages.map((message) => movedTuning(message, semitones)),
    keySignatures: song.keySignatures.map((key) => ({ ...key, sharps: movedFifths(key.sharps, semitones, -5) })),
    chords: song.chords.map((chord) => ({
      ...chord,
      root: movedName(chord.root, semitones),
      ...(chord.bass && { bass: movedName(chord.bass, semitones) }),
    })),
  };
}
