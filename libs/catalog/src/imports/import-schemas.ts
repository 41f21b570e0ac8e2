import { z } from 'zod';
import { UNDO_OUTCOMES } from '../history/import-undo.js';
import { failureSchema } from '../refusal.js';
import { storableText } from '../storable.js';
import { fieldChangesSchema } from '../tones/field-changes.js';
import { publicationSchema } from '../tones/tone-fields.js';
import { manifestReadingSchema, readingOptionsSchema } from './import-options.js';

export const transferStatusSchema = z.enum(['running', 'done', 'failed']);

export const importOptionsSchema = readingOptionsSchema.extend({
  rescue: z.boolean().optional().describe('Take damaged files for what can be saved of them.'),
  provider: storableText(300)
    .trim()
    .min(1)
    .optional()
    .describe("Who delivers. No row changes another provider's tone."),
});

const count = z.int();

export const importCountsSchema = z
  .object({
    total: count.describe('Ready, rejected and pending together.'),
    ready: count,
    rejected: count,
    pending: count,
    skipped: count.describe('Side files, pictures, documents and joined rows, which are not in the total.'),
    created: count.describe('Of the ready ones, like `updated` and `unchanged`.'),
    updated: count,
    unchanged: count,
    drafts: count.describe('Of the ready ones, those that the import left as drafts.'),
    withdrawn: count,
    rowsWithoutFile: count,
    filesWithoutRow: count,
  })
  .meta({ id: 'ImportCounts' });

const undoOutcome = z.enum(UNDO_OUTCOMES);

const undoSummarySchema = z.object({
  removed: count,
  reverted: count,
  leftAlone: count,
  tonesLeftAlone: z
    .array(z.object({ toneId: z.uuid(), sku: z.string().nullable(), outcome: undoOutcome }))
    .describe('The first 1,000; the report has all.'),
  finishedAt: z.iso.datetime().nullable(),
});

export const importSchema = z
  .object({
    id: z.uuid(),
    name: z.string().nullable(),
    status: transferStatusSchema,
    phase: z.enum(['reading', 'importing', 'cancelling', 'undoing', 'finished']),
    dryRun: z.boolean(),
    bytes: z.int(),
    options: importOptionsSchema,
    counts: importCountsSchema,
    manifests: z.array(manifestReadingSchema).describe('How each manifest and its columns were understood.'),
    nameEncoding: z.string().nullable().describe('The encoding taken for file names that are not marked as UTF-8.'),
    error: failureSchema.nullable().describe('Why it failed as a whole. A cancelled import has `import-cancelled`.'),
    undo: undoSummarySchema.nullable().describe('What undoing the import has done.'),
    createdAt: z.iso.datetime(),
    finishedAt: z.iso.datetime().nullable(),
    expiresAt: z.iso.datetime().nullable().describe('Until when it can be run again.'),
  })
  .meta({ id: 'Import' });

export const importPageSchema = z
  .object({ items: z.array(importSchema), nextCursor: z.string().nullable() })
  .meta({ id: 'ImportPage' });

export const reportLineSchema = z
  .object({
    manifest: z.string().nullable(),
    row: z.int().nullable().describe('As a spreadsheet numbers it.'),
    file: z.string().nullable(),
    sku: z.string().nullable(),
    match: z.enum(['matched', 'row-without-file', 'file-without-row']),
    outcome: z.enum(['pending', 'ready', 'rejected', 'skipped']),
    action: z.enum(['created', 'updated', 'unchanged']).nullable(),
    toneId: z.uuid().nullable(),
    code: z.string().nullable(),
    message: z.string().nullable(),
    publication: publicationSchema.nullable().describe('As the import left the tone.'),
    note: z.string().nullable().describe('Why the tone is a draft, the row that a file nearly matches, and the like.'),
    changes: fieldChangesSchema.nullable().describe('Of an update: each field that changes, or in a dry run would.'),
    undo: undoOutcome.nullable().describe('What undoing the import did to the tone.'),
  })
  .meta({ id: 'ImportReportLine' });

export const reportPageSchema = z
  .object({ items: z.array(reportLineSchema), nextCursor: z.string().nullable() })
  .meta({ id: 'ImportReportPage' });

export const reportFilterSchema = reportLineSchema
  .pick({ outcome: true, match: true })
  .extend({ action: reportLineSchema.shape.action.unwrap(), publication: publicationSchema, undo: undoOutcome })
  .partial();

export type ImportOptions = z.infer<typeof importOptionsSchema>;
export type ImportCounts = z.infer<typeof importCountsSchema>;
export type UndoSummary = z.infer<typeof undoSummarySchema>;
export type ImportView = z.infer<typeof importSchema>;
export type ReportLine = z.infer<typeof reportLineSchema>;
export type ReportFilter = z.infer<typeof reportFilterSchema>;
