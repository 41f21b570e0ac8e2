// Imports nothing, so that the API can know the targets without loading the engine.

/** What a target's files are called and served as, and whether it is a handset profile. */
export interface TargetInfo {
  extension: string;
  mediaType: string;
  kind: 'format' | 'variant' | 'profile' | 'melody';
  description: string;
  /** The most notes at once that the profile allows. */
  polyphony?: number;
}

const MIDI = { extension: 'mid', mediaType: 'audio/midi' } as const;
const SMAF = { extension: 'mmf', mediaType: 'application/vnd.smaf' } as const;
const XMF = { extension: 'xmf', mediaType: 'audio/xmf' } as const;

const TARGET_TABLE = {
  smf: { ...MIDI, kind: 'format', description: 'Standard MIDI File' },
  smaf: { ...SMAF, kind: 'format', description: 'SMAF' },
  xmf: { ...XMF, kind: 'format', description: 'XMF' },
  smf0: { ...MIDI, kind: 'variant', description: 'Standard MIDI File, format 0' },
  smf1: { ...MIDI, kind: 'variant', description: 'Standard MIDI File, format 1' },
  xf: { ...MIDI, kind: 'variant', description: 'Yamaha XF' },
  rmid: { extension: 'rmi', mediaType: 'audio/mid', kind: 'variant', description: 'RIFF MIDI with a DLS bank' },
  xmf0: { ...XMF, kind: 'variant', description: 'XMF Type 0' },
  xmf1: { ...XMF, kind: 'variant', description: 'XMF Type 1' },
  'gm-lite': { ...MIDI, kind: 'profile', description: 'General MIDI Lite', polyphony: 16 },
  'sp-midi': { ...MIDI, mediaType: 'audio/sp-midi', kind: 'profile', description: 'Scalable Polyphony MIDI' },
  'smaf-ma2': { ...SMAF, kind: 'profile', description: 'SMAF for Yamaha MA-2', polyphony: 16 },
  'smaf-ma3': { ...SMAF, kind: 'profile', description: 'SMAF for Yamaha MA-3', polyphony: 40 },
  'smaf-ma5': { ...SMAF, kind: 'profile', description: 'SMAF for Yamaha MA-5', polyphony: 64 },
  'smaf-audio': { ...SMAF, kind: 'profile', description: 'SMAF with one ADPCM recording' },
  mxmf: { extension: 'mxmf', mediaType: 'audio/mobile-xmf', kind: 'profile', description: 'Mobile XMF' },
  imelody: { extension: 'imy', mediaType: 'text/x-iMelody', kind: 'melody', description: 'iMelody', polyphony: 1 },
  rtttl: { extension: 'rtttl', mediaType: 'audio/x-rtttl', kind: 'melody', description: 'RTTTL', polyphony: 1 },
} as const satisfies Record<string, TargetInfo>;

/** The name of something that `convert` can make. */
export type TargetName = keyof typeof TARGET_TABLE;

/** What each target is, and how its files are named and served. */
export const TARGET_INFO: Readonly<Record<TargetName, TargetInfo>> = TARGET_TABLE;

/** Everything that `convert` can make. */
export const TARGET_NAMES = Object.keys(TARGET_TABLE) as [TargetName, ...TargetName[]];

/** Whether `convert` has a target of this name. */
export function isTargetName(name: string): name is TargetName {
  return Object.hasOwn(TARGET_TABLE, name);
}
