import { type Deliverable, namesOf } from './file-type.js';
import { FORMAT_INFO, type FormatName } from './formats.js';

export const TARGET_KINDS = ['format', 'variant', 'profile', 'melody', 'recording'] as const;

/** What a target's files are called and served as, and whether it is a handset profile. */
export interface TargetInfo {
  extension: string;
  mediaType: string;
  kind: (typeof TARGET_KINDS)[number];
  description: string;
  /** The most notes at once that the profile allows. */
  polyphony?: number;
}

/** Something that a song can be converted to. */
export interface TargetDescriptor extends TargetInfo, Deliverable {
  /** What its files are read as. */
  format: FormatName;
  holdsGraphics?: boolean;
  holdsArtwork?: boolean;
  /** It can carry a DLS bank. */
  holdsBank?: boolean;
  /** It counts milliseconds, where others count beats. */
  clockTime?: boolean;
  /** It holds the song as the synthesizer plays it, and no notes. */
  rendered?: boolean;
}

/** A target's files are named and served as those of its format, unless it says otherwise. */
function target(
  format: FormatName,
  kind: TargetInfo['kind'],
  description: string,
  own: Partial<TargetDescriptor> = {},
): TargetDescriptor {
  const { extensions, mediaTypes } = { ...FORMAT_INFO[format], ...own };
  return {
    extension: extensions[0],
    mediaType: mediaTypes[0],
    extensions,
    mediaTypes,
    format,
    kind,
    description,
    ...own,
  };
}

const SMAF = { holdsGraphics: true, clockTime: true };

const RECORDED = { rendered: true, clockTime: true };

const TARGET_TABLE = {
  smf: target('smf', 'format', 'Standard MIDI File', { richness: 60 }),
  smaf: target('smaf', 'format', 'SMAF', SMAF),
  xmf: target('xmf', 'format', 'XMF', { holdsBank: true, richness: 90 }),
  smf0: target('smf', 'variant', 'Standard MIDI File, format 0'),
  smf1: target('smf', 'variant', 'Standard MIDI File, format 1'),
  xf: target('smf', 'variant', 'Yamaha XF'),
  rmid: target('rmid', 'variant', 'RIFF MIDI with a DLS bank', { holdsBank: true }),
  xmf0: target('xmf', 'variant', 'XMF Type 0', { holdsBank: true }),
  xmf1: target('xmf', 'variant', 'XMF Type 1', { holdsBank: true }),
  'gm-lite': target('smf', 'profile', 'General MIDI Lite', { polyphony: 16 }),
  'sp-midi': target('smf', 'profile', 'Scalable Polyphony MIDI', { mediaTypes: ['audio/sp-midi'], richness: 70 }),
  'smaf-ma2': target('smaf', 'profile', 'SMAF for Yamaha MA-2', { ...SMAF, polyphony: 16 }),
  'smaf-ma3': target('smaf', 'profile', 'SMAF for Yamaha MA-3', { ...SMAF, polyphony: 40, richness: 80 }),
  'smaf-ma5': target('smaf', 'profile', 'SMAF for Yamaha MA-5', { ...SMAF, polyphony: 64 }),
  'smaf-audio': target('smaf', 'profile', 'SMAF with one ADPCM recording', { ...SMAF, rendered: true }),
  mxmf: target('xmf', 'profile', 'Mobile XMF', {
    extensions: ['mxmf'],
    mediaTypes: ['audio/mobile-xmf', 'audio/vnd.nokia.mobile-xmf'],
    holdsBank: true,
    richness: 100,
  }),
  mfi: target('mfi', 'profile', 'MFi for NTT DoCoMo', { richness: 55 }),
  imelody: target('imelody', 'melody', 'iMelody', { polyphony: 1, richness: 20 }),
  ota: target('ota', 'melody', 'Nokia ringing tone', { polyphony: 1, richness: 15 }),
  rtttl: target('rtttl', 'melody', 'RTTTL', { polyphony: 1, richness: 10 }),
  m4r: target('m4a', 'recording', 'iPhone ringtone', {
    ...RECORDED,
    extensions: ['m4r'],
    mediaTypes: ['audio/x-m4r'],
    holdsArtwork: true,
  }),
  'android-ogg': target('vorbis', 'recording', 'Android ringtone that loops', { ...RECORDED, holdsArtwork: true }),
  amr: target('amr', 'recording', 'AMR-NB, for feature phones and MMS', { ...RECORDED, richness: 5 }),
  'ringback-ulaw': target('wav', 'recording', 'Ring-back tone in G.711 mu-law', RECORDED),
  'ringback-alaw': target('wav', 'recording', 'Ring-back tone in G.711 A-law', RECORDED),
};

/** The name of a target. */
export type TargetName = keyof typeof TARGET_TABLE;

/** The descriptor of each target. */
export const TARGET_INFO: Readonly<Record<TargetName, TargetDescriptor>> = TARGET_TABLE;

/** The names of all targets. */
export const TARGET_NAMES = namesOf(TARGET_TABLE) as [TargetName, ...TargetName[]];

/** Whether some text names a target. */
export function isTargetName(name: string): name is TargetName {
  return Object.hasOwn(TARGET_TABLE, name);
}
