import { z } from 'zod';

const name = z
  .string()
  .max(1024)
  .regex(/^[^\0\p{Cs}]*$/u, 'Must not hold NUL or an unpaired surrogate');

/** One tone in the JSON manifest of an export. `file` is a path in the archive, and `name` the name in the catalog. */
export const exportedToneSchema = z.object({
  file: z.string(),
  name: name.nullable(),
  path: z.string().max(65_535).nullable().optional(),
  sku: z.string().nullable(),
  sideFiles: z.array(z.object({ file: z.string(), name })),
  artwork: z.object({ file: z.string(), name }).nullable().optional(),
  reading: z.object({ encoding: name.optional(), rescue: z.boolean().optional() }),
  fields: z.record(z.string(), z.unknown()),
});

export type ExportedTone = z.infer<typeof exportedToneSchema>;
