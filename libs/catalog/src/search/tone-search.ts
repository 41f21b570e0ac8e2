import { Injectable } from '@nestjs/common';
import { Database, Prisma } from '#platform';
import { ToneRepository } from '../tones/tone-repository.js';
import type { ToneWithRenditions } from '../tones/tone-record.js';
import type { Token } from '../indexing/folding.js';
import { filtersOf } from './filters.js';
import { facetMatch, forgivingTiers, strictTiers, type Tier, tokensOf } from './matching.js';
import {
  everythingAfter,
  findInSortedOrder,
  orderBy,
  type Ordering,
  type Stretch,
  wideningStretches,
} from './stretches.js';
import { isCorrectable } from '../indexing/terms.js';
import {
  decodeCursor,
  encodeCursor,
  type Position,
  SORT_COLUMNS,
  type SortField,
  type ToneQuery,
} from './tone-query.js';
import { deletionHashes } from '../indexing/typos.js';

const { sql, raw, join } = Prisma;

const MOST_CANDIDATE_WORDS = 1000;

type Hit = Position & { id: string };
type Row = Pick<Hit, 'id' | 'seq' | 'key'>;

interface Search extends Ordering {
  query: ToneQuery;
  also: Prisma.Sql[];
}

interface SeqRange {
  start: number;
  end: number;
}

/** Lists, filters and searches a tenant's tones, a page at a time. */
@Injectable()
export class ToneSearch {
  constructor(
    private readonly db: Database,
    private readonly repository: ToneRepository,
  ) {}

  /** Typos are forgiven only when nothing matches as typed. `also` are conditions that the caller cannot lift. */
  async page(
    tenantId: string,
    query: ToneQuery,
    also: Prisma.Sql[] = [],
  ): Promise<{ tones: ToneWithRenditions[]; nextCursor: string | null }> {
    const sort = query.sort === 'relevance' ? '-createdAt' : query.sort;
    const column = SORT_COLUMNS[sort.replace('-', '') as SortField];
    const search = { tenantId, query, also, column, descending: sort.startsWith('-') };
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
    const range = usesTerms ? await this.seqRange(search) : undefined;
    const hits: Hit[] = [];
    for (let tier = after?.tier ?? 0; tier < tiers.length; tier++) {
      const { all, except } = tiers[tier];
      const conditions = [
        ...filtersOf(search.tenantId, search.query),
        ...search.also,
        ...[...facets, ...all].map((terms) => sql`search @@ ${terms}::tsquery`),
      ];
      if (except) conditions.push(sql`NOT (search @@ ${except}::tsquery)`);
      const from = tier === after?.tier ? after : undefined;
      const found = await this.findAfter(search, conditions, search.query.limit + 1 - hits.length, from, range);
      hits.push(...found.map((hit) => ({ ...hit, forgiving, tier })));
      if (hits.length > search.query.limit) break;
    }
    return hits;
  }

  /** `range` is given when the conditions hold search terms, for which the planner cannot be left to choose. */
  private async findAfter(
    search: Search,
    conditions: Prisma.Sql[],
    limit: number,
    after?: Position,
    range?: SeqRange,
  ): Promise<Row[]> {
    const find = (stretch: Stretch, most = limit): Promise<Row[]> => this.find(search, conditions, stretch, most);
    if (!range) return find(everythingAfter(search, after));
    if (search.column) {
      const mostTones = Math.abs(range.end - range.start) + 1;
      return findInSortedOrder(find, { ordering: search, after, conditions, limit, mostTones });
    }
    const step = search.descending ? -1 : 1;
    const rows: Row[] = [];
    for (const stretch of wideningStretches(after ? after.seq + step : range.start, range.end, step)) {
      rows.push(...(await find(stretch, limit - rows.length)));
      if (rows.length === limit) break;
    }
    return rows;
  }

  private find(
    { column, descending }: Search,
    conditions: Prisma.Sql[],
    { source = raw('tones'), where, order }: Stretch,
    limit: number,
  ): Promise<Row[]> {
    return this.db.$queryRaw`
      SELECT id, place::float8 AS seq, key::text FROM (
        SELECT id, seq AS place, ${raw(column?.name ?? "''")} AS key FROM ${source} AS tones
        WHERE ${join([...conditions, where], ' AND ')}
        ORDER BY ${orderBy(order, descending)} LIMIT ${limit}
      ) AS page`;
  }

  private async seqRange({ tenantId, descending }: Search): Promise<SeqRange> {
    const [{ first, last }] = await this.db.$queryRaw<{ first: number; last: number }[]>`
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
    const rows = await this.db.$queryRaw<{ word: string }[]>`
      WITH near AS MATERIALIZED (
        SELECT tenant_id, word FROM search_words WHERE deletions && ${deletionHashes(tenantId, letters.join(''))}::int[]
      )
      SELECT word FROM near WHERE tenant_id = ${tenantId}::uuid LIMIT ${MOST_CANDIDATE_WORDS}`;
    return rows.map(({ word }) => word);
  }
}
