import { z } from 'zod';
import { PREVIEW_PREFIX } from '#catalog';
import { AUDIO_FORMATS, TARGET_NAMES } from '#media';
import { audioQuery, fittingQuery } from '../http/index.js';
import { linkTerritorySchema } from './link-rights.js';

export const linkedFileSchema = z.enum([
  'original',
  ...TARGET_NAMES,
  ...AUDIO_FORMATS.map((format) => `${PREVIEW_PREFIX}${format}` as const),
]);

export const downloadQuery = audioQuery.extend(fittingQuery.omit({ fidelity: true }).shape);

export const newLinkSchema = z
  .strictObject({
    target: linkedFileSchema.describe('A target, `original`, or a preview.'),
    expiresIn: z.number().int().min(1).max(1e9).default(3600).describe('Seconds.'),
    territory: linkTerritorySchema,
    options: downloadQuery.strict().default({}).describe('As for the route of that file or preview.'),
  })
  .meta({ id: 'NewLink' });

export const linkSchema = z.object({ url: z.string(), expiresAt: z.iso.datetime() }).meta({ id: 'Link' });

export const rotationSchema = z
  .strictObject({
    graceSeconds: z
      .number()
      .int()
      .min(0)
      .max(1e9)
      .optional()
      .describe('How long links signed so far go on working. By default until they expire; 0 ends them now.'),
  })
  .default({});

export type LinkedFile = z.infer<typeof linkedFileSchema>;
export type DownloadOptions = z.infer<typeof downloadQuery>;
export type NewLink = z.infer<typeof newLinkSchema>;
export type Link = z.infer<typeof linkSchema>;
export type Rotation = z.infer<typeof rotationSchema>;
