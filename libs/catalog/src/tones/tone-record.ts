import type { Diagnostic, Rights } from '#formats';
import type { Rendition, Tone } from '#platform';
import type { NamedObject, Reading, Source } from '../derivations/recipes.js';
import type { ObjectRef } from '../objects/objects.js';
import type { Failure } from '../refusal.js';
import type { Offer } from '../rights/offers.js';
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
  provider: string | null;
  artwork: NamedObject | null;
  offers: Offer[];
  price: number | null;
  /** Null until the tone is first written. */
  seq: number | null;
}

/** A tone's row, with its JSON columns typed and without those that only indexes need. */
export type ToneRecord = Omit<Tone, keyof TypedColumns | 'sketch' | 'sortTitle' | 'sortArtist' | 'artworkSha256'> &
  TypedColumns;

/** The latest file that was sent for a tone by `PUT`, unless it is the tone's file by now. */
export interface PendingFile extends ObjectRef {
  status: 'processing' | 'rejected';
  fileName: string | null;
  error: Failure | null;
}

export type ToneWithRenditions = ToneRecord & { renditions: Rendition[]; replacement: PendingFile | null };

/** A tone as it is stored and as it is to be. A new tone has no `before`, and a deleted one no `after`. */
export interface ToneChange {
  before?: ToneRecord;
  after?: ToneRecord;
  /** `after` is an earlier version brought back. */
  restored?: boolean;
}

export function sourceOf({ sha256, bytes, sideFiles, reading, supplied, artwork }: ToneRecord): Source {
  const cover = artwork ? { sha256: artwork.sha256, bytes: artwork.bytes } : 'own';
  return { sha256, bytes, sideFiles, reading, metadata: supplied, cover };
}

/** The hashes of the files that were uploaded. */
export function uploadsOf({ sha256, sideFiles, artwork }: ToneRecord): string[] {
  return [sha256, ...[...sideFiles, artwork].flatMap((file) => file?.sha256 ?? [])];
}

export function restrictsCopying(rights: Rights | null): boolean {
  return rights !== null && (rights.noTransfer || rights.noSave || rights.noEdit);
}

/** A file name without its folders and extension. */
export function stemOf(fileName: string): string {
  return fileName.replace(/^.*[/\\]/s, '').replace(/(?<=.)\.\w{1,5}$/, '');
}
