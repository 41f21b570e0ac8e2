import { randomUUID } from 'node:crypto';
import type { ObjectRef } from '../objects/objects.js';
import type { NamedObject, Reading } from '../derivations/recipes.js';
import { canonicalJson } from '../storable.js';
import { forEachTextField, type TextField, TEXT_FIELDS, type ToneFields } from './tone-fields.js';
import type { ToneRecord } from './tone-record.js';

const DAY_MS = 86_400_000;
const PRICE_DECIMALS = 4;

export interface ToneFile extends ObjectRef {
  name: string | null;
}

/** A tone to create, or changes to one. Whatever is left out stays as it is. */
export interface ToneDraft {
  id?: string;
  sku?: string | null;
  file?: ToneFile;
  sideFiles?: NamedObject[];
  reading?: Reading;
  /** For text, null goes back to the file's own and an empty string means none. */
  fields: ToneFields;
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
  rights: null,
  diagnostics: [],
  error: null,
  fingerprint: [],
  duplicateOfId: null,
} satisfies Partial<ToneRecord>;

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

/** `change` made into a column's value; `current` if there is no change. */
function changed<Given, Value>(
  current: Value | null,
  change: Given | null | undefined,
  convert: (given: Given) => Value,
): Value | null {
  return change === undefined ? current : change === null ? null : convert(change);
}

function endOf(instant: string): Date {
  return new Date(new Date(instant).getTime() + (instant.includes('T') ? 0 : DAY_MS - 1));
}

function withDraft(tone: ToneRecord, { sku, file, sideFiles, reading, fields }: ToneDraft): ToneRecord {
  return {
    ...tone,
    ...(file && { fileName: file.name, sha256: file.sha256, bytes: file.bytes }),
    sku: changed(tone.sku, sku, String),
    sideFiles: (sideFiles ?? tone.sideFiles)
      .map(({ name, sha256, bytes }) => ({ name, sha256, bytes }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
    reading: reading ? { encoding: reading.encoding, rescue: reading.rescue || undefined } : tone.reading,
    supplied: merged(tone.supplied, Object.fromEntries(TEXT_FIELDS.map((field) => [field, fields[field]]))),
    tags: [...new Set(fields.tags ?? tone.tags)],
    territories: [...new Set(fields.territories?.map((code) => code.toUpperCase()) ?? tone.territories)],
    price: changed(tone.price, fields.price, (price) => Number(price.toFixed(PRICE_DECIMALS))),
    currency: changed(tone.currency, fields.currency, (code) => code.toUpperCase()),
    availableFrom: changed(tone.availableFrom, fields.availableFrom, (instant) => new Date(instant)),
    availableUntil: changed(tone.availableUntil, fields.availableUntil, endOf),
    custom: merged(tone.custom, fields.custom ?? {}),
  };
}

function differ(a: unknown, b: unknown): boolean {
  return canonicalJson(a) !== canonicalJson(b);
}

export function newTone(tenantId: string, draft: ToneDraft & { file: ToneFile }, now: Date): ToneRecord {
  const blank: ToneRecord = {
    ...UNREAD,
    ...forEachTextField(() => null),
    id: randomUUID(),
    seq: null,
    tenantId,
    sku: null,
    importId: null,
    version: 1,
    revision: 1,
    fileName: null,
    sha256: '',
    bytes: 0,
    sideFiles: [],
    reading: {},
    supplied: {},
    tags: [],
    price: null,
    currency: null,
    territories: [],
    availableFrom: null,
    availableUntil: null,
    custom: {},
    createdAt: now,
    updatedAt: now,
  };
  const tone = withDraft(blank, draft);
  return { ...tone, ...effectiveText(tone) };
}

/** Whether the tone's files have to be read again. */
export function inputsDiffer(a: ToneRecord, b: ToneRecord): boolean {
  return differ([a.sha256, a.sideFiles, a.reading], [b.sha256, b.sideFiles, b.reading]);
}

/** The tone after a draft: the same object if nothing changes, and a new revision if its renditions have to. */
export function revisedTone(before: ToneRecord, draft: ToneDraft, now: Date, retry = false): ToneRecord {
  let tone = withDraft(before, draft);
  const mustRead = inputsDiffer(before, tone) || (retry && before.status === 'rejected');
  if (!mustRead && !differ(before, tone)) return before;
  if (mustRead) tone = { ...tone, ...UNREAD };
  const text = effectiveText(tone);
  const mustRemake = mustRead || (tone.status !== 'rejected' && differ(text, effectiveText(before)));
  // Until the file has been read, there is no telling whether supplied text differs from its own.
  const mustRestart = tone.status === 'processing' && differ(tone.supplied, before.supplied);
  const revision = before.revision + Number(mustRemake || mustRestart);
  return { ...tone, ...text, version: before.version + 1, revision, updatedAt: now };
}
