import { Injectable } from '@nestjs/common';
import { Platform, Prisma } from '#platform';
import { ToneRepository } from '../tones/tone-repository.js';
import type { ToneWithRenditions } from '../tones/tone-record.js';
import type { Token } from './folding.js';
import { facetMatch, forgivingTiers, strictTiers, type Tier, tokensOf } from './matching.js';
import { BLOCK_MARK, BLOCK_SIZE, isCorrectable, quote } from './terms.js';
import {
  decodeCursor,
  encodeCursor,
  type Position,
  SORT_COLUMNS,
  type SortField,
  type ToneQuery,
} from './tone-query.js';
import { deletionHashes } from './typos.js';

const { sql, raw, join } = Prisma;

/** This many tones are simply read in order before the index is asked. */
const NEAR_TONES = 2048;
const MOST_CANDIDATE_WORDS = 1000;

type Hit = Position & { id: string };

interface Search {
  tenantId: string;
  query: ToneQuery;
  column: (typeof SORT_COLUMNS)[SortField];
  descending: boolean;
}

/** A stretch of the catalog, and how to order what is found in it. */
interface Stretch {
  where: Prisma.Sql;
  order: string[];
}

function filtersOf({ tenantId, query }: Search): Prisma.Sql[] {
  const { status, sku, importId, available, duplicate } = query;
  const isAvailable = sql`(COALESCE(available_from <= now(), true) AND COALESCE(available_until > now(), true))`;
  return [
    sql`tenant_id = ${tenantId}::uuid`,
    status && sql`status = ${status}::"ToneStatus"`,
    sku && sql`sku = ${sku}`,
    importId && sql`import_id = ${importId}::uuid`,
    available !== undefined && (available ? isAvailable : sql`NOT ${isAvailable}`),
    duplicate !== undefined && raw(`duplicate_of_id IS ${duplicate ? 'NOT NULL' : 'NULL'}`),
  ].filter((filter) => typeof filter === 'object');
}

function everythingAfter({ column, descending }: Search, after?: Position): Stretch {
  const order = column ? [column.name, 'seq'] : ['seq'];
  if (!after) return { where: sql`true`, order };
  const position = column ? sql`${after.key}::text::${raw(column.type)}, ${after.seq}` : sql`${after.seq}`;
  return { where: sql`(${raw(order.join())}) ${raw(descending ? '<' : '>')} (${position})`, order };
}

/**
 * Ever longer stretches of `seq`, going from `start` to `end`. A common word fills its page in the first and a rare
 * one has few matches in all, so no search reads more than a few thousand tones, whatever the size of the catalog.
 * `seq + 0` keeps the planner from walking the whole ordered index in hope of an early match.
 */
function wideningStretches(start: number, end: number, step: 1 | -1): Stretch[] {
  const between = (column: string, a: number, b: number): Prisma.Sql =>
    sql`${raw(column)} BETWEEN ${Math.min(a, b)} AND ${Math.max(a, b)}`;
  const second = start + step * NEAR_TONES;
  const block = Math.floor(second / BLOCK_SIZE);
  const third = step > 0 ? (block + 2) * BLOCK_SIZE : (block - 1) * BLOCK_SIZE - 1;
  const marks = [block, block + step].map((each) => quote(BLOCK_MARK + each)).join(' | ');
  return [
    { from: start, where: between('seq', start, second - step), order: ['seq'] },
    {
      from: second,
      where: sql`search @@ ${marks}::tsquery AND ${between('seq + 0', second, third - step)}`,
      order: ['seq + 0'],
    },
    { from: third, where: between('seq + 0', third, end), order: ['seq + 0'] },
  ].filter(({ from }) => (end - from) * step >= 0);
}

/** Lists, filters and searches a tenant's tones, a page at a time. */
@Injectable()
export class ToneSearch {
  constructor(
    private readonly platform: Platform,
    private readonly repository: ToneRepository,
  ) {}

