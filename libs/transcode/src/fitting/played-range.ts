import { eventsOf, isSound, type Song, trimToPlayed } from '#formats';
import type { FittingLosses } from '../reports/fitting-codes.js';

// An SMF has start and stop points only as cues, which other players ignore. A MIDI source had no more than that.

/** A chip's song as the chip plays it: from its start point to its stop point. */
export function asPlayed(song: Song, losses: FittingLosses): Song {
  return song.device === 'gm' ? song : trimToPlayed(song, losses);
}

/** The same, but a song with only its silent set-up outside those points keeps its times, for editing. */
export function withoutUnplayedSound(song: Song, losses: FittingLosses): Song {
  const { startTick, stopTick = Infinity } = song;
  for (const event of eventsOf(song.events)) {
    if (isSound(event) && (event.tick < startTick || event.tick >= stopTick)) return asPlayed(song, losses);
  }
  return song;
}
