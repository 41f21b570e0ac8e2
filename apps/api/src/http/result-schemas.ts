import { z } from 'zod';
import {
  diagnosticSchema,
  forEachTextField,
  LONGEST_TEXT,
  type LyricLine,
  rightsSchema,
  storableText,
  targetSchema,
} from '#catalog';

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

const timed = { startMs: z.int(), endMs: z.int() };

const syllableSchema = z
  .object({ text: z.string(), ruby: z.string().optional().describe('How it is read.'), ...timed })
  .meta({ id: 'Syllable' });

const lyricLineSchema = z
  .object({ ...timed, startsPage: z.boolean(), syllables: z.array(syllableSchema) })
  .meta({ id: 'LyricLine' }) satisfies z.ZodType<LyricLine>;

export const lyricsSchema = z.object({ lines: z.array(lyricLineSchema) }).meta({ id: 'Lyrics' });
