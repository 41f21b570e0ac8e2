import { z } from 'zod';
import { transferStatusSchema } from '../imports/import-schemas.js';
import { failureSchema } from '../refusal.js';

const format = z
  .enum(['json', 'csv'])
  .describe('Of the manifest. JSON holds everything exactly; CSV has the standard columns, for editing.');

export const exportRequestSchema = z
  .strictObject({
    format: format.default('json'),
    importId: z.uuid().optional().describe('Only the tones of this import.'),
  })
  .prefault({});

export const exportSchema = z
  .object({
    id: z.uuid(),
    status: transferStatusSchema,
    format,
    importId: z.uuid().nullable(),
    parts: z
      .array(z.object({ url: z.string(), sha256: z.string(), bytes: z.int(), tones: z.int() }))
      .describe('ZIPs, each with its own manifest and each within the limits of an import.'),
    error: failureSchema.nullable(),
    createdAt: z.iso.datetime(),
    expiresAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Export' });

export const exportPageSchema = z
  .object({ items: z.array(exportSchema), nextCursor: z.string().nullable() })
  .meta({ id: 'ExportPage' });

export type ExportRequest = z.infer<typeof exportRequestSchema>;
export type ExportView = z.infer<typeof exportSchema>;
export type ExportPart = Omit<ExportView['parts'][number], 'url'> & { key: string };
