import {
  bankToDls,
  createReadContext,
  type DlsDocument,
  EventKind,
  isFormat,
  type ParsedFile,
  type SmfDocument,
  smfFormat,
  smfToSong,
  type SmfWriteOptions,
  type Song,
  songToSmf,
  xmfFormat,
  xmfSequence,
} from '#formats';
import type { BakedSong } from '../../baking/bake.js';
import { bankOf } from '../../baking/bank.js';
import type { Player } from '../../baking/quality.js';
import { TranscodeError } from '../../errors.js';
import { limitParts } from '../../fitting/index.js';
import type { TargetContext } from '../../target.js';

/** What a container holds. */
export interface Sequence {
  smf: SmfDocument;
  dls?: DlsDocument;
}

const ANY_PLAYER: Player = { waveBytes: Infinity, outputRate: Infinity };

function hasOwnSounds(song: Song): boolean {
  return song.clips.length > 0 || song.instruments.some(({ zones, zonesOnly }) => zones.length > 0 || zonesOnly);
}

/** The song with all its own sounds as sampled instruments. The synthesizer is loaded only if there is work for it. */
export async function baked(song: Song, context: TargetContext, player: Player = ANY_PLAYER): Promise<BakedSong> {
  if (!song.events.kind.some((kind) => kind === EventKind.Note || kind === EventKind.Clip)) {
    throw new TranscodeError('nothing-to-convert', 'The song has no notes and no audio');
  }
  if (song.device === 'gm' && !hasOwnSounds(song)) return { song, coding: 'pcm16' };
  const { bakeSong } = await import('../../baking/bake.js');
  const result = await bakeSong(song, context, player);
  // A chip plays its drums on any channel, and a General MIDI player on one.
  return song.device === 'gm'
    ? result
    : { ...result, song: limitParts(result.song, { total: Infinity, drums: 1 }, context.losses) };
}

/** The song on the 16 channels of one port, with channel 10 left to the drums. */
export function onOnePort(song: Song, { losses }: TargetContext): Song {
  return limitParts(song, { total: 16, melodic: 15 }, losses);
}

/** The SMF and the bank of a baked song. */
export function sequenceOf({ song, coding }: BakedSong, options: SmfWriteOptions, { losses }: TargetContext): Sequence {
  const own = bankOf(song);
  const baked = { instruments: own?.addresses ?? new Map(), clips: new Map() };
  return { smf: songToSmf(song, { ...options, baked }, losses), dls: own && bankToDls(own.bank, { coding }, losses) };
}

/** The SMF of a source that is nothing more than that SMF and some metadata. */
export function plainSmfOf(source: ParsedFile): SmfDocument | undefined {
  const smf = isFormat(source, smfFormat)
    ? source.document
    : isFormat(source, xmfFormat)
      ? xmfSequence(source.document).smf
      : undefined;
  if (!smf || hasOwnSounds(source.song) || (source.format.name !== 'smf' && source.song.omissions.length > 0))
    return undefined;
  // Lyrics may have come from a side file.
  const { lyrics } = source.song;
  return lyrics.length === 0 || smfToSong(smf, createReadContext()).lyrics.length === lyrics.length ? smf : undefined;
}
