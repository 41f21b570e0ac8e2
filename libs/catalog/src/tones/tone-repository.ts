import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { Database, Prisma, storableJson, type Tone } from '#platform';
import { BLOCK_MARK, BLOCK_SIZE } from '../indexing/terms.js';
import { deletionHashes } from '../indexing/typos.js';
import { indexTone } from './tone-indexing.js';
import type { ToneRecord, ToneWithRenditions } from './tone-record.js';

const { sql, raw } = Prisma;

function columnOf(field: string): string {
  return field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

type Field = keyof Tone;

const FIELDS = Object.values(Prisma.ToneScalarFieldEnum);
const INDEX_ONLY: Partial<Record<Field, true>> & Record<Exclude<Field, keyof ToneRecord>, true> = {
  sketch: true,
  sortTitle: true,
  sortArtist: true,
  artworkSha256: true,
};
/** For the columns whose own types would not arrive as those of `ToneRecord`. */
const CASTS: Partial<Record<Field, string>> = {
  seq: '::float8',
  price: '::float8',
  status: '::text',
  publication: '::text',
};

const RECORD = raw(
  FIELDS.filter((field) => !INDEX_ONLY[field])
    .map((field) => `tones.${columnOf(field)}${CASTS[field] ?? ''} AS "${field}"`)
    .join(),
);

const RENDITIONS = raw(`(
  SELECT COALESCE(json_agg(json_build_object(${Object.keys(Prisma.RenditionScalarFieldEnum)
    .map((field) => `'${field}', r.${columnOf(field)}`)
    .join()}) ORDER BY r.name), '[]')
  FROM renditions r WHERE r.tone_id = tones.id
) AS renditions`);

const REPLACEMENT = raw(`(
  SELECT CASE WHEN status <> 'ready' AND import_id IS NULL AND draft #>> '{file,sha256}' <> tones.sha256 THEN
    json_build_object('status', status, 'error', error, 'fileName', draft #> '{file,name}',
      'sha256', draft #> '{file,sha256}', 'bytes', draft #> '{file,bytes}') END
  FROM staged_changes WHERE tone_id = tones.id ORDER BY seq DESC LIMIT 1
) AS replacement`);

const PLAIN_COLUMNS = FIELDS.filter((field) => field !== 'seq').map(columnOf);
const UPDATED_COLUMNS = [...PLAIN_COLUMNS.filter((column) => column !== 'id'), 'search'];

/** `provider` and `offers` are stored in another form than they have in a record. */
function fromRow<Row extends ToneRecord>(row: Row): Row {
  const { territories, price, currency } = row;
  const [availableFrom, availableUntil] = [row.availableFrom, row.availableUntil].map(
    (at) => at?.toISOString() ?? null,
  );
  const only = { territories, excludedTerritories: [], availableFrom, availableUntil, price, currency };
  return { ...row, provider: row.provider || null, offers: row.offers ?? [only] };
}

function storedForms({ provider, offers }: ToneRecord): Partial<Record<Field, unknown>> {
  const isFlat = offers.length === 1 && offers[0].excludedTerritories.length === 0;
  return { provider: provider ?? '', offers: isFlat ? null : offers };
}

/** What the tones of a batch are recognised by. */
export interface ToneKeys {
  ids?: string[];
  skus?: string[];
  /** Of tones that have no sku. */
  hashes?: string[];
}

/** Reads and writes tones in one statement for any number of them; Prisma can do neither that nor tsvector. */
@Injectable()
export class ToneRepository {
  constructor(private readonly db: Database) {}

  /** In the order of `ids`, without those that the tenant does not have. */
  async findAll(tenantId: string, ids: string[], db: Transaction = this.db): Promise<ToneWithRenditions[]> {
    if (ids.length === 0) return [];
    const rows = await db.$queryRaw<ToneWithRenditions[]>`
      SELECT ${RECORD}, ${RENDITIONS}, ${REPLACEMENT}
      FROM unnest(${ids}::uuid[]) WITH ORDINALITY AS wanted(id, place)
      JOIN tones USING (id) WHERE tenant_id = ${tenantId}::uuid ORDER BY place`;
    return rows.map(fromRow);
  }

  async tenantOf(id: string): Promise<string | undefined> {
    return (await this.db.tone.findUnique({ where: { id }, select: { tenantId: true } }))?.tenantId;
  }

  /** Reads tones, and keeps others from changing them until the transaction ends. */
  async lock(tx: Transaction, tenantId: string, { ids = [], skus = [], hashes = [] }: ToneKeys): Promise<ToneRecord[]> {
    const alternatives = [
      sql`id = ANY(${ids}::uuid[])`,
      ...(skus.length > 0 ? [sql`sku = ANY(${skus}::text[])`] : []),
      ...(hashes.length > 0 ? [sql`(sha256 = ANY(${hashes}::text[]) AND sku IS NULL)`] : []),
    ];
    const rows = await tx.$queryRaw<ToneRecord[]>`
      SELECT ${RECORD} FROM tones WHERE tenant_id = ${tenantId}::uuid AND (${Prisma.join(alternatives, ' OR ')})
      ORDER BY tones.seq FOR NO KEY UPDATE`;
    return rows.map(fromRow);
  }

  async addToImport(tx: Transaction, importId: string, ids: string[]): Promise<void> {
    await tx.$executeRaw`
      INSERT INTO import_tones SELECT ${importId}::uuid, seq FROM tones WHERE id = ANY(${ids}::uuid[])
      ON CONFLICT DO NOTHING`;
  }

  /** Inserts or replaces tones of one tenant, with their search terms, and notes their words. */
  async write(tx: Transaction, tones: ToneRecord[]): Promise<void> {
    if (tones.length === 0) return;
    const { tenantId } = tones[0];
    const indexed = tones.map(indexTone);
    const rows = tones.map((tone, index) => {
      const row: Record<Field | 'search', unknown> = { ...tone, ...storedForms(tone), ...indexed[index].columns };
      return Object.fromEntries(Object.entries(row).map(([field, value]) => [columnOf(field), value]));
    });
    // Sorted, so that two transactions that share new words cannot deadlock on them.
    const words = [...new Set(indexed.flatMap((each) => each.words))]
      .sort()
      .map((word) => ({ word, deletions: deletionHashes(tenantId, word) }));
    await tx.$executeRaw`
      WITH given AS MATERIALIZED (
        SELECT *, COALESCE(seq, nextval('tones_seq_seq')) AS place
        FROM jsonb_populate_recordset(NULL::tones, ${storableJson(rows)}::jsonb)
      ), noted AS (
        INSERT INTO search_words (tenant_id, word, deletions)
        SELECT ${tenantId}::uuid, word, deletions
        FROM jsonb_to_recordset(${storableJson(words)}::jsonb) AS words(word text, deletions int[])
        ON CONFLICT DO NOTHING
      )
      INSERT INTO tones (${raw(PLAIN_COLUMNS.join())}, seq, search)
      SELECT ${raw(PLAIN_COLUMNS.join())}, place,
        search || array_to_tsvector(ARRAY[${BLOCK_MARK}::text || place / ${BLOCK_SIZE}::int])
      FROM given
      ON CONFLICT (id) DO UPDATE SET ${raw(UPDATED_COLUMNS.map((column) => `${column} = excluded.${column}`).join())}`;
  }
}