  /** Typos are forgiven only when nothing matches as typed. */
  async page(tenantId: string, query: ToneQuery): Promise<{ tones: ToneWithRenditions[]; nextCursor: string | null }> {
    const sort = query.sort === 'relevance' ? '-createdAt' : query.sort;
    const column = SORT_COLUMNS[sort.replace('-', '') as SortField];
    const search = { tenantId, query, column, descending: sort.startsWith('-') };
    const after = decodeCursor(query);
    let hits = await this.collect(search, after?.forgiving ?? false, after);
    if (hits.length === 0 && !after && query.q?.trim()) hits = await this.collect(search, true);
    const shown = hits.slice(0, query.limit);
    const tones = await this.repository.findAll(
      tenantId,
      shown.map(({ id }) => id),
    );
    if (hits.length === shown.length) return { tones, nextCursor: null };
    const { id, ...last } = shown[shown.length - 1];
    return { tones, nextCursor: encodeCursor(query, last) };
  }

  /** One hit more than a page, if there are that many. */
  private async collect(search: Search, forgiving: boolean, after?: Position): Promise<Hit[]> {
    const tiers = await this.tiersOf(search, forgiving);
    const facets = facetMatch(search.query);
    const usesTerms = facets.length > 0 || tiers.some(({ all }) => all.length > 0);
    const range = usesTerms && !search.column ? await this.seqRange(search) : undefined;
    const hits: Hit[] = [];
    for (let tier = after?.tier ?? 0; tier < tiers.length; tier++) {
      const { all, except } = tiers[tier];
      const conditions = [
        ...filtersOf(search),
        ...[...facets, ...all].map((terms) => sql`search @@ ${terms}::tsquery`),
      ];
      if (except) conditions.push(sql`NOT (search @@ ${except}::tsquery)`);
      const from = tier === after?.tier ? after : undefined;
      const step = search.descending ? -1 : 1;
      const stretches = range
        ? wideningStretches(from ? from.seq + step : range.start, range.end, step)
        : [everythingAfter(search, from)];
      for (const stretch of stretches) {
        const found = await this.find(search, conditions, stretch, search.query.limit + 1 - hits.length);
        hits.push(...found.map((hit) => ({ ...hit, forgiving, tier })));
        if (hits.length > search.query.limit) return hits;
      }
    }
    return hits;
  }

  private find(
    { column, descending }: Search,
    conditions: Prisma.Sql[],
    { where, order }: Stretch,
    limit: number,
  ): Promise<Pick<Hit, 'id' | 'seq' | 'key'>[]> {
    return this.platform.db.$queryRaw`
      SELECT id, place::float8 AS seq, key::text FROM (
        SELECT id, seq AS place, ${raw(column?.name ?? "''")} AS key FROM tones
        WHERE ${join([...conditions, where], ' AND ')}
        ORDER BY ${raw(order.map((term) => `${term} ${descending ? 'DESC' : 'ASC'}`).join())} LIMIT ${limit}
      ) AS page`;
  }

  private async seqRange({ tenantId, descending }: Search): Promise<{ start: number; end: number }> {
    const [{ first, last }] = await this.platform.db.$queryRaw<{ first: number; last: number }[]>`
      SELECT COALESCE(min(seq), 0)::float8 AS first, COALESCE(max(seq), 0)::float8 AS last
      FROM tones WHERE tenant_id = ${tenantId}::uuid`;
    return descending ? { start: last, end: first } : { start: first, end: last };
  }

  private async tiersOf({ tenantId, query }: Search, forgiving: boolean): Promise<Tier[]> {
    const q = query.q?.trim();
    if (!q) return [{ all: [] }];
    const ranked = query.sort === 'relevance';
    if (!forgiving) return strictTiers(q, ranked);
    const tokens = tokensOf(q);
    if (tokens.length === 0) return [];
    const known = new Map<Token, string[]>();
    for (const token of tokens.filter(isCorrectable)) known.set(token, await this.wordsNear(tenantId, token));
    return forgivingTiers(tokens, known, ranked);
  }

  private async wordsNear(tenantId: string, { letters }: Token): Promise<string[]> {
    const rows = await this.platform.db.$queryRaw<{ word: string }[]>`
      WITH near AS MATERIALIZED (
        SELECT tenant_id, word FROM search_words WHERE deletions && ${deletionHashes(tenantId, letters.join(''))}::int[]
      )
      SELECT word FROM near WHERE tenant_id = ${tenantId}::uuid LIMIT ${MOST_CANDIDATE_WORDS}`;
    return rows.map(({ word }) => word);
  }
}
