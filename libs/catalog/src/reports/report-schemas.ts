import { z } from 'zod';
import { instantSchema } from '../rights/offers.js';
import { storableText } from '../storable.js';

const text = z.string().nullable();
const name = storableText(300).trim().optional();

export const downloadQuerySchema = z.object({
  from: instantSchema.optional().describe('A date alone means its start, in UTC.'),
  until: instantSchema.optional().describe('A date alone includes that whole day, in UTC.'),
  by: z
    .array(z.enum(['tone', 'isrc', 'label', 'provider', 'territory', 'target', 'price']))
    .default(['tone'])
    .describe('What has a row of its own.'),
  period: z.enum(['day', 'month', 'year']).optional().describe('A row for each of these, too.'),
  toneId: z.uuid().optional(),
  isrc: name,
  label: name,
  provider: name,
  territory: name,
});

const sums = {
  downloads: z.int(),
  amounts: z.record(z.string(), z.number()).describe('The sum of the prices, by currency; `XXX` for none.'),
};

export const downloadRowSchema = z
  .object({
    period: z.string().describe('Such as `2027-01`.'),
    toneId: z.uuid(),
    sku: text,
    title: text,
    artist: text,
    isrc: text,
    label: text,
    provider: text,
    territory: text,
    target: z.string(),
    price: z.number().nullable(),
    currency: text,
  })
  .partial()
  .extend(sums)
  .meta({ id: 'DownloadRow', description: 'Which fields it has depends on `by` and `period`.' });

export const downloadReportSchema = z
  .object({ items: z.array(downloadRowSchema), total: z.object(sums) })
  .meta({ id: 'DownloadReport' });

export type DownloadQuery = z.infer<typeof downloadQuerySchema>;
export type DownloadRow = z.infer<typeof downloadRowSchema>;
export type DownloadReport = z.infer<typeof downloadReportSchema>;
