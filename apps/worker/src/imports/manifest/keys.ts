import { quoted } from '../import-error.js';
import { type ChosenColumns, type Column, fold, meaningOf } from './columns.js';
import type { Table } from './table.js';

/** Labels give one to a release, and so to each of its tracks. */
const CATALOG_NUMBER = /^(cat(alog(ue)?)?(number|no)|katalognummer|品番)$/;

export interface Key {
  /** Where the sku is. An ISRC's column may serve as both. */
  column?: Column;
  /** Set unless the sku is one beyond doubt. */
  fallbacks?: { isrc: Column; catalogNumber?: Column };
  note?: string;
}

/** Rows may share a value if they are about one file, as rows for several territories are. */
function isUnique(table: Table, column: Column, others: Column[]): boolean {
  const subjects = new Map<string, string>();
  return table.rows.every(({ cells }) => {
    const value = cells[column.index]?.text;
    const subject = others.map(({ index }) => cells[index]?.text).find(Boolean);
    if (!value || !subject) return true;
    return (subjects.get(value) ?? subjects.set(value, subject).get(value)) === subject;
  });
}

/** Chooses the surest column that tells the tones apart. One that is called sku, or is said to be, is never passed over. */
export function chooseKey(table: Table, columns: Column[], chosen: ChosenColumns): Key {
  const withField = (field: Column['field']): Column | undefined => columns.find((column) => column.field === field);
  const [first, isrc, file] = [withField('sku'), withField('isrc'), withField('file')];
  if (first && (chosen.has(fold(first.header)) || fold(first.header).startsWith('sku'))) return { column: first };
  const rivals = columns.filter(
    ({ field, header }) => field === 'custom' && meaningOf(header, chosen)?.field === 'sku',
  );
  const isFilled = ({ index }: Column): boolean => table.rows.some(({ cells }) => cells[index]?.text);
  const candidates = [first, ...rivals, isrc].filter((column) => column !== undefined).filter(isFilled);
  const subjects = [file, isrc].filter((column) => column !== undefined);
  const column = candidates.find((candidate) => isUnique(table, candidate, subjects)) ?? first;
  const catalogNumber = first && CATALOG_NUMBER.test(fold(first.header)) ? first : undefined;
  const isOpen = column !== undefined && (column === isrc || column === catalogNumber);
  const fallbacks = isrc && isOpen ? { isrc, catalogNumber } : undefined;
  if (column === first || !column) return { column, fallbacks };
  if (first) first.field = 'custom';
  if (column !== isrc) column.field = 'sku';
  const reason = first ? `, since ${quoted(first.header)} does not tell them apart` : '';
  return {
    column,
    fallbacks,
    note: `Tones are keyed by ${quoted(column.header)}${reason}; columns=HEADER=sku changes that`,
  };
}
