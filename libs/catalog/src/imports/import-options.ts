import { z } from 'zod';
import { COLUMN_ROLES } from '#media';

const name = z
  .string()
  .min(1)
  .max(1024)
  .regex(/^\P{Cc}*$/u, 'Must not hold control characters');

/** How to read an archive where it cannot speak for itself. Each option settles one kind of ambiguity. */
export const readingOptionsSchema = z.object({
  manifest: name.optional().describe('Path of the manifest in the archive, or `none`. Found by itself if not given.'),
  sheet: name.optional().describe('The only sheet of a workbook to read.'),
  encoding: name.optional().describe('Text encoding of the manifest, such as `shift_jis` or `windows-1251`.'),
  nameEncoding: name.optional().describe('Encoding of file names in the archive that are not marked as UTF-8.'),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional().describe('How to read a date such as 03/04/2026.'),
  decimal: z.enum(['point', 'comma']).optional().describe('The decimal mark, for a price such as 1,250.'),
  currency: z
    .string()
    .regex(/^[A-Za-z]{3}$/, 'Must be a three-letter ISO 4217 code')
    .optional()
    .describe('Currency of prices that name none, or only a sign such as $.'),
  columns: name
    .regex(
      new RegExp(`^[^=]+=(${COLUMN_ROLES.join('|')})(,[^=]+=(${COLUMN_ROLES.join('|')}))*$`),
      `Must be HEADER=FIELD pairs with commas between them, where FIELD is one of ${COLUMN_ROLES.join(', ')}`,
    )
    .optional()
    .describe('What columns mean, as in `Nr=sku,Name=artist,Notes=ignore`.'),
  uses: name.optional().describe('Further DDEX use types that allow a sale, with commas between them.'),
  unlisted: z
    .enum(['draft', 'publish'])
    .optional()
    .describe('What becomes of a file that the manifest does not name. By default it enters as a draft.'),
});

export type ReadingOptions = z.infer<typeof readingOptionsSchema>;

/** How one table of a manifest was understood. */
export const manifestReadingSchema = z
  .object({
    file: z.string(),
    format: z.enum(['csv', 'xlsx', 'json', 'xml', 'ddex']),
    sheet: z.string().optional(),
    encoding: z.string().optional(),
    delimiter: z.string().optional(),
    headerRow: z.number().int().optional(),
    rows: z.number().int(),
    dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
    decimal: z.enum(['point', 'comma']).optional(),
    columns: z.array(
      z.object({
        header: z.string(),
        field: z.enum(COLUMN_ROLES),
        example: z.string().optional(),
      }),
    ),
    notes: z.array(z.string()).describe('What was assumed or left out.'),
  })
  .meta({ id: 'ManifestReading' });

export type ManifestReading = z.infer<typeof manifestReadingSchema>;
