import { EventKind, type Song } from '#formats';
import { filterEvents } from './general-midi.js';

/** The song without the resets that precede its first sound, nor the settings that they undid. */
export function withoutOpeningResets(song: Song): Song {
  const { kind, data1, tick } = song.events;
  const isSound = (row: number): boolean => kind[row] === EventKind.Note || kind[row] === EventKind.Clip;
  const isReset = (row: number): boolean =>
    kind[row] === EventKind.Message && song.messages[data1[row]].type === 'reset';
  const firstSound = kind.findIndex((_, row) => isSound(row));
  const lastReset = kind.findLastIndex((_, row) => isReset(row) && (firstSound < 0 || tick[row] <= tick[firstSound]));
  return filterEvents(song, (row) => row > lastReset || isSound(row) || kind[row] === EventKind.Instrument)[0];
}
