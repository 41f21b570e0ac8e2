import type { Device } from '../song/index.js';
import { smafChunkNumber, smafChunks, type SmafDocument, type SmafSoundTrack } from './document.js';
import { FormatType } from './track-headers.js';

/** The kind of Yamaha player that a track is meant for. */
export type SmafGeneration = Exclude<Device, 'gm'> | 'phrase';

/** The score track that each Mobile Standard chip plays. */
export const SMAF_TRACK_NUMBERS = { ma3: 5, ma5: 6, ma7: 7 } as const;
const PHRASE_CONTENTS_TYPE = 0xf0;
/** The most tracks that are played where none has a number that a chip knows. */
const MAX_STAND_INS = 16;
/** From this contents type on, text is in `OPDA` and the low nibble names the chip. */
export const FIRST_EXTENDED_TYPE = 0x30;
const BY_LOW_NIBBLE: readonly SmafGeneration[] = ['ma2', 'ma2', 'ma3', 'ma3', 'ma5', 'ma5', 'ma5', 'ma5', 'ma5', 'ma7'];

/** The chip that a contents type asks for. MA-1 files share the MA-2's types. */
export function generationOfType(contentsType: number): SmafGeneration | undefined {
  if (contentsType === PHRASE_CONTENTS_TYPE) return 'phrase';
  if (contentsType < FIRST_EXTENDED_TYPE) return 'ma2';
  return contentsType < 0x60 ? BY_LOW_NIBBLE.at(contentsType & 15) : undefined;
}

/** The tracks that a handset plays. It ignores the others, which are the same music for other chips. */
export interface SmafPlayPlan {
  generation: SmafGeneration;
  tracks: SmafSoundTrack[];
  /** False where the tracks that the contents type names are absent, and others stand in. */
  asTyped: boolean;
}

export function soundTracksOf(document: SmafDocument): SmafSoundTrack[] {
  return (['scoreTrack', 'audioTrack', 'phraseTrack'] as const).flatMap((kind): SmafSoundTrack[] =>
    smafChunks(document, kind),
  );
}

const isHandy = (track: SmafSoundTrack): boolean =>
  track.kind !== 'phraseTrack' && track.formatType === FormatType.handy;

function typedTracks(tracks: SmafSoundTrack[], generation: SmafGeneration): SmafSoundTrack[] {
  if (generation === 'phrase') return tracks.filter((track) => track.kind === 'phraseTrack').slice(0, 1);
  const numbered = (kind: SmafSoundTrack['kind'], number: number, handy: boolean): SmafSoundTrack[] =>
    tracks
      .filter((track) => track.kind === kind && smafChunkNumber(track) === number && isHandy(track) === handy)
      .slice(0, 1);
  if (generation === 'ma1') return numbered('scoreTrack', 0, true);
  if (generation !== 'ma2') return numbered('scoreTrack', SMAF_TRACK_NUMBERS[generation], false);
  return [
    ...[1, 2, 3, 4].flatMap((number) => numbered('scoreTrack', number, true)),
    ...numbered('audioTrack', 0, true),
  ];
}

function standIns(tracks: SmafSoundTrack[]): Omit<SmafPlayPlan, 'asTyped'> {
  for (const generation of ['ma5', 'ma3', 'ma7', 'ma2', 'ma1', 'phrase'] as const) {
    const found = typedTracks(tracks, generation);
    if (found.length > 0) return { generation, tracks: found };
  }
  const mobile = tracks.find((track) => track.kind === 'scoreTrack' && !isHandy(track));
  if (mobile?.kind !== 'scoreTrack') return { generation: 'ma2', tracks: tracks.slice(0, MAX_STAND_INS) };
  return { generation: mobile.formatType === FormatType.ma7 ? 'ma7' : 'ma3', tracks: [mobile] };
}

export function smafPlayPlan(document: SmafDocument): SmafPlayPlan {
  const all = soundTracksOf(document);
  const info = smafChunks(document, 'contentsInfo').at(0);
  const typed = info && generationOfType(info.contentsType);
  for (const generation of typed === 'ma2' ? (['ma2', 'ma1'] as const) : typed ? [typed] : []) {
    const tracks = typedTracks(all, generation);
    if (tracks.length > 0) return { generation, tracks, asTyped: true };
  }
  return { ...standIns(all), asTyped: false };
}
