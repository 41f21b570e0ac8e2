import { type Note, notesOf, type Song } from '#formats';
import { withFmBank } from '#render';
import { hasOwnSound } from '../../baking/bank.js';
import type { BakingLosses } from '../../reports/baking-codes.js';

/** The lowest and highest key at which each of Android's own programs sounds, as measured on libsonivox 3.6.11. */
// prettier-ignore
const KEY_RANGES: readonly (readonly [number, number])[] = [
  [21, 108], [21, 108], [21, 108], [21, 108], [21, 108], [21, 108], [21, 108], [21, 68],
  [21, 108], [36, 108], [36, 108], [36, 108], [36, 108], [36, 108], [55, 108], [33, 108],
  [21, 89], [21, 108], [21, 108], [21, 108], [21, 89], [48, 96], [60, 78], [48, 96],
  [16, 108], [16, 108], [16, 108], [16, 108], [16, 96], [16, 108], [12, 108], [16, 96],
  [12, 96], [12, 96], [12, 96], [12, 96], [12, 96], [12, 96], [12, 96], [12, 96],
  [55, 108], [48, 96], [36, 72], [12, 60], [12, 108], [12, 108], [21, 108], [12, 72],
  [12, 108], [12, 108], [12, 108], [12, 108], [12, 108], [12, 108], [12, 108], [12, 96],
  [24, 108], [12, 96], [12, 84], [36, 96], [12, 96], [24, 79], [24, 83], [24, 83],
  [24, 108], [24, 96], [24, 96], [24, 84], [24, 108], [24, 96], [12, 84], [24, 108],
  [36, 108], [36, 108], [36, 108], [36, 108], [36, 96], [36, 96], [36, 96], [36, 108],
  [12, 108], [12, 83], [12, 108], [12, 108], [12, 108], [12, 108], [12, 108], [12, 83],
  [12, 108], [12, 108], [12, 83], [12, 108], [12, 108], [12, 108], [12, 108], [12, 83],
  [12, 108], [12, 108], [12, 108], [12, 108], [12, 108], [12, 108], [12, 108], [12, 108],
  [24, 108], [24, 108], [12, 108], [24, 108], [24, 108], [24, 96], [55, 108], [24, 96],
  [24, 108], [36, 84], [36, 96], [36, 65], [36, 84], [36, 84], [36, 84], [36, 84],
  [36, 84], [36, 96], [36, 84], [36, 84], [36, 84], [36, 84], [36, 84], [36, 84],
];

/** The General MIDI notes that Android would pass over in silence. */
export function notesOutOfRange(song: Song): Note[] {
  return notesOf(song).filter(({ instrument, role, key }) => {
    const played = song.instruments[instrument];
    if (role !== 'melodic' || hasOwnSound(played)) return false;
    const [lowest, highest] = KEY_RANGES[played.program];
    return key < lowest || key > highest;
  });
}

/** The song with our FM voices for those notes, which are then baked like any voice. */
export function withVoicesOutOfRange(song: Song, losses: BakingLosses): Song {
  const notes = song.device === 'gm' ? notesOutOfRange(song) : [];
  if (notes.length === 0) return song;
  losses.add('keys-out-of-range', "Notes outside the range of Android's instruments play FM voices", notes.length);
  const wanting = new Set(notes.map(({ instrument }) => instrument));
  const voiced = withFmBank(song).instruments;
  const instruments = song.instruments.map((instrument, index) => {
    if (!wanting.has(index)) return instrument;
    const [lowest, highest] = KEY_RANGES[instrument.program];
    const zones = voiced[index].zones.flatMap((zone) => [
      { ...zone, keyHigh: Math.min(zone.keyHigh, lowest - 1) },
      { ...zone, keyLow: Math.max(zone.keyLow, highest + 1) },
    ]);
    return { ...instrument, zones: zones.filter(({ keyLow, keyHigh }) => keyLow <= keyHigh) };
  });
  return { ...song, instruments };
}
