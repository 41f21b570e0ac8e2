import type { ManifestReading } from '#catalog';

/** A value as a file holds it. Workbooks and JSON know more about it than its text. */
export interface Cell {
  text: string;
  number?: number;
  /** An ISO 8601 date, or date and time, that a workbook stored as one. */
  date?: string;
  /** The items of a JSON array or of repeated XML elements. */
  items?: string[];
}

export interface TableRow {
  /** As a spreadsheet numbers it; in JSON and XML, the place of the record. */
  number: number;
  /** Undefined where a JSON or XML record does not mention the column. */
  cells: (Cell | undefined)[];
  /** What is said of the whole delivery, or of the group that the record is in. */
  inherited?: ReadonlyMap<string, Cell>;
}

/** Any manifest, once its syntax is out of the way. */
export interface Table {
  source: Pick<ManifestReading, 'format' | 'sheet' | 'encoding' | 'delimiter' | 'headerRow'>;
  headers: string[];
  rows: TableRow[];
  /** Every filled row of a sheet, for one that turns out to be a cover page. */
  grid?: TableRow[];
}

// eslint-disable-next-line no-control-regex -- matches terminal colour codes, which begin with ESC
const INVISIBLE = /\x1b\[[\d;]*m|[^\P{Cc}\t\n]|[\u200b\ufeff]|\p{Cs}/gu;

/** Text without what copying and saving add to it: outer spaces, control codes, decomposed accents. */
export function tidy(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();
  return text
    .replace(/\r\n?/g, '\n')
    .replace(INVISIBLE, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .normalize('NFC')
    .trim();
}

export function textCell(text: string): Cell {
  return { text: tidy(text) };
}
