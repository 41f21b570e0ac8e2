import { z } from 'zod';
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

/** JavaScript's ISO form has six digits and a sign outside these years, and PostgreSQL has no year 0. */
function isStorableInstant(text: string): boolean {
  const year = new Date(text).getUTCFullYear();
  return year >= 1 && year <= 9999;
}

const instant = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], { error: 'Must be an ISO 8601 date, or a time with a zone' })
  .refine(isStorableInstant, 'Must be in the years 1 to 9999')
  .nullable();

export const skuSchema = storableText(200).trim().min(1);

/** What a tenant can say about a tone. A field that is left out stays as it is. */
export const toneFieldsSchema = z
  .strictObject({
    ...forEachTextField(() => storableText(LONGEST_TEXT).nullable()),
    tags: z.array(storableText(200).trim().min(1)).max(200),
    price: z.number().min(0).max(1e11).nullable(),
    currency: z
      .string()
      .regex(/^[A-Za-z]{3}$/, 'Must be a three-letter ISO 4217 code')
      .nullable(),
    territories: z.array(storableText(64).trim().min(1)).max(300).describe('None means everywhere.'),
    availableFrom: instant.describe('A date alone means its start, in UTC.'),
    availableUntil: instant.describe('A date alone includes that whole day, in UTC.'),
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
