import { z } from 'zod';
import { summaryOf } from '../rights/offers.js';
import { differ } from '../storable.js';
import { forEachTextField } from './tone-fields.js';
import type { ToneRecord } from './tone-record.js';

export const fieldChangesSchema = z
  .record(z.string(), z.object({ old: z.unknown(), new: z.unknown() }))
  .meta({ id: 'FieldChanges' });

export type FieldChanges = z.infer<typeof fieldChangesSchema>;

/** All that a tenant can set, under the names that clients know. */
function settableOf(tone: ToneRecord): Record<string, unknown> {
  const { sku, provider, publication, label, album, upc, versionTitle, explicit, tags, custom, offers } = tone;
  const { fileName: name, sha256, bytes, sideFiles, reading, artwork } = tone;
  return {
    ...{ sku, provider, publication, label, album, upc, versionTitle, explicit, tags, custom, offers },
    ...{ file: { name, sha256, bytes }, sideFiles, reading, artwork },
    ...forEachTextField((field) => tone[field]),
    ...summaryOf(offers),
  };
}

function isBlank(value: unknown): boolean {
  return ['null', '[]', '{}'].includes(JSON.stringify(value));
}

/** The fields in which two states of a tone differ. For a new tone, those that have a value. */
export function fieldChanges(before: ToneRecord | undefined, after: ToneRecord): FieldChanges {
  const old = before && settableOf(before);
  // The flat fields say all there is to say of a single offer.
  const hasOneOffer = after.offers.length === 1 && (before?.offers.length ?? 1) === 1;
  const isChanged = ([field, value]: [string, unknown]): boolean => {
    if (field === 'offers') return !hasOneOffer && differ(old?.offers, value);
    return old ? differ(old[field], value) : !isBlank(value);
  };
  const entries = Object.entries(settableOf(after)).filter(isChanged);
  return Object.fromEntries(entries.map(([field, value]) => [field, { old: old?.[field] ?? null, new: value }]));
}
