import { z } from 'zod';
import type { Diagnostic, Loss, Rights } from '#formats';
import { targetSchema } from '../access/access-schemas.js';

export const diagnosticSchema = z
  .object({
    code: z.string(),
    severity: z.enum(['error', 'warning', 'info']),
    offset: z.number().describe('Byte offset in the file.'),
    message: z.string(),
    rule: z.string().optional().describe("For a profile's finding: the rule in words."),
    place: z.string().optional(),
    remedy: z.string().optional(),
  })
  .meta({ id: 'Diagnostic' }) satisfies z.ZodType<Diagnostic>;

export const lossSchema = z
  .object({ code: z.string(), count: z.number(), message: z.string() })
  .meta({ id: 'Loss' }) satisfies z.ZodType<Loss>;

export const rightsSchema = z
  .object({ noTransfer: z.boolean(), noSave: z.boolean(), noEdit: z.boolean(), copyCount: z.number().optional() })
  .meta({ id: 'Rights', description: 'Copy restrictions, as the file states them.' }) satisfies z.ZodType<Rights>;

export const substitutionSchema = z
  .object({
    part: z.number(),
    reason: z.string(),
    program: z.number().optional(),
    drumKeys: z.array(z.number()).optional(),
    notes: z.number(),
  })
  .meta({ id: 'Substitution', description: "A sound that was in the handset, for which the bank's nearest played." });

export const waveformSchema = z
  .object({
    version: z.literal(2),
    channels: z.literal(1),
    sample_rate: z.number(),
    samples_per_pixel: z.number(),
    bits: z.literal(8),
    length: z.number(),
    data: z.array(z.number()).describe('The lowest and the highest sample of each point in turn.'),
  })
  .meta({ id: 'Waveform', description: 'The outline of audio, in the layout of audiowaveform.' });

export const audioReportSchema = z.object({
  durationMs: z.number(),
  startMs: z.number(),
  silenceDroppedMs: z.number().optional().describe('The long silence after the last sound, where that was left out.'),
  rate: z.number(),
  channels: z.number(),
  peak: z.number(),
  loudness: z.number().nullable(),
  substituted: z.array(substitutionSchema),
  waveform: waveformSchema,
});

export const conversionReportSchema = z.object({
  target: targetSchema,
  losses: z.array(lossSchema),
  diagnostics: z.array(diagnosticSchema),
  startMs: z.number().optional().describe('Where the result starts in the source, if an edit cut its opening.'),
  fidelity: z.number().optional().describe('How much the result sounds like the source, 0 to 1; when asked for.'),
});

/** The facts that come with a result; which of them depends on its kind. */
export const reportSchema = conversionReportSchema.extend(audioReportSchema.shape).partial();

export type Report = z.infer<typeof reportSchema>;
