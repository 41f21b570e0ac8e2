import { Clock, type Note, playedNotes, playingTimeMs, type Song, songToSmaf, writeSmaf } from '#formats';
import { TranscodeError } from '../../errors.js';
import { limitParts, reducePolyphony } from '../../fitting/index.js';
import type { TargetContext } from '../../target.js';
import { CHANNELS, type ChipLimits, FM_NOTES, MA3, MA5, MA5_LONGEST_MS, withEconomy } from './chips.js';
import { withChipControls } from './controls.js';
import { poolOf } from './pools.js';
import { clipEventsOf, fitClips, mostAtOnce } from './sounds/clips.js';
import { withoutFilters } from './sounds/filters.js';
import { fitSounds, withoutSilentNotes } from './sounds/fit-sounds.js';

/** A tick: closer controller changes fall on the same one anyway. */
const CONTROL_INTERVAL_MS = 4;

export function requireSound(song: Song): void {
  if (playedNotes(song).length > 0 || clipEventsOf(song).length > 0) return;
  throw new TranscodeError('nothing-to-convert', 'The song has no notes or recordings that a handset could play');
}

async function fitTrack(song: Song, limits: ChipLimits, { losses, economy }: TargetContext): Promise<Song> {
  const frugal = withEconomy(limits, economy);
  const playable = limits.chip === 'ma5' ? song : withoutFilters(song, losses);
  const voiced = await fitSounds(withoutSilentNotes(playable, losses), frugal, losses);
  return limitParts(await fitClips(voiced, frugal, losses), { total: CHANNELS }, losses);
}

/**
 * SMAF with no limit on notes, as an MA-3 file, which the most handsets load. A later chip's song stays MA-5. Samples
 * from another format get only the chip's memory, since its loader drops what does not fit.
 */
export async function writeAnySmaf(song: Song, context: TargetContext): Promise<Uint8Array> {
  const base = song.device === 'ma5' || song.device === 'ma7' ? MA5 : MA3;
  const hasSamples = song.instruments.some(({ zones }) => zones.some(({ voice }) => voice.kind === 'sampled'));
  const fitted = await fitTrack(song, hasSamples ? base : { ...base, memory: Infinity, streams: Infinity }, context);
  return writeSmaf(songToSmaf(fitted, { chip: base.chip, compress: context.economy.compress }, context.losses));
}

/** The MA-3 has 16 FM voices of up to four operators, or in a file of its own type 32 of two. The MA-5 mixes them. */
function fitPools(song: Song, limits: ChipLimits, { losses }: TargetContext): { song: Song; twoOperators: boolean } {
  const pool = (note: Note): 'wavetable' | number => poolOf(song, note);
  const fm = playedNotes(song).filter((note) => pool(note) !== 'wavetable');
  const atOnce = mostAtOnce(fm.map(({ tick, releaseTick }) => ({ tick, duration: Math.max(1, releaseTick - tick) })));
  const twoOperators = atOnce > FM_NOTES.fourOperators && fm.every((note) => pool(note) === 2);
  const isMixed = limits.chip === 'ma5' || twoOperators;
  const fmCost = (note: Note): number => (pool(note) === 'wavetable' ? 0 : isMixed && pool(note) === 4 ? 2 : 1);
  const wavetables = limits.wavetables - mostAtOnce(clipEventsOf(song));
  const withFm = reducePolyphony(song, isMixed ? FM_NOTES.twoOperators : FM_NOTES.fourOperators, losses, fmCost);
  return {
    song: reducePolyphony(withFm, wavetables, losses, (note) => Number(pool(note) === 'wavetable')),
    twoOperators,
  };
}

/** Fits a song to an MA-3 or an MA-5, and writes it. */
export async function writeForChip(source: Song, limits: ChipLimits, context: TargetContext): Promise<Uint8Array> {
  const { losses, economy } = context;
  if (limits.chip === 'ma5' && new Clock(source.timing).msAt(source.endTick) >= MA5_LONGEST_MS - CONTROL_INTERVAL_MS) {
    const minutes = Math.round(playingTimeMs(source) / 60_000);
    throw new TranscodeError('cannot-fit', `The song lasts ${minutes} minutes, and an MA-5 plays less than 35`);
  }
  const fitted = await fitTrack(withChipControls(source, CONTROL_INTERVAL_MS, losses), limits, context);
  requireSound(fitted);
  const { song, twoOperators } = fitPools(fitted, limits, context);
  return writeSmaf(songToSmaf(song, { chip: limits.chip, compress: economy.compress, twoOperators }, losses));
}
