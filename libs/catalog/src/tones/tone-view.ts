import { z } from 'zod';
import type { Rendition } from '#platform';
import { diagnosticSchema, lossSchema, type Report, rightsSchema, substitutionSchema } from '../derivations/reports.js';
import { type Failure, failureSchema, failureOf } from '../refusal.js';
import { offerSchema, summaryOf } from '../rights/offers.js';
import { coverSchema, presentCover, PUBLIC_PATH, stampOf } from './covers.js';
import { forEachTextField, publicationSchema } from './tone-fields.js';
import type { ToneWithRenditions } from './tone-record.js';

export const PREVIEW_PREFIX = 'preview.';

export const toneStatusSchema = z.enum(['processing', 'ready', 'rejected']).meta({ id: 'ToneStatus' });

const stored = { url: z.string(), bytes: z.number(), sha256: z.string() };

const renditionSchema = z
  .object({ target: z.string(), ...stored, mediaType: z.string(), losses: z.array(lossSchema) })
  .meta({ id: 'Rendition' });

const previewSchema = z
  .object({
    format: z.string(),
    ...stored,
    publicUrl: z.string().describe('Needs no key, changes with the content, and works while the tone is on sale.'),
    durationMs: z.number(),
    substituted: z.array(substitutionSchema),
  })
  .meta({ id: 'Preview' });

const namedFileSchema = z.object({ name: z.string(), bytes: z.number(), sha256: z.string() });

const replacementSchema = z.object({
  status: z.enum(['processing', 'rejected']),
  fileName: z.string().nullable(),
  bytes: z.number(),
  sha256: z.string(),
  error: failureSchema.nullable(),
});

export const toneSchema = z
  .object({
    id: z.uuid(),
    status: toneStatusSchema,
    version: z.number().describe('Counts edits. The ETag is this number in quotes.'),
    publication: publicationSchema,
    sku: z.string().nullable(),
    provider: z.string().nullable(),
    ...forEachTextField(() => z.string().nullable()),
    tags: z.array(z.string()),
    label: z.string().nullable(),
    album: z.string().nullable(),
    upc: z.string().nullable(),
    versionTitle: z.string().nullable(),
    explicit: z.boolean().nullable(),
    ...offerSchema.shape,
    offers: z.array(offerSchema.meta({ id: 'Offer' })).describe('With several, the flat fields are their summary.'),
    custom: z.record(z.string(), z.string()),
    importId: z.uuid().nullable(),
    fileName: z.string().nullable(),
    original: z.object(stored),
    replacement: replacementSchema.nullable().describe('A new file that is not ready yet, or was rejected.'),
    sideFiles: z.array(namedFileSchema),
    artwork: namedFileSchema.nullable().describe('The picture that was uploaded.'),
    cover: coverSchema.nullable().describe('The artwork resized, or else the picture in the recording.'),
    format: z.string().nullable(),
    variant: z.string().nullable(),
    noteCount: z.number().nullable(),
    durationMs: z.number().nullable(),
    polyphony: z.number().nullable(),
    rights: rightsSchema.nullable(),
    diagnostics: z.array(diagnosticSchema),
    error: failureSchema.nullable().describe('Why the tone was rejected.'),
    duplicateOf: z.uuid().nullable().describe('An earlier tone that seems to be the same tune.'),
    renditions: z.array(renditionSchema),
    previews: z.array(previewSchema),
    unavailable: z
      .array(z.object({ name: z.string(), error: failureSchema }))
      .describe('Renditions and previews that could not be made.'),
    remaking: z.array(z.string()).describe('Renditions and previews that are being made again, and so are not listed.'),
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
  })
  .meta({ id: 'Tone' });

export type ToneView = z.infer<typeof toneSchema>;

type Made = Rendition & { sha256: string; bytes: number; mediaType: string; report: Report };

function presentRenditions(
  url: string,
  tone: ToneWithRenditions,
): Pick<ToneView, 'renditions' | 'previews' | 'unavailable'> {
  const current = tone.renditions.filter(({ stale }) => !stale);
  const made = current.filter((rendition): rendition is Made => rendition.sha256 !== null);
  return {
    renditions: made
      .filter(({ name }) => !name.startsWith(PREVIEW_PREFIX))
      .map(({ name, bytes, sha256, mediaType, report }) => {
        return { target: name, url: `${url}/files/${name}`, bytes, sha256, mediaType, losses: report.losses ?? [] };
      }),
    previews: made
      .filter(({ name }) => name.startsWith(PREVIEW_PREFIX))
      .map(({ name, bytes, sha256, report: { durationMs = 0, substituted = [] } }) => {
        const format = name.slice(PREVIEW_PREFIX.length);
        const publicUrl = `${PUBLIC_PATH}/${tone.id}/${stampOf(tone, { sha256 })}/${name}`;
        return { format, url: `${url}/${name}`, publicUrl, bytes, sha256, durationMs, substituted };
      }),
    unavailable: current.flatMap(({ name, error }) => (error ? { name, error: failureOf(error as Failure) } : [])),
  };
}

/** A tone as clients see it. */
export function presentTone(tone: ToneWithRenditions): ToneView {
  const url = `/v1/tones/${tone.id}`;
  const isRead = tone.format !== null;
  return {
    id: tone.id,
    status: tone.status,
    version: tone.version,
    publication: tone.publication,
    sku: tone.sku,
    provider: tone.provider,
    ...forEachTextField((field) => tone[field]),
    tags: tone.tags,
    label: tone.label,
    album: tone.album,
    upc: tone.upc,
    versionTitle: tone.versionTitle,
    explicit: tone.explicit,
    ...summaryOf(tone.offers),
    offers: tone.offers,
    custom: tone.custom,
    importId: tone.importId,
    fileName: tone.fileName,
    original: { url: `${url}/files/original`, bytes: tone.bytes, sha256: tone.sha256 },
    replacement: tone.replacement,
    sideFiles: tone.sideFiles,
    artwork: tone.artwork,
    cover: presentCover(tone),
    format: tone.format,
    variant: tone.variant,
    noteCount: isRead ? tone.noteCount : null,
    durationMs: isRead ? tone.durationMs : null,
    polyphony: isRead ? tone.polyphony : null,
    rights: tone.rights,
    diagnostics: tone.diagnostics,
    error: tone.error,
    duplicateOf: tone.duplicateOfId,
    ...presentRenditions(url, tone),
    remaking: tone.renditions.filter(({ stale }) => stale).map(({ name }) => name),
    createdAt: tone.createdAt.toISOString(),
    updatedAt: tone.updatedAt.toISOString(),
  };
}
