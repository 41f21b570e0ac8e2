import { Injectable } from '@nestjs/common';
import { Database, Prisma } from '#platform';
import { BYTE_ORDER_MARK, spreadsheetCsv } from '../spreadsheet-csv.js';
import { Refusal } from '../refusal.js';
import { checkCountry, checkIsrc } from '../rights/checks.js';
import { endOf, roundPrice } from '../rights/offers.js';
import { type DownloadQuery, type DownloadReport, type DownloadRow, downloadRowSchema } from './report-schemas.js';

const { sql, raw } = Prisma;

const MOST_ROWS = 250_000;

/** ISO 4217's code for no currency. */
const NO_CURRENCY = 'XXX';

const PERIOD_FORMATS = { day: 'YYYY-MM-DD', month: 'YYYY-MM', year: 'YYYY' };

type Sums = DownloadReport['total'];
type Column = Exclude<keyof DownloadRow, keyof Sums>;
type Part = Pick<DownloadRow, Column> & { downloads: number; amount: number | null; amountIn: string | null };

/** `keys` tell one row from another. `labels` describe it, as they were at its last download. */
const GROUPINGS: Record<DownloadQuery['by'][number], { keys: Column[]; labels?: Column[] }> = {
  tone: { keys: ['toneId'], labels: ['sku', 'title', 'artist', 'isrc', 'label', 'provider'] },
  isrc: { keys: ['isrc'], labels: ['title', 'artist'] },
  label: { keys: ['label'] },
  provider: { keys: ['provider'] },
  territory: { keys: ['territory'] },
  target: { keys: ['target'] },
  price: { keys: ['currency', 'price'] },
};

function keysOf({ by, period }: DownloadQuery): Column[] {
  return [...new Set([...(period ? (['period'] as const) : []), ...by.flatMap((name) => GROUPINGS[name].keys)])];
}

function columnsOf(query: DownloadQuery): Column[] {
  const wanted: string[] = [...keysOf(query), ...query.by.flatMap((name) => GROUPINGS[name].labels ?? [])];
  return downloadRowSchema.keyof().options.filter((column): column is Column => wanted.includes(column));
}

function expressionOf(column: Column, { period = 'day' }: DownloadQuery): string {
  if (column === 'period') return `to_char(at AT TIME ZONE 'UTC', '${PERIOD_FORMATS[period]}')`;
  return column === 'toneId' ? 'tone_id' : column === 'price' ? 'price::float8' : column;
}

function conditionsOf({ from, until, toneId, isrc, label, provider, territory }: DownloadQuery): Prisma.Sql[] {
  const [start, end] = [from && new Date(from), until && new Date(endOf(until))];
  if (start && end && end < start) throw new Refusal('invalid-request', '`until` is before `from`');
  return [
    start && sql`at >= ${start}`,
    end && sql`at <= ${end}`,
    toneId && sql`tone_id = ${toneId}::uuid`,
    isrc && sql`isrc = ${checkIsrc(isrc, () => true)}`,
    label && sql`lower(label) = lower(${label})`,
    provider && sql`provider = ${provider}`,
    territory && sql`territory = ${checkCountry(territory)}`,
  ].flatMap((condition) => condition || []);
}

function addTo(sums: Sums, { downloads, amount, amountIn }: Part): void {
  sums.downloads += downloads;
  const currency = amountIn ?? NO_CURRENCY;
  if (amount !== null) sums.amounts[currency] = roundPrice((sums.amounts[currency] ?? 0) + amount);
}

/** A report as CSV, with a column for the amounts in each currency, so that no column adds up two of them. */
export function downloadsCsv({ items, total }: DownloadReport, query: DownloadQuery): string {
  const columns = [...columnsOf(query), 'downloads'] as const;
  const currencies = Object.keys(total.amounts).sort();
  const rows = items.map((row) => [
    ...columns.map((name) => row[name]),
    ...currencies.map((each) => row.amounts[each]),
  ]);
  return BYTE_ORDER_MARK + spreadsheetCsv([[...columns, ...currencies.map((each) => `amount${each}`)], ...rows]);
}

/** Sums of the downloads that have been counted. */
@Injectable()
export class DownloadReports {
  constructor(private readonly db: Database) {}

  /** In order of period, and then with the most downloads first. */
  async report(tenantId: string, query: DownloadQuery): Promise<DownloadReport> {
    const keys = keysOf(query);
    const rows = new Map<string, DownloadRow>();
    const total: Sums = { downloads: 0, amounts: {} };
    for (const part of await this.parts(tenantId, query)) {
      const { downloads, amount, amountIn, ...columns } = part;
      const key = JSON.stringify(keys.map((name) => part[name]));
      const row = rows.get(key) ?? { ...columns, downloads: 0, amounts: {} };
      rows.set(key, row);
      for (const sums of [row, total]) addTo(sums, part);
    }
    const items = [...rows.values()];
    items.sort((a, b) => (a.period ?? '').localeCompare(b.period ?? '') || b.downloads - a.downloads);
    return { items, total };
  }

  /** A row has a part for each currency, and for each wording of its labels. Its latest comes first. */
  private async parts(tenantId: string, query: DownloadQuery): Promise<Part[]> {
    const columns = columnsOf(query);
    const selected = columns.map((column) => `${expressionOf(column, query)} AS "${column}"`);
    const groups = Array.from({ length: columns.length + 1 }, (_, index) => index + 1);
    const order = [...keysOf(query).map((column) => columns.indexOf(column) + 1), 'max(at) DESC'];
    const parts = await this.db.$queryRaw<Part[]>`
      SELECT ${raw([...selected, 'currency AS "amountIn"'].join())}, count(*)::int AS downloads, sum(price)::float8 AS amount
      FROM counted_downloads WHERE ${Prisma.join([sql`tenant_id = ${tenantId}::uuid`, ...conditionsOf(query)], ' AND ')}
      GROUP BY ${raw(groups.join())} ORDER BY ${raw(order.join())} LIMIT ${MOST_ROWS + 1}`;
    if (parts.length <= MOST_ROWS) return parts;
    throw new Refusal('limit-report-rows', `The limit is ${MOST_ROWS} rows; ask for a shorter time, or for one label`);
  }
}
