import { type Instrument, notesOf, type Song, VOICE_DEFAULTS } from '#formats';
import { hasOwnSound } from '../../baking/bank.js';
import type { BakingLosses } from '../../reports/baking-codes.js';
import { ANDROID_MOST } from './android-bank-rules.js';

/** A zone that does not follow the keyboard by semitones is written as a region for each key. */
function regionCount({ zones }: Instrument): number {
  return zones.reduce((count, { keyLow, keyHigh, voice }) => {
    if (voice.kind !== 'sampled') return count;
    const { scaleTuning } = { ...VOICE_DEFAULTS, ...voice.parameters };
    return (
      count + (scaleTuning === VOICE_DEFAULTS.scaleTuning && voice.fixedKey === undefined ? 1 : keyHigh - keyLow + 1)
    );
  }, 0);
}

/** The baked song with as many of its own instruments as Android takes, the most played first. */
export function withinBankLimits(song: Song, losses: BakingLosses): Song {
  const notes = new Map<number, number>();
  for (const { instrument } of notesOf(song)) {
    if (hasOwnSound(song.instruments[instrument])) notes.set(instrument, (notes.get(instrument) ?? 0) + 1);
  }
  const instruments = [...song.instruments];
  let taken = { instruments: 0, regions: 0, waves: new Set<unknown>() };
  for (const [index] of [...notes].sort((a, b) => b[1] - a[1])) {
    const own = instruments[index];
    // See `withUnflaggedKits`.
    const copies = own.role === 'drums' ? 2 : 1;
    const regions = taken.regions + copies * Math.max(1, regionCount(own));
    const waves = new Set([
      ...taken.waves,
      ...own.zones.map(({ voice }) => (voice.kind === 'sampled' ? voice.wave : voice)),
    ]);
    if (
      taken.instruments + copies <= ANDROID_MOST.instruments &&
      regions <= ANDROID_MOST.regions &&
      waves.size < ANDROID_MOST.waves
    ) {
      taken = { instruments: taken.instruments + copies, regions, waves };
      continue;
    }
    instruments[index] = { ...own, zones: [], zonesOnly: false, bank: undefined };
    losses.add('bank-overflow', 'Instruments past the limits of a bank play as General MIDI');
  }
  return { ...song, instruments };
}
