import type { ManifestField } from '#catalog';
import { TONE_FILE } from '../file-names.js';
import { HEADER_SYNONYMS } from './header-synonyms.js';
import { denies } from './rights-words.js';
import type { Table } from './table.js';

export interface Column {
  index: number;
  header: string;
  field: ManifestField | 'custom' | 'ignore';
  /** It is taken for a right, whatever it is called. */
  isRight?: boolean;
}

/** What the option `columns` says, by folded header. */
export type ChosenColumns = ReadonlyMap<string, Column['field']>;

/** Marks a column as custom whatever it is called, as an export does for a custom field named like a standard one. */
export const CUSTOM_PREFIX = /^custom(?:[ _]?fields?)?\.(?=.)/i;

/** A name without case, width, accents, spaces or punctuation. */
export function fold(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\u3099-\u309a\p{L}\p{N}©]/gu, '');
}

interface Meaning {
  field: Column['field'];
  /** Lower is surer. */
  rank: number;
}

const MEANINGS = new Map<string, Meaning>(
  (Object.entries(HEADER_SYNONYMS) as [ManifestField, string][]).flatMap(([field, synonyms]) =>
    synonyms.split(',').map((synonym, rank) => [fold(synonym), { field, rank }] as const),
  ),
);

/** "Price (EUR)", "Price EUR" and "Start [dd/mm/yyyy]" are a price and a start. */
function withoutRemark(header: string): string {
  return header.normalize('NFKC').replace(/\s*[([【].*$|[\s_](?:in )?(?:eur|usd|gbp|jpy|chf|cad|aud)$/is, '');
}

export function meaningOf(header: string, chosen: ChosenColumns): Meaning | undefined {
  if (header.length > 200) return undefined;
  const field = chosen.get(fold(header));
  if (field !== undefined) return { field, rank: -1 };
  if (CUSTOM_PREFIX.test(header)) return undefined;
  const exact = MEANINGS.get(fold(header));
  const plain = withoutRemark(header);
  // "Territories (not cleared)" are not territories.
  const loose = exact ?? (denies(header) && !denies(plain) ? undefined : MEANINGS.get(fold(plain)));
  return exact ?? (loose && { field: loose.field, rank: loose.rank + 0.5 });
}

/** How many different fields these texts would name if they were the header. */
export function headerScore(headers: readonly string[], chosen: ChosenColumns): number {
  return new Set(headers.map((header) => meaningOf(header, chosen)?.field).filter(Boolean)).size;
}

export function parseChosenColumns(option = ''): ChosenColumns {
  const pairs = [...option.matchAll(/([^=]+)=(\w+),?/g)];
  return new Map(pairs.map(([, header, field]) => [fold(header), field as Column['field']]));
}

export function isToneFileName(text: string): boolean {
  return TONE_FILE.test(text);
}

function holdsFileNames(table: Table, index: number): boolean {
  const texts = table.rows.slice(0, 50).flatMap((row) => row.cells[index]?.text || []);
  return texts.filter(isToneFileName).length > texts.length / 2;
}

/** "Rights" heads a copyright line in one sheet, and "Streaming only" in another. */
function mayHold(table: Table, { header, index }: Column, { field, rank }: Meaning): boolean {
  if (rank < 0 || field !== 'copyright' || fold(header) !== 'rights') return true;
  return table.rows.every(({ cells }) => /^$|[©℗]|\([cp]\)|copyright|^[cp]? ?\d{4} /i.test(cells[index]?.text ?? ''));
}

/** Gives each field to its surest column. Failing a header for it, the file column is known by its values. */
export function understandColumns(table: Table, chosen: ChosenColumns): Column[] {
  const columns = table.headers.map((header, index): Column => ({ index, header, field: 'custom' }));
  const claims = columns
    .flatMap((column) => {
      const meaning = meaningOf(column.header, chosen);
      return meaning && mayHold(table, column, meaning) ? [{ column, ...meaning }] : [];
    })
    .sort((a, b) => a.rank - b.rank);
  const open = new Set(columns);
  const taken = new Set<Column['field']>();
  const assign = (column: Column, field: Column['field']): void => {
    column.field = field;
    open.delete(column);
    if (field !== 'ignore' && field !== 'custom') taken.add(field);
  };
  if (!claims.some((claim) => claim.field === 'file')) {
    const named = columns.find(({ index, header }) => !chosen.has(fold(header)) && holdsFileNames(table, index));
    if (named) assign(named, 'file');
  }
  for (const { column, field } of claims) if (open.has(column) && !taken.has(field)) assign(column, field);
  for (const column of open) {
    if (column.header !== '') continue;
    if (table.rows.some((row) => row.cells[column.index]?.text)) column.header = `Column ${column.index + 1}`;
    else column.field = 'ignore';
  }
  return columns.filter((column) => column.header !== '' || column.field !== 'ignore');
}
