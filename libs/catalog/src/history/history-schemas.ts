import { z } from 'zod';
import { fieldChangesSchema } from '../tones/field-changes.js';
import { publicationSchema, skuSchema } from '../tones/tone-fields.js';
import { authorSchema, VERSION_ACTIONS } from '../tones/tone-journal.js';
import { toneSchema } from '../tones/tone-view.js';

export const toneVersionSchema = z
  .object({
    version: z.int(),
    at: z.iso.datetime(),
    action: z.enum(VERSION_ACTIONS).describe('`migrated` is the state of a tone from before history was kept.'),
    by: authorSchema,
    changes: fieldChangesSchema,
    restorableUntil: z.iso.datetime().nullable().describe('Null for the current version, and for one that is gone.'),
  })
  .meta({ id: 'ToneVersion' });

export const deletedToneSchema = toneSchema
  .pick({ id: true, sku: true, provider: true, title: true, artist: true, fileName: true })
  .extend({ deletedAt: z.iso.datetime(), restorableUntil: z.iso.datetime() })
  .meta({ id: 'DeletedTone' });

export const restoreSchema = z
  .strictObject({
    version: z.int32().min(1).describe('By default, the version that was deleted.'),
    sku: skuSchema.nullable().describe('In place of its own, which another tone may have taken.'),
    publication: publicationSchema.describe('By default it is published only if it was then, and is now.'),
  })
  .partial()
  .meta({ id: 'Restore' });

export type ToneVersionView = z.infer<typeof toneVersionSchema>;
export type DeletedToneView = z.infer<typeof deletedToneSchema>;
export type RestoreRequest = z.infer<typeof restoreSchema>;
