import { z } from 'zod';
import { failureSchema } from '../refusal.js';
import { countriesNamed } from '../rights/countries.js';
import { toneFilterSchema } from '../search/tone-query.js';
import { toneFieldsSchema } from '../tones/tone-fields.js';

const MOST_IDS = 10_000;

function hasOne(...values: unknown[]): boolean {
  return values.filter((value) => value !== undefined).length === 1;
}

export const bulkRequestSchema = z
  .strictObject({
    ids: z.array(z.uuid().toLowerCase()).min(1).max(MOST_IDS),
    filter: toneFilterSchema
      .strict()
      .refine(({ q }) => q?.trim() !== '', 'q must not be blank')
      .refine(({ territory }) => !territory || countriesNamed(territory), 'territory is not a country or a region')
      .describe('As for listing tones, but no typo is forgiven. `{}` is every tone.'),
    change: toneFieldsSchema.refine((fields) => Object.keys(fields).length > 0, 'Must have a field'),
    delete: z.literal(true),
    remake: z.literal(true).describe("Makes the renditions again, with the tenant's targets and the present bank."),
  })
  .partial()
  .refine(({ ids, filter }) => hasOne(ids, filter), 'Give either `ids` or `filter`')
  .refine((bulk) => hasOne(bulk.change, bulk.delete, bulk.remake), 'Give one of `change`, `delete` and `remake`')
  .meta({ id: 'BulkRequest' });

export const bulkOutcomeSchema = z
  .object({
    total: z.int().describe('The tones that were chosen.'),
    changed: z.int(),
    unchanged: z.int(),
    failed: z.int(),
    failures: z.array(z.object({ id: z.uuid(), error: failureSchema })).describe('The first thousand.'),
  })
  .meta({ id: 'BulkOutcome' });

export type BulkRequest = z.infer<typeof bulkRequestSchema>;
export type BulkOutcome = z.infer<typeof bulkOutcomeSchema>;
