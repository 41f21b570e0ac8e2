import { Clock, cutAt, type Song } from '#formats';
import { type FittingLosses, thinControllers } from './fitting/index.js';
import type { Economy } from './target.js';

/** What a conversion gives up for size. */
export interface Plan {
  economy: Economy;
  dropAnnotations?: boolean;
  thinningMs?: number;
  dropVoices?: boolean;
  endTick?: number;
}

export const FULL_QUALITY: Plan = { economy: { compress: false, samples: 0 } };

/** Whether the plan leaves the song as it is, so that the source's own document can be used. */
export function keepsSong({ dropAnnotations, thinningMs, dropVoices, endTick, economy }: Plan): boolean {
  return !dropAnnotations && !thinningMs && !dropVoices && endTick === undefined && economy.samples === 0;
}

/** The song as the plan leaves it. */
export function applyPlan(source: Song, plan: Plan, losses: FittingLosses): Song {
  let song = source;
  if (plan.economy.samples > 0)
    losses.add('samples-reduced', 'Fewer or lower-rate samples were used to reach the size');
  if (plan.endTick !== undefined) {
    const clock = new Clock(song.timing);
    const seconds = Math.ceil((clock.msAt(song.stopTick ?? song.endTick) - clock.msAt(plan.endTick)) / 1000);
    losses.add('song-cut', 'Seconds were cut, from the end of a phrase on, to reach the size', seconds);
    song = cutAt(song, plan.endTick);
  }
  if (plan.dropAnnotations) {
    const count = song.lyrics.length + song.chords.length + song.marks.length + (song.graphics?.objects.length ?? 0);
    losses.add('annotations-dropped', 'Lyrics, chords, marks and graphics were dropped to reach the size', count);
    song = { ...song, lyrics: [], chords: [], marks: [], graphics: undefined };
  }
  if (plan.dropVoices) {
    const count = song.instruments.filter(({ zones }) => zones.length > 0).length;
    losses.add('instruments-replaced', "The file's own instruments became General MIDI to reach the size", count);
    song = { ...song, instruments: song.instruments.map((own) => ({ ...own, zones: [], zonesOnly: false })) };
  }
  return plan.thinningMs ? thinControllers(song, plan.thinningMs, losses) : song;
}
