import { z } from 'zod';
import { transferStatusSchema } from '../imports/import-schemas.js';
import { failureSchema } from '../refusal.js';

const format = z
  .enum(['json', 'csv'])
  .describe('Of the manifest. JSON holds everything exactly; CSV has a row for each offer, for editing.');

export const exportRequestSchema = z
  .strictObject({
    format: format.default('json'),
    importId: z.uuid().optional().describe('Only the tones of this import.'),
  })
  .prefault({});

const missingFileSchema = z.object({
  toneId: z.uuid(),
  sku: z.string().nullable(),
  role: z
    .enum(['original', 'side-file', 'artwork'])
    .describe('A tone that lacks only its artwork is exported without it.'),
  name: z.string().nullable(),
  sha256: z.string(),
});

export const exportSchema = z
  .object({
    id: z.uuid(),
    status: transferStatusSchema,
    format,
    importId: z.uuid().nullable(),
    parts: z
      .array(z.object({ url: z.string(), sha256: z.string(), bytes: z.int(), tones: z.int() }))
      .describe('ZIPs, each with its own manifest and each within the limits of an import.'),
    missing: z.array(missingFileSchema).describe('Files that are lost or damaged in the store; the first 10,000.'),
    error: failureSchema.nullable(),
    createdAt: z.iso.datetime(),
    expiresAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Export' });

export const exportPageSchema = z
  .object({ items: z.array(exportSchema), nextCursor: z.string().nullable() })
  .meta({ id: 'ExportPage' });

export type MissingFile = z.infer<typeof missingFileSchema>;
export type ExportRequest = z.infer<typeof exportRequestSchema>;
export type ExportView = z.infer<typeof exportSchema>;
export type ExportPart = Omit<ExportView['parts'][number], 'url'> & { key: string };
