import { z } from 'zod';
import { Refusal } from '../refusal.js';
import { digestOf, storableText } from '../storable.js';
import { publicationSchema } from '../tones/tone-fields.js';
import { toneStatusSchema } from '../tones/tone-view.js';

/** The column behind each sort. Each has an index that ends in `seq`, which breaks ties. */
export const SORT_COLUMNS = {
  createdAt: undefined,
  updatedAt: { name: 'updated_at', type: 'timestamptz' },
  title: { name: 'sort_title', type: 'text' },
  artist: { name: 'sort_artist', type: 'text' },
  durationMs: { name: 'duration_ms', type: 'float8' },
} as const;

export type SortField = keyof typeof SORT_COLUMNS;

const SORTS = (Object.keys(SORT_COLUMNS) as SortField[]).flatMap((field) => [field, `-${field}` as const]);
const value = storableText(500).min(1).optional();

export const toneFilterSchema = z.object({
  q: storableText(200)
    .optional()
    .describe('Words from the title, artist, composer, genre, label, album, tags, sku or file name.'),
  status: toneStatusSchema.optional(),
  publication: publicationSchema.optional(),
  sku: value,
  provider: value,
  importId: z.uuid().optional().describe('The tones that this import saved, whatever has touched them since.'),
  format: value.describe('The format of the upload, such as `smaf`.'),
  artist: value,
  genre: value,
  tag: value,
  language: value,
  isrc: value,
  label: value,
  album: value,
  upc: value,
  versionTitle: value,
  explicit: z.boolean().optional().describe('`false` includes tones that are not marked either way.'),
  territory: value.describe('Tones with an offer for this country, or for any country of this region.'),
  available: z
    .boolean()
    .optional()
    .describe(
      'Whether it is on sale now: published, not rejected, and within the dates of an offer (for `territory`).',
    ),
  duplicate: z.boolean().optional().describe('Whether the tone was flagged as the same tune as an earlier one.'),
});

export type ToneFilter = z.infer<typeof toneFilterSchema>;

export const toneQuerySchema = toneFilterSchema.extend({
  sort: z
    .enum(['relevance', ...SORTS])
    .default('relevance')
    .describe('A leading `-` reverses. `relevance` puts whole matches first, and then the newest.'),
  limit: z.number().int().min(1).max(200).default(50),
  cursor: z.string().max(2000).optional().describe('`nextCursor` of the page before, with the same other parameters.'),
});

export type ToneQuery = z.infer<typeof toneQuerySchema>;

const positionSchema = z.object({
  /** Whether the search has fallen back to forgiving typos. */
  forgiving: z.boolean(),
  tier: z.number().int().min(0),
  seq: z.number().int().min(0),
  key: storableText(1000),
});

/** The last tone of a page. */
export type Position = z.infer<typeof positionSchema>;

/** Catches a cursor that is damaged or used with other parameters. It is no secret: a cursor grants nothing. */
function checksum({ cursor, limit, ...query }: ToneQuery, position: unknown): string {
  return digestOf([query, position]).slice(0, 12);
}

export function encodeCursor(query: ToneQuery, position: Position): string {
  return Buffer.from(JSON.stringify([position, checksum(query, position)])).toString('base64url');
}

export function decodeCursor(query: ToneQuery): Position | undefined {
  if (!query.cursor) return undefined;
  try {
    const [position, sum] = JSON.parse(Buffer.from(query.cursor, 'base64url').toString()) as unknown[];
    if (sum === checksum(query, position)) return positionSchema.parse(position);
  } catch {
    // Refused below.
  }
  throw new Refusal('invalid-cursor', 'The cursor is damaged, or comes from a query with other parameters');
}
