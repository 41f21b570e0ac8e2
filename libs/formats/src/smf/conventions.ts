// What SMF has no event for, and says in text. Reader and writer share these spellings.
import { METADATA_FIELDS, type MetadataField, type Rights } from '../song/metadata.js';

/** The cue points with which Yamaha's authoring tools mark the start and stop points. */
export const START_CUE = 'START';
export const STOP_CUE = 'STOP';

/** GM Lite 4.1.7: the set-up bar is one quarter note at 240 a minute. */
export const SETUP_BAR_TEMPO = 250_000;

export function phraseMarkName(level: number): string {
  return `Level ${level}`;
}

export function phraseLevelOf(name: string): number | undefined {
  const level = Number(/^Level (\d+)$/.exec(name)?.[1]);
  return level >= 1 && level <= 127 ? level : undefined;
}

/** What sequencers call a first track that has not been given the song's name. */
export function isStockTrackName(name: string): boolean {
  return /^(soft karaoke|words|(midi )?track ?\d*|(tempo|conductor|control|master)( track)?|untitled)$/i.test(name);
}

/** A text event of the form `Label: value`. The channels of `vibration` and `lights` count from 1. */
export type Label = MetadataField | 'restrictions' | 'vibration' | 'lights' | `x-${string}`;

const LABELLED = new RegExp(`^(${METADATA_FIELDS.join('|')}|restrictions|vibration|lights|x-[^:\n]+): *(.*)$`, 'is');

export function parseLabelled(text: string): { label: Label; value: string } | undefined {
  const [, label, value] = LABELLED.exec(text) ?? [];
  if (!value) return undefined;
  return { label: /^x-/i.test(label) ? `x-${label.slice(2)}` : (label.toLowerCase() as Label), value };
}

export function labelled(label: Label, value: string): string {
  return `${label === 'isrc' ? 'ISRC' : label[0].toUpperCase() + label.slice(1)}: ${value}`;
}

const RESTRICTIONS = { noTransfer: 'no transfer', noSave: 'no save', noEdit: 'no edit' } as const;

export function spellRestrictions(rights: Rights): string {
  return Object.entries(RESTRICTIONS)
    .flatMap(([flag, words]) => (rights[flag as keyof typeof RESTRICTIONS] ? [words] : []))
    .join(', ');
}

export function parseRestrictions(text: string): Rights {
  const has = (flag: keyof typeof RESTRICTIONS): boolean => text.includes(RESTRICTIONS[flag]);
  return { noTransfer: has('noTransfer'), noSave: has('noSave'), noEdit: has('noEdit') };
}
