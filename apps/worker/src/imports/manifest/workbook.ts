import { type CellObject, read, SSF, type WorkBook } from '@e965/xlsx';
import { ImportError, quoted } from '../import-error.js';
import type { ChosenColumns } from './columns.js';
import { gridToTable } from './grid.js';
import { type Cell, type Table, textCell } from './table.js';
import { dateOfSerial } from './values/dates.js';

const formats = SSF as { is_date(format: string): boolean };
const DAYS_FROM_1900_TO_1904 = 1462;
/** Formats such as 00000, 000-0000 and "RT"0000. */
const ZERO_PADDED = /^[0\\"\s-]*0[0\\"\s-]*$|^"[^"]*"0+$/;

function cellOf(cell: CellObject | undefined, epochShift: number): Cell {
  if (cell?.t === 'e') return { text: cell.w ?? '#VALUE!' };
  if (typeof cell?.v !== 'number')
    return textCell(cell?.v instanceof Date ? cell.v.toISOString() : String(cell?.v ?? ''));
  const format = String(cell.z ?? '');
  if (formats.is_date(format)) {
    const date = dateOfSerial(cell.v + epochShift);
    return { text: date ?? String(cell.v), date };
  }
  // A sku typed as 00123 is stored as 123 with the format 00000. Excel keeps 15 digits.
  const number = Number.isInteger(cell.v) ? cell.v : Number(cell.v.toPrecision(15));
  const shown = Number.isInteger(number) && ZERO_PADDED.test(format) ? cell.w : undefined;
  const sign = /[€£¥￥円]|(?<!\[)\$(?!-)/.exec(format)?.[0] ?? '';
  return { text: shown ?? `${sign}${number}`, number };
}

function open(source: Buffer | string): WorkBook {
  try {
    const type = typeof source === 'string' ? 'string' : 'buffer';
    return read(source, { type, dense: true, cellNF: true, cellFormula: false, cellHTML: false });
  } catch (error) {
    throw new ImportError('import-manifest-unreadable', `The workbook cannot be opened: ${(error as Error).message}`);
  }
}

/** The visible sheets of an XLSX, XLS, ODS or XML Spreadsheet workbook, or only the sheet asked for. */
export function readWorkbook(source: Buffer | string, chosen: ChosenColumns, sheet?: string): Table[] {
  const book = open(source);
  const epochShift = book.Workbook?.WBProps?.date1904 ? DAYS_FROM_1900_TO_1904 : 0;
  const names = book.SheetNames.filter((name, index) =>
    sheet === undefined ? !book.Workbook?.Sheets?.[index]?.Hidden : name.toLowerCase() === sheet.toLowerCase(),
  );
  if (sheet !== undefined && names.length === 0) {
    const others = book.SheetNames.map(quoted).join(', ');
    throw new ImportError('import-manifest-missing', `There is no sheet ${quoted(sheet)}, only ${others}`);
  }
  return names.map((name) => {
    const data = (book.Sheets[name]['!data'] ?? []) as (CellObject | undefined)[][];
    const width = data.reduce((most, row) => Math.max(most, row?.length ?? 0), 0);
    const grid = data.flatMap((row, index) => ({
      number: index + 1,
      cells: Array.from({ length: width }, (_, at) => cellOf(row?.[at], epochShift)),
    }));
    return gridToTable(grid, { format: 'xlsx', sheet: name }, chosen);
  });
}
