import { EventKind, type Instrument, instrumentsByRow, isAudible, type Song } from '#formats';
import type { PlaybackOptions } from './options.js';

/** Whether `mute` and `solo` let a part be heard. */
export function isHeard(part: number, { mute = [], solo = [] }: PlaybackOptions): boolean {
  return !mute.includes(part) && (solo.length === 0 || solo.includes(part));
}

/** Calls `visit` for each clip and each audible note that starts between the song's start and stop points. */
export function forEachSound(song: Song, visit: (row: number, instrument: Instrument) => void): void {
  const { events, startTick, stopTick = Infinity } = song;
  const instruments = instrumentsByRow(song);
  for (let row = 0; row < events.length && events.tick[row] < stopTick; row++) {
    if (events.tick[row] < startTick) continue;
    const instrument = song.instruments[instruments[row]];
    const kind = events.kind[row];
    if (kind === EventKind.Clip || (kind === EventKind.Note && isAudible(instrument.role))) visit(row, instrument);
  }
}

/** Where a song's sounds lie, in ticks. */
export interface SoundSpan {
  first: number;
  /** The end of the last note or clip. */
  last: number;
  /** Notes ring on after their end; clips do not. */
  hasNotes: boolean;
}

export function soundSpanOf(song: Song): SoundSpan | undefined {
  const { tick, duration, kind } = song.events;
  const span = { first: Infinity, last: 0, hasNotes: false };
  forEachSound(song, (row) => {
    span.first = Math.min(span.first, tick[row]);
    span.last = Math.max(span.last, tick[row] + duration[row]);
    span.hasNotes ||= kind[row] === EventKind.Note;
  });
  return span.first < Infinity ? span : undefined;
}

/** Whether any note is played on an instrument with an FM voice. */
export function playsFm(song: Song): boolean {
  const withFm = new Set(song.instruments.filter(({ zones }) => zones.some(({ voice }) => voice.kind === 'fm')));
  let found = false;
  if (withFm.size === 0) return found;
  forEachSound(
    song,
    (row, instrument) => (found ||= song.events.kind[row] === EventKind.Note && withFm.has(instrument)),
  );
  return found;
}

/** Whether all its sound is recorded. */
export function isRecording(song: Song): boolean {
  return song.clips.length > 0 && soundSpanOf(song)?.hasNotes === false;
}
