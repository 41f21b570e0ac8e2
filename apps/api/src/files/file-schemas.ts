import { z } from 'zod';
import { LYRIC_FORMATS, readingSchema, storableText, targetSchema } from '#catalog';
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
