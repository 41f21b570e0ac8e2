import { z } from 'zod';
import {
  diagnosticSchema,
  forEachTextField,
  LONGEST_TEXT,
  LYRIC_FORMATS,
  readingSchema,
  rightsSchema,
  storableText,
  targetSchema,
} from '#catalog';
import { AUDIO_FORMATS, TARGET_KINDS } from '#media';
import {
  audioQuery,
  fittingQuery,
  frameQuery,
  inspectQuery,
  lyricsQuery,
  peaksQuery,
  thumbnailQuery,
  validateQuery,
} from '../http/index.js';

/** What any route that takes a tone accepts. */
export const uploadQuery = readingSchema.extend({
  fileName: storableText(1024).optional().describe('The name of a file that is sent as the raw body.'),
});

export type UploadQuery = z.infer<typeof uploadQuery>;

/** The query of each one-off route: its recipe's options, and how to read the upload. */
export const ONE_OFF_QUERIES = {
  inspect: inspectQuery.extend(uploadQuery.shape),
  validate: validateQuery.extend(uploadQuery.shape),
  convert: z.object({ to: targetSchema, ...fittingQuery.shape, ...uploadQuery.shape }),
  render: z.object({ format: z.enum(AUDIO_FORMATS).default('wav'), ...audioQuery.shape, ...uploadQuery.shape }),
  peaks: peaksQuery.extend(uploadQuery.shape),
  frame: frameQuery.extend(uploadQuery.shape),
  thumbnail: thumbnailQuery.extend(uploadQuery.shape),
  lyrics: z.object({ format: z.enum(LYRIC_FORMATS).default('vtt'), ...lyricsQuery.shape, ...uploadQuery.shape }),
};

const text = storableText(LONGEST_TEXT);

export const fileMetadataSchema = z
  .strictObject({ ...forEachTextField(() => text), date: text, vendor: text })
  .partial();

const fields = z.record(z.string(), z.unknown());
const role = z.enum(['melodic', 'drums', 'vibrator', 'speech']);

const treeNodeSchema = z
  .object({
    name: z.string(),
    offset: z.number(),
    size: z.number(),
    fields: fields.optional(),
    get children() {
      return z.array(treeNodeSchema).optional();
    },
  })
  .meta({ id: 'TreeNode' });

const partSchema = z
  .object({
    name: z.string().optional(),
    role,
    channel: z.number(),
    noteCount: z.number(),
    clipCount: z.number(),
    instruments: z.array(
      z.object({ name: z.string().optional(), role, program: z.number(), sounds: z.array(z.string()) }),
    ),
  })
  .meta({ id: 'Part' });

const noteSchema = z
  .object({ part: z.number(), key: z.number(), velocity: z.number(), startMs: z.number(), durationMs: z.number() })
  .meta({ id: 'Note' });

export const inspectionSchema = z
  .object({
    file: z.string().nullable(),
    ok: z.boolean(),
    format: z.string(),
    variant: z.string(),
    wrapper: z.string().optional().describe('`dm` or `rmf`, where the file came in one.'),
    bytes: z.number(),
    device: z.string(),
    noteCount: z.number(),
    durationMs: z.number(),
    polyphony: z.number(),
    metadata: z.object({ ...fileMetadataSchema.shape, extra: z.record(z.string(), z.string()).optional() }),
    rights: rightsSchema,
    parts: z.array(partSchema),
    lyricCount: z.number(),
    chordCount: z.number(),
    graphicCount: z.number(),
    marks: z.array(z.object({ kind: z.string(), name: z.string(), ms: z.number() })),
    details: fields,
    diagnostics: z.array(diagnosticSchema),
    tree: treeNodeSchema.optional(),
    events: z.array(z.looseObject({ track: z.string(), tick: z.number(), type: z.string() })).optional(),
    notes: z.array(noteSchema).optional(),
    polyphonyOverTime: z.array(z.object({ ms: z.number(), notes: z.number() })).optional(),
  })
  .meta({ id: 'Inspection' });

export const validationSchema = z
  .object({
    file: z.string().nullable(),
    ok: z.boolean().describe('No diagnostic is an error.'),
    profile: targetSchema.nullable(),
    diagnostics: z.array(diagnosticSchema),
  })
  .meta({ id: 'Validation' });

export const targetListSchema = z.object({
  items: z.array(
    z
      .object({
        name: targetSchema,
        kind: z.enum(TARGET_KINDS),
        description: z.string(),
        extension: z.string(),
        mediaType: z.string(),
        polyphony: z.number().optional().describe('The most notes at once that the profile allows.'),
      })
      .meta({ id: 'TargetInfo' }),
  ),
});
