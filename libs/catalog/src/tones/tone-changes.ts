import { randomUUID } from 'node:crypto';
import type { Publication } from '#platform';
import type { NamedObject, Reading } from '../derivations/recipes.js';
import type { ObjectRef } from '../objects/objects.js';
import { checkIsrc, checkUpc, type Tolerance } from '../rights/checks.js';
import { changed, type Offer, OPEN_OFFER, revisedOffers, summaryOf } from '../rights/offers.js';
import { differ } from '../storable.js';
import { forEachTextField, type TextField, TEXT_FIELDS, type ToneEdit, type ToneFields } from './tone-fields.js';
import type { ToneRecord } from './tone-record.js';

export interface ToneFile extends ObjectRef {
  name: string | null;
  /** Its folder and name in the archive that it came in. */
  path?: string | null;
}

/** A tone to create, or changes to one. Whatever is left out stays as it is. */
export interface ToneDraft {
  id?: string;
  sku?: string | null;
  file?: ToneFile;
  sideFiles?: NamedObject[];
  reading?: Reading;
  artwork?: NamedObject | null;
  /** For text, null goes back to the file's own and an empty string means none. */
  fields: ToneFields;
  /** For a tone that this draft creates, unless `fields` has a publication. */
  publicationIfNew?: Publication;
  /** Keeps unknown countries, currencies and codes: an export may hold values from before they were checked. */
  unchecked?: boolean;
}

/** In an edit null clears a text, where an import's null lets the file's own show. */
export function draftOfEdit({ sku, ...fields }: ToneEdit): ToneDraft {
  for (const field of TEXT_FIELDS) if (fields[field] === null) fields[field] = '';
  return { sku, fields };
}

/** What is known of a file before a worker has read it. */
const UNREAD = {
  status: 'processing',
  embedded: {},
  format: null,
  variant: null,
  noteCount: 0,
  durationMs: 0,
  polyphony: 0,
  hasCover: false,
  rights: null,
  diagnostics: [],
  error: null,
  fingerprint: [],
} satisfies Partial<ToneRecord>;

/** What reading a tone's file has found. */
export function findingsOf(tone: ToneRecord): Pick<ToneRecord, keyof typeof UNREAD> {
  const fields = Object.keys(UNREAD) as (keyof typeof UNREAD)[];
  return Object.fromEntries(fields.map((field) => [field, tone[field]])) as ReturnType<typeof findingsOf>;
}

/** The tenant's text over the file's. */
export function effectiveText(tone: Pick<ToneRecord, 'supplied' | 'embedded'>): Record<TextField, string | null> {
  return forEachTextField((field) => (tone.supplied[field] ?? tone.embedded[field]) || null);
}

function merged(
  base: Record<string, string>,
  changes: Record<string, string | null | undefined>,
): Record<string, string> {
  const entries = [...Object.entries(base), ...Object.entries(changes).filter(([, value]) => value !== undefined)];
  return Object.fromEntries([...new Map(entries)].filter((entry): entry is [string, string] => entry[1] !== null));
}

function offerColumns(offers: Offer[]): Pick<ToneRecord, 'offers' | Exclude<keyof Offer, 'excludedTerritories'>> {
  const { territories, price, currency, availableFrom: from, availableUntil: until } = summaryOf(offers);
  const dateOf = (instant: string | null): Date | null => (instant === null ? null : new Date(instant));
  return { offers, territories, price, currency, availableFrom: dateOf(from), availableUntil: dateOf(until) };
}

function toleranceOf({ offers, isrc }: ToneRecord, { unchecked = false }: ToneDraft): Tolerance {
  return (value) =>
    unchecked || value === isrc || offers.some((offer) => Object.values(offer).flat().includes(value.toUpperCase()));
}

function named({ name, sha256, bytes }: NamedObject): NamedObject {
  return { name, sha256, bytes };
}

