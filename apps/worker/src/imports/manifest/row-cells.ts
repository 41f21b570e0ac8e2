import type { ManifestField } from '#catalog';
import { Refusal } from '#catalog/rights';
import { ImportError, quoted } from '../import-error.js';
import type { Column } from './columns.js';
import type { Cell, TableRow } from './table.js';

/** What people type for "no value" in a column of numbers, dates or codes. */
export const NOTHING = /^([-–—ー]+|n\/a|none|null|なし|無期限|未定)?$/i;
export const YES = /^(y|yes|true|1|x|✓|ja|j|oui|s[ií]|はい|有|あり|○)$/i;
export const NO = /^(n|no|false|0|nein|non|いいえ|無)$/i;
const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|#+)$/;

export function itemsOf(cell: Cell, separator = /[,;|\n、，；]/): string[] {
  return [...new Set((cell.items ?? cell.text.split(separator)).map((item) => item.trim()).filter(Boolean))];
}

/** Undefined without such a cell, null for an empty one. A fault names the column. */
export function valueIn<T>(
  row: TableRow,
  column: Column | undefined,
  read: (cell: Cell) => T,
  empty = NOTHING,
): T | null | undefined {
  const cell = row.cells[column?.index ?? -1];
  if (cell === undefined || column === undefined) return undefined;
  if (empty.test(cell.text)) return null;
  try {
    if (!SPREADSHEET_ERROR.test(cell.text)) return read(cell);
    throw new ImportError('import-invalid-value', `${quoted(cell.text)} is a spreadsheet error, not a value`);
  } catch (error) {
    if (!(error instanceof ImportError || error instanceof Refusal)) throw error;
    const code = error instanceof ImportError ? error.code : 'import-invalid-value';
    throw new ImportError(code, `in ${quoted(column.header)}, ${error.message}`);
  }
}

/** The cells of a table's rows, by field. */
export class RowCells {
  private readonly byField: Map<Column['field'], Column>;

  constructor(columns: Column[]) {
    this.byField = new Map(columns.map((column) => [column.field, column]));
  }

  header(field: ManifestField): string {
    return this.byField.get(field)?.header ?? '';
  }

  cell(row: TableRow, field: ManifestField): Cell | undefined {
    return row.cells[this.byField.get(field)?.index ?? -1];
  }

  value<T>(row: TableRow, field: ManifestField, read: (cell: Cell) => T, empty?: RegExp): T | null | undefined {
    return valueIn(row, this.byField.get(field), read, empty);
  }

  list(row: TableRow, field: ManifestField, read: (cell: Cell) => string[]): string[] | undefined {
    const items = this.value(row, field, read);
    return items === null ? [] : items;
  }
}
