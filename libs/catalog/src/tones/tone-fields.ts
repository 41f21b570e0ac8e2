import { z } from 'zod';
import { offerTermsSchema } from '../rights/offers.js';
import { storableText } from '../storable.js';

/** The text that a tone shares with its files: read from the upload unless supplied, and written into renditions. */
// prettier-ignore
export const TEXT_FIELDS = [
  'title', 'artist', 'composer', 'lyricist', 'arranger', 'genre', 'language', 'isrc', 'copyright', 'comment',
] as const;

export type TextField = (typeof TEXT_FIELDS)[number];

export type ToneText = Partial<Record<TextField, string>>;

export const LONGEST_TEXT = 4000;

export function forEachTextField<Value>(valueOf: (field: TextField) => Value): Record<TextField, Value> {
  return Object.fromEntries(TEXT_FIELDS.map((field) => [field, valueOf(field)])) as Record<TextField, Value>;
}

const MOST_CUSTOM_FIELDS = 500;
export const MOST_OFFERS = 2000;

const name = storableText(300).trim().nullable();

export const publicationSchema = z.enum(['draft', 'published', 'withdrawn']).meta({ id: 'Publication' });

export const skuSchema = storableText(200).trim().min(1);

/** What a tenant can say about a tone. A field that is left out stays as it is. */
export const toneFieldsSchema = z
  .strictObject({
    ...forEachTextField(() => storableText(LONGEST_TEXT).nullable()),
    tags: z.array(storableText(200).trim().min(1)).max(200),
    publication: publicationSchema.describe('Only what is `published` is served without a key.'),
    provider: name.describe('Who delivers the tone. Each provider has skus of its own.'),
    label: name,
    album: name,
    upc: name,
    versionTitle: name.describe('Such as "Radio Edit".'),
    explicit: z.boolean().nullable(),
    ...offerTermsSchema.shape,
    offers: z.array(offerTermsSchema).max(MOST_OFFERS).describe('Replaces all offers. None means on sale nowhere.'),
    custom: z
      .record(storableText(200).min(1), storableText(32_767).nullable())
      .refine((custom) => Object.keys(custom).length <= MOST_CUSTOM_FIELDS, `At most ${MOST_CUSTOM_FIELDS} fields`)
      .describe('Merged into the fields that the tone has; null removes one.'),
  })
  .partial();

export type ToneFields = z.infer<typeof toneFieldsSchema>;

export const toneEditSchema = toneFieldsSchema
  .extend({ sku: skuSchema.nullable().optional() })
  .meta({ id: 'ToneEdit' });

export type ToneEdit = z.infer<typeof toneEditSchema>;