/** Every value passes its check here, whichever route it came by. Throws the refusal of one that does not. */
export function withDraft(tone: ToneRecord, draft: ToneDraft): ToneRecord {
  const { sku, file, sideFiles = tone.sideFiles, reading, artwork, fields } = draft;
  const tolerates = toleranceOf(tone, draft);
  const text = Object.fromEntries(TEXT_FIELDS.map((field) => [field, fields[field]]));
  const name = (field: 'provider' | 'label' | 'album' | 'versionTitle'): string | null =>
    changed(tone[field], fields[field], String) || null;
  const revised = {
    ...tone,
    ...(file && { fileName: file.name, sha256: file.sha256, bytes: file.bytes }),
    ...offerColumns(revisedOffers(tone.offers, fields, tolerates)),
    sku: changed(tone.sku, sku, String),
    publication: fields.publication ?? tone.publication,
    sideFiles: sideFiles.map(named).sort((a, b) => (a.name < b.name ? -1 : 1)),
    reading: reading ? { encoding: reading.encoding, rescue: reading.rescue || undefined } : tone.reading,
    artwork: changed(tone.artwork, artwork, named),
    supplied: merged(tone.supplied, { ...text, isrc: fields.isrc && checkIsrc(fields.isrc, tolerates) }),
    provider: name('provider'),
    label: name('label'),
    album: name('album'),
    versionTitle: name('versionTitle'),
    upc: changed(tone.upc, fields.upc, (upc) => upc && checkUpc(upc, tolerates)) || null,
    explicit: changed(tone.explicit, fields.explicit, Boolean),
    tags: [...new Set(fields.tags ?? tone.tags)],
    custom: merged(tone.custom, fields.custom ?? {}),
  };
  return { ...revised, ...effectiveText(revised) };
}

export function blankTone(tenantId: string, now: Date): ToneRecord {
  return {
    ...UNREAD,
    ...forEachTextField(() => null),
    ...offerColumns([OPEN_OFFER]),
    id: randomUUID(),
    seq: null,
    tenantId,
    sku: null,
    provider: null,
    importId: null,
    publication: 'published',
    version: 1,
    revision: 1,
    fileName: null,
    path: null,
    sha256: '',
    bytes: 0,
    sideFiles: [],
    reading: {},
    artwork: null,
    supplied: {},
    label: null,
    album: null,
    versionTitle: null,
    upc: null,
    explicit: null,
    tags: [],
    custom: {},
    duplicateOfId: null,
    createdAt: now,
    updatedAt: now,
  };
}

export function newTone(tenantId: string, draft: ToneDraft & { file: ToneFile }, now: Date): ToneRecord {
  const { publicationIfNew: publication = 'published', file } = draft;
  return withDraft({ ...blankTone(tenantId, now), publication, path: file.path ?? null }, draft);
}

/** Whether the tone's files have to be read again. */
export function inputsDiffer(a: ToneRecord, b: ToneRecord): boolean {
  return differ([a.sha256, a.sideFiles, a.reading], [b.sha256, b.sideFiles, b.reading]);
}

/** The files of a tone, as a draft gives them. */
export function inputsOf(tone: ToneRecord): Required<Pick<ToneDraft, 'file' | 'sideFiles' | 'reading'>> {
  const { fileName: name, path, sha256, bytes, sideFiles, reading } = tone;
  return { file: { name, path, sha256, bytes }, sideFiles, reading };
}

/** `tone` as the version after `before`, with a new revision if its renditions have to change. */
export function nextVersion(before: ToneRecord, tone: ToneRecord, now: Date): ToneRecord {
  const text = effectiveText(tone);
  const mustRead = inputsDiffer(before, tone) || tone.status !== before.status;
  const mustRemake =
    tone.status !== 'rejected' && differ([text, tone.artwork], [effectiveText(before), before.artwork]);
  // Until the file has been read, there is no telling whether supplied text differs from its own.
  const mustRestart = tone.status === 'processing' && differ(tone.supplied, before.supplied);
  const revision = before.revision + Number(mustRead || mustRemake || mustRestart);
  return { ...tone, ...text, version: before.version + 1, revision, updatedAt: now };
}

/** The tone after a draft; the same object if nothing changes. `retry` has a rejected file read again. */
export function revisedTone(before: ToneRecord, draft: ToneDraft, now: Date, retry = false): ToneRecord {
  const tone = withDraft(before, draft);
  if (inputsDiffer(before, tone) || (retry && before.status === 'rejected')) {
    return nextVersion(before, { ...tone, ...UNREAD }, now);
  }
  return differ(before, tone) ? nextVersion(before, tone, now) : before;
}
