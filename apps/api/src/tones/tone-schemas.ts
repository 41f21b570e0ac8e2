import { z } from 'zod';
import { deletedToneSchema, toneSchema, toneStatusSchema, toneVersionSchema } from '#catalog';
import { TARGET_NAMES } from '#media';

export const deleteQuery = z.object({
  purge: z.boolean().optional().describe('Erase the tone, its versions and its files at once, even if it is deleted.'),
});

export const historyPageSchema = z
  .object({ items: z.array(toneVersionSchema), nextCursor: z.string().nullable() })
  .meta({ id: 'HistoryPage' });

export const deletedPageSchema = z
  .object({ items: z.array(deletedToneSchema), nextCursor: z.string().nullable() })
  .meta({ id: 'DeletedTonePage' });

export const acceptedToneSchema = z.object({ id: z.uuid(), status: toneStatusSchema }).meta({ id: 'AcceptedTone' });

export const tonePageSchema = z
  .object({ items: z.array(toneSchema), nextCursor: z.string().nullable() })
  .meta({ id: 'TonePage' });

export const duplicatesSchema = z.object({
  items: z.array(
    toneSchema
      .pick({ id: true, sku: true, title: true, artist: true, format: true })
      .extend({ similarity: z.number().describe("The share of the shorter melody's figures that both have.") })
      .meta({ id: 'Duplicate' }),
  ),
});

export const fileTargetSchema = z.enum(['original', ...TARGET_NAMES]);

export type AcceptedTone = z.infer<typeof acceptedToneSchema>;
export type TonePage = z.infer<typeof tonePageSchema>;
export type FileTarget = z.infer<typeof fileTargetSchema>;
