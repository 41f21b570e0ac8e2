import { z } from 'zod';
import { DELIVERY_TARGETS, RANGES } from '#media';

export const MOST_HANDSETS = 10_000;

const line = (most: number): z.ZodString =>
  z
    .string()
    .trim()
    .min(1)
    .max(most)
    .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'Must not hold control characters');

const handsetFields = z.object({
  name: line(200),
  userAgent: line(200)
    .nullable()
    .default(null)
    .describe(
      'Text that the User-Agent holds, in any letter case. `*` stands for any run of characters, and `{5+}` before one or at the end for a number of 5 or more.',
    ),
  profileUrl: line(500).nullable().default(null).describe('The UAProf URL in `x-wap-profile`. It is never fetched.'),
  targets: z.array(z.enum(DELIVERY_TARGETS)).min(1).max(8).describe('What it plays, the best first.'),
  polyphony: z.int().min(RANGES.voices.min).max(RANGES.voices.max).nullable().default(null),
  maxBytes: z
    .int()
    .min(64)
    .max(2 ** 31 - 1)
    .nullable()
    .default(null),
  forwardLock: z.boolean().default(false).describe('Send its files in an OMA DRM forward-lock message.'),
});

export const handsetInputSchema = handsetFields
  .strict()
  .refine((entry) => entry.userAgent !== null || entry.profileUrl !== null, 'Give a userAgent or a profileUrl')
  .meta({ id: 'HandsetInput' });

export const handsetSchema = handsetFields.extend({ id: z.string() }).meta({ id: 'Handset' });

export type HandsetInput = z.infer<typeof handsetInputSchema>;
export type HandsetEntry = z.infer<typeof handsetSchema>;
