import type { Diagnostic, Rights } from '#formats';
import type { Rendition, Tone } from '#platform';
import type { NamedObject, Reading, Source } from '../derivations/recipes.js';
import { type Failure, Refusal } from '../refusal.js';
import type { ToneText } from './tone-fields.js';

interface TypedColumns {
  sideFiles: NamedObject[];
  reading: Reading;
  supplied: ToneText;
  embedded: ToneText;
  custom: Record<string, string>;
  rights: Rights | null;
  diagnostics: Diagnostic[];
  error: Failure | null;
  price: number | null;
  /** Null until the tone is first written. */
  seq: number | null;
}

/** A tone's row, with its JSON columns typed and without those that only indexes need. */
export type ToneRecord = Omit<Tone, keyof TypedColumns | 'sketch' | 'sortTitle' | 'sortArtist'> & TypedColumns;

export type ToneWithRenditions = ToneRecord & { renditions: Rendition[] };

export function sourceOf({ sha256, sideFiles, reading, supplied }: ToneRecord): Source {
  return { sha256, sideFiles, reading, metadata: supplied };
}

/** The hashes of the files that were uploaded. */
export function uploadsOf({ sha256, sideFiles }: ToneRecord): string[] {
  return [sha256, ...sideFiles.map((file) => file.sha256)];
}

export function restrictsCopying(rights: Rights | null): boolean {
  return rights !== null && (rights.noTransfer || rights.noSave || rights.noEdit);
}

/** Refuses delivery outside the availability dates. */
export function assertAvailable(tone: Pick<Tone, 'availableFrom' | 'availableUntil'>, now = new Date()): void {
  const { availableFrom, availableUntil } = tone;
  if (availableFrom && now < availableFrom) {
    throw new Refusal('not-available', `The tone is not available before ${availableFrom.toISOString()}`);
  }
  if (availableUntil && now >= availableUntil) {
    throw new Refusal('not-available', `The tone was available until ${availableUntil.toISOString()}`);
  }
}

/** A file name without its folders and extension. */
export function stemOf(fileName: string): string {
  return fileName.replace(/^.*[/\\]/s, '').replace(/(?<=.)\.\w{1,5}$/, '');
}
