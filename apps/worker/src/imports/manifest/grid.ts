import { type ChosenColumns, headerScore, isToneFileName, meaningOf } from './columns.js';
import { valuesInRows } from './delivery-values.js';
import type { Table, TableRow } from './table.js';

const ROWS_SEARCHED_FOR_HEADER = 50;
const FILE_BONUS = 3;
const GROUP_NAME =
  /^(track|release|album|product|file|sku|title|audio|rights|availability|sales|pric(e|ing)|metadata)( (info\w*|details|level|data))?$/i;

function textsOf(row: TableRow): string[] {
  return row.cells.map((cell) => cell?.text ?? '');
}

/** The row that names the most fields, above the first that names a file. Titles and export details come before it. */
export function findHeader(rows: readonly TableRow[], chosen: ChosenColumns): { index: number; score: number } {
  let best = { index: 0, score: 0, width: 0 };
  for (const [index, row] of rows.slice(0, ROWS_SEARCHED_FOR_HEADER).entries()) {
    const texts = textsOf(row).filter(Boolean);
    if (texts.some(isToneFileName)) break;
    // "Territory, GB" above a header names a field too, but not the file.
    const namesFile = texts.some((text) => meaningOf(text, chosen)?.field === 'file');
    const score = headerScore(texts, chosen) + (namesFile ? FILE_BONUS : 0);
    if (score > best.score || (score === best.score && texts.length > best.width)) {
      best = { index, score, width: texts.length };
    }
  }
  return best.width === 0 ? { index: -1, score: 0 } : best;
}

/** A lone sentence, such as "Not for sale before March", that says something of the rows above. */
function isFootnote(row: TableRow, chosen: ChosenColumns): boolean {
  const [text, ...others] = textsOf(row).filter(Boolean);
  return others.length === 0 && text.includes(' ') && !isToneFileName(text) && valuesInRows([row], chosen).size > 0;
}

/** Rows of cells, from text or a sheet, as a table: without empty rows, what is above the header, or its repeats. */
export function gridToTable(grid: TableRow[], source: Table['source'], chosen: ChosenColumns): Table {
  const rows = grid.filter((row) => row.cells.some((cell) => cell?.text));
  const { index } = findHeader(rows, chosen);
  const header = rows[index] as TableRow | undefined;
  const names = header ? textsOf(header) : [];
  // Where the header has two rows, a name that spans both is stored in the upper one.
  const above = header && rows[index - 1]?.number === header.number - 1 ? textsOf(rows[index - 1]) : [];
  const headers = names.map((name, at) => name || (above[at] && meaningOf(above[at], chosen) ? above[at] : ''));
  const body = rows.slice(index + 1).filter((row) => !header || names.some((name, at) => name !== row.cells[at]?.text));
  if (!header) for (const row of body) while (headers.length < row.cells.length) headers.push('');
  for (const row of body) while (row.cells.length < headers.length) row.cells.push({ text: '' });
  // The row just above may only group the columns, as "Rights" does over "From" and "To".
  const isGrouping = above.some(Boolean) && above.every((text) => !text || GROUP_NAME.test(text));
  const footnotes = names.length > 1 ? body.splice(body.findLastIndex((row) => !isFootnote(row, chosen)) + 1) : [];
  const inherited = valuesInRows([...rows.slice(0, Math.max(0, isGrouping ? index - 1 : index)), ...footnotes], chosen);
  if (inherited.size > 0) for (const row of body) row.inherited = inherited;
  return { source: { ...source, headerRow: header?.number }, headers, rows: body, grid: rows };
}
