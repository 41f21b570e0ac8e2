import { quoted } from '../import-error.js';
import { type ChosenColumns, type Column, meaningOf } from './columns.js';
import { isCountryColumn, isYetToCome, rightsAmong } from './rights-values.js';
import { isHarmless, looksLikeRight } from './rights-words.js';
import { type Cell, type Table, type TableRow, textCell } from './table.js';

/** A delivery has an id and a name too, but they are not those of its tones. */
const NOT_INHERITED = new Set<Column['field']>(['file', 'sku', 'title', 'isrc', 'sideFiles', 'versionTitle']);
const RESTRICTING = /embargo|exclu[ds]|\bonly\b|\bnot\b|take ?down|until|解禁/i;
const PAIR = /^([^:：=]{1,60})[:：=]\s*(\S.*)$/s;

function filledCells(row: TableRow | undefined): [number, Cell][] {
  return [...(row?.cells.entries() ?? [])].filter((entry): entry is [number, Cell] => Boolean(entry[1]?.text));
}

/** What rows outside a table say: `Territory: GB` in one cell or two, or names in one row and values in the next. */
export function valuesInRows(rows: TableRow[], chosen: ChosenColumns): Map<string, Cell> {
  const isName = ({ text }: Cell): boolean => meaningOf(text, chosen) !== undefined || looksLikeRight(text);
  const values = new Map<string, Cell>();
  const add = (name: string, cell: Cell): void => {
    const header = name.replace(/\s*[:：]$/, '');
    values.set(values.has(header) ? textCell(`${header} ${cell.text}`).text : header, cell);
  };
  for (let at = 0; at < rows.length; at++) {
    const cells = filledCells(rows[at]);
    const below = filledCells(rows[at + 1]);
    if (cells.filter(([, cell]) => isName(cell)).length > Math.max(1, cells.length / 2) && below.length > 0) {
      for (const [index, cell] of below) add(rows[at].cells[index]?.text || cell.text, cell);
      at++;
      continue;
    }
    for (let index = 0; index < cells.length; index++) {
      const [, cell] = cells[index];
      const pair = PAIR.exec(cell.text);
      if (pair && isName(textCell(pair[1]))) add(pair[1].trim(), textCell(pair[2]));
      else if (isName(cell) && index + 1 < cells.length) add(cell.text, cells[++index][1]);
      // A sentence such as "Embargoed until March" is its own name, so that it can be named and settled.
      else if (RESTRICTING.test(cell.text)) add(cell.text, cell);
    }
  }
  return values;
}

/** A row with a territory and nothing that names a tone goes on from the row above, as under merged cells. */
export function continueRows(table: Table, columns: Column[]): void {
  const place = columns.find(({ field }) => field === 'territories');
  const naming = columns.filter(({ field }) => NOT_INHERITED.has(field));
  if (!place || table.source.headerRow === undefined) return;
  for (const [at, { cells, number }] of table.rows.entries()) {
    const above = table.rows[at - 1] as TableRow | undefined;
    if (above?.number !== number - 1 || !cells[place.index]?.text) continue;
    if (naming.some(({ index }) => cells[index]?.text)) continue;
    for (const { index } of naming) cells[index] = above.cells[index];
  }
}

/**
 * Gives each row the values of its delivery that it does not have itself, in the column of the same meaning or a new
 * one. Of values that mean nothing here, only those that look like rights are kept. Returns notes for the report.
 */
export function inheritValues(table: Table, columns: Column[], chosen: ChosenColumns): string[] {
  const taken = new Set<string>();
  const targets = new Map<string, Column | undefined>();
  const groups = [...new Set(table.rows.map((row) => row.inherited))];
  const mayBeRight = (header: string): boolean => {
    const cells = groups.flatMap((values) => values?.get(header) ?? []);
    if (looksLikeRight(header) || RESTRICTING.test(header) || isCountryColumn(header, cells)) return true;
    return cells.some(rightsAmong(header, cells)) || (!isHarmless(header) && cells.some(isYetToCome));
  };
  const columnFor = (header: string): Column | undefined => {
    const field = meaningOf(header, chosen)?.field;
    if (field === undefined ? !mayBeRight(header) : NOT_INHERITED.has(field)) return;
    if (field === 'ignore') return;
    const isRival = field !== undefined && taken.has(field);
    if (field !== undefined) taken.add(field);
    const same = isRival || field === 'custom' ? undefined : columns.find((column) => column.field === field);
    if (same) return same;
    const column: Column = { index: table.headers.length, header, field: isRival ? 'custom' : (field ?? 'custom') };
    if (field === undefined) column.isRight = true;
    table.headers.push(header);
    columns.push(column);
    return column;
  };
  const width = table.headers.length;
  const headers = [...new Set(groups.flatMap((of) => [...(of?.keys() ?? [])]))];
  const rankOf = (header: string): number => meaningOf(header, chosen)?.rank ?? 0;
  for (const header of headers.sort((a, b) => rankOf(a) - rankOf(b))) targets.set(header, columnFor(header));
  for (const row of table.rows) {
    // Cells beyond the header stay beyond it, where they are reported.
    if (row.cells.length > width) row.cells.splice(width, 0, ...Array<undefined>(table.headers.length - width));
    for (const [header, cell] of row.inherited ?? []) {
      const index = targets.get(header)?.index;
      if (index !== undefined && cell.text && !row.cells[index]?.text) row.cells[index] = cell;
    }
  }
  const used = headers.filter((header) => targets.get(header));
  return used.length > 0 ? [`Given for the whole delivery: ${used.map(quoted).join(', ')}`] : [];
}
