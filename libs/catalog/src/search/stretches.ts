import { Prisma } from '#platform';
import { BLOCK_MARK, BLOCK_SIZE, quote } from '../indexing/terms.js';
import type { Position, SORT_COLUMNS, SortField } from './tone-query.js';

const { sql, raw, join } = Prisma;

/** This many tones are simply read in order before the index is asked. */
const NEAR_TONES = 2048;
/** How much further to read than the matches so far suggest, so that one more try is usually the last. */
const MARGIN = 1.5;

/** Whose tones are listed, and in what order: that of `seq` if there is no column. */
export interface Ordering {
  tenantId: string;
  column: (typeof SORT_COLUMNS)[SortField];
  descending: boolean;
}

/** A stretch of the catalog, and how to order what is found in it. */
export interface Stretch {
  /** A subquery to read in place of the table. */
  source?: Prisma.Sql;
  where: Prisma.Sql;
  order: string[];
}

export function orderBy(order: string[], descending: boolean): Prisma.Sql {
  return raw(order.map((term) => `${term} ${descending ? 'DESC' : 'ASC'}`).join());
}

export function everythingAfter({ column, descending }: Ordering, after?: Position): Stretch {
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
export function wideningStretches(start: number, end: number, step: 1 | -1): Stretch[] {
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

interface SortedPage {
  ordering: Ordering;
  after?: Position;
  conditions: Prisma.Sql[];
  limit: number;
  mostTones: number;
}

/**
 * Reads tones in the column's order for as long as matches come so often that this is shorter than reading every match.
 * Otherwise it sorts every match. Left alone, the planner may walk the whole catalog for a rare word.
 */
export async function findInSortedOrder<Row>(
  find: (stretch: Stretch) => Promise<Row[]>,
  { ordering, after, conditions, limit, mostTones }: SortedPage,
): Promise<Row[]> {
  const { where, order } = everythingAfter(ordering, after);
  for (let reach = NEAR_TONES; ;) {
    const source = sql`(
      SELECT * FROM tones WHERE tenant_id = ${ordering.tenantId}::uuid AND ${where}
      ORDER BY ${orderBy(order, ordering.descending)} LIMIT ${reach})`;
    const rows = await find({ source, where: sql`true`, order });
    if (rows.length === limit || reach >= mostTones) return rows;
    const share = rows.length / reach;
    if (limit / share > share * mostTones) break;
    reach = Math.ceil((MARGIN * limit) / share);
  }
  // `OFFSET 0` hides the order from the planner.
  return find({ source: sql`(SELECT * FROM tones WHERE ${join(conditions, ' AND ')} OFFSET 0)`, where, order });
}
