import { LossLog, notesOf, type Song, songToSmaf, translateLevels, withClipsAtFullVolume, writeSmaf } from '#formats';
import type { Losses } from '../../codes.js';
import { TranscodeError } from '../../errors.js';
import { limitParts, spreadChords } from '../../fitting/index.js';
import type { TargetContext } from '../../target.js';
import { BORROWED_CHANNEL, CHANNELS, FOUR_OPERATOR_CHANNELS, MA2, withEconomy } from './chips.js';
import { withChipControls } from './controls.js';
import { withMa2Voices } from './ma2-voices.js';
import { requireSound } from './mobile.js';
import { poolOf } from './pools.js';
import { fitClips } from './sounds/clips.js';
import { withoutFilters } from './sounds/filters.js';
import { fitSounds, withoutSilentNotes } from './sounds/fit-sounds.js';

/** Each change of pitch takes 20 bytes, so bends are thinned further than for the later chips. */
const CONTROL_INTERVAL_MS = 20;

/** Gives each part with notes a channel; nothing if they need more than there are. Parts of clips go beyond. */
function placeParts(song: Song): Song | undefined {
  const operators = song.parts.map(() => 0);
  for (const note of notesOf(song)) operators[note.part] = Math.max(operators[note.part], Number(poolOf(song, note)));
  if (operators.reduce((sum, count) => sum + count, 0) > 2 * CHANNELS) return undefined;
  const wide = FOUR_OPERATOR_CHANNELS.slice(0, operators.filter((count) => count === 4).length);
  const isFree = (channel: number): boolean => !wide.includes(channel) && !wide.includes(channel - BORROWED_CHANNEL);
  const narrow = Array.from({ length: CHANNELS }, (_, channel) => channel).filter(isFree);
  const parts = song.parts.map((part, index) => {
    const channels = operators[index] === 4 ? wide : operators[index] === 2 ? narrow : [];
    return { ...part, channel: channels.shift() ?? CHANNELS };
  });
  return { ...song, parts };
}

/** Spreads chords over as many channels as leave room for the four-operator voices, each of which takes two. */
function withChannels(song: Song, losses: Losses): Song {
  const isMonophonic = song.device === 'ma1' || song.device === 'ma2';
  const asItIs = isMonophonic ? placeParts(song) : undefined;
  if (asItIs) return asItIs;
  for (
    let channels = CHANNELS - song.parts.filter(({ role }) => role === 'vibrator').length;
    channels > 0;
    channels--
  ) {
    const attempt = new LossLog();
    const placed = placeParts(spreadChords(song, channels, attempt));
    if (!placed) continue;
    losses.addAll(attempt);
    return placed;
  }
  throw new TranscodeError('cannot-fit', 'The vibrating parts leave the MA-2 no channel for the music');
}

/** Fits a song to an MA-2, and writes it. */
export async function writeMa2(source: Song, { losses, economy }: TargetContext): Promise<Uint8Array> {
  const limits = withEconomy(MA2, economy);
  const audible = withoutSilentNotes(
    withChipControls(withoutFilters(source, losses), CONTROL_INTERVAL_MS, losses),
    losses,
  );
  requireSound(audible);
  // The MA-2 has neither master volume nor wavetables, so what those add to a later chip's notes is worked in first.
  const isLaterChip = !['gm', 'ma1', 'ma2'].includes(audible.device);
  const leveled = isLaterChip ? translateLevels(withClipsAtFullVolume(audible), 'gm', losses) : audible;
  const voiced = await fitClips(await fitSounds(leveled, limits, losses), limits, losses);
  const song = withChannels(withMa2Voices(limitParts(voiced, { total: Infinity }, losses), losses), losses);
  return writeSmaf(songToSmaf(song, { chip: 'ma2' }, losses));
}
