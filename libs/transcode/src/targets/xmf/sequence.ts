import {
  bankToDls,
  type DlsDocument,
  type Metadata,
  type SmfDocument,
  type SmfWriteOptions,
  type Song,
  songToSmf,
  type SoundBank,
} from '#formats';
import type { BakedSong } from '../../baking/bake.js';
import { bankOf, hasOwnSound } from '../../baking/bank.js';
import type { Player } from '../../baking/quality.js';
import { TranscodeError } from '../../errors.js';
import type { TargetContext } from '../../target.js';
import { fitChannels, GM_CHANNELS, hasAudibleNotes, withoutNotesOf } from '../midi/general-midi.js';

const ANY_PLAYER: Player = {
  waveBytes: Infinity,
  bankBytes: 2 ** 19,
  outputRate: Infinity,
  attenuates: true,
  halvesLoops: false,
};

/** What a container holds. */
export interface Sequence {
  smf: SmfDocument;
  dls?: DlsDocument;
}

/** The song with all its own sounds as sampled instruments. The synthesizer is loaded only if there is work for it. */
export async function baked(source: Song, context: TargetContext, player: Player = ANY_PLAYER): Promise<BakedSong> {
  const { losses } = context;
  const isGeneralMidi = source.device === 'gm';
  if (isGeneralMidi && !context.embedsBank && source.clips.length === 0 && !source.instruments.some(hasOwnSound)) {
    return { song: source, coding: 'pcm16' };
  }
  const [unspoken, speech] = withoutNotesOf(source, 'speech');
  const { bakeOnce } = await import('../../baking/last-bake.js');
  const { song, coding } = await bakeOnce(unspoken, context, player);
  if (speech > 0 && !hasAudibleNotes(song)) {
    throw new TranscodeError('nothing-to-convert', 'The file has only speech, which cannot be synthesized');
  }
  losses.add('speech-dropped', 'Notes of the speech synthesizer were dropped', speech);
  // A chip plays its drums on any channel, and a General MIDI player on one.
  return { song: isGeneralMidi ? song : fitChannels(song, { total: Infinity, drums: 1 }, losses), coding };
}

/** The song on the 16 channels of one port, with channel 10 left to the drums. */
export function onOnePort({ song, coding }: BakedSong, { losses }: TargetContext): BakedSong {
  return { song: fitChannels(song, { ...GM_CHANNELS, drums: undefined }, losses), coding };
}

/** The SMF and the bank of a baked song. */
export function sequenceOf(
  { song, coding }: BakedSong,
  options: SmfWriteOptions,
  { losses }: TargetContext,
  adapt = (bank: SoundBank): SoundBank => bank,
): Sequence {
  const own = bankOf(song);
  const smf = songToSmf(song, { ...options, baked: { instruments: own?.addresses ?? new Map() } }, losses);
  return { smf, dls: own && bankToDls(adapt(own.bank), { coding, narrow: true }, losses) };
}

/** The texts that a container repeats for those who do not open the SMF, which holds them all. */
export function containerMetadata({ metadata }: Song): Metadata {
  return { ...metadata, extra: undefined };
}
