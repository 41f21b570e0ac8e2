import { type Options, parse } from 'csv-parse/sync';
import type { ChosenColumns } from './columns.js';
import { findHeader, gridToTable } from './grid.js';
import { type Cell, type Table, type TableRow, textCell } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
const LINE_END = /\r\n?|\n/;
const MOST_LINES_IN_A_RECORD = 40;
const SAMPLE_CHARACTERS = 32_768;

function tryParse(text: string, delimiter: string, options: Options = {}): string[][] | undefined {
  try {
    return parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      trim: delimiter !== '\t',
      ...options,
    });
  } catch {
    return undefined;
  }
}

/** The record that starts at a line, and how many lines it takes. A quote that is never closed is a plain character. */
function recoverRecord(lines: string[], start: number, delimiter: string): [string[], number] {
  const line = lines[start];
  if (!line.includes('"')) return [line.split(delimiter), 1];
  const whole = tryParse(line, delimiter) ?? tryParse(line, delimiter, { relax_quotes: true, trim: false });
  if (whole) return [whole[0], 1];
  for (let end = start + 1; end < Math.min(lines.length, start + MOST_LINES_IN_A_RECORD); end++) {
    const joined = lines[end].includes('"') && tryParse(lines.slice(start, end + 1).join('\n'), delimiter);
    if (joined && joined.length === 1) return [joined[0], end + 1 - start];
  }
  return [line.split(delimiter), 1];
}

/** Well-formed text is parsed at once; otherwise line by line, so that a stray quote cannot swallow other rows. */
function recordsOf(text: string, delimiter: string): string[][] {
  const wellFormed = tryParse(text, delimiter);
  if (wellFormed) return wellFormed;
  const lines = text.split(LINE_END);
  const records: string[][] = [];
  for (let start = 0; start < lines.length;) {
    const [record, length] = recoverRecord(lines, start, delimiter);
    records.push(record);
    start += length;
  }
  return records;
}

/** Undoes the two ways of keeping a spreadsheet from interpreting a text: ="00123" and '=text. */
function cellOf(field: string): Cell {
  return textCell(field.replace(/^="(.*)"$/s, '$1').replace(/^'(?='*[-=+@＝＋－＠\t\r])/, ''));
}

function gridOf(text: string, delimiter: string): TableRow[] {
  return recordsOf(text, delimiter).map((record, index) => ({ number: index + 1, cells: record.map(cellOf) }));
}

function detectDelimiter(text: string, chosen: ChosenColumns): string {
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  const candidates = DELIMITERS.filter((delimiter) => sample.includes(delimiter)).map((delimiter) => {
    const rows = gridOf(sample, delimiter).filter((row) => row.cells.some((cell) => cell?.text));
    const { index, score } = findHeader(rows, chosen);
    return { delimiter, score, width: rows[Math.max(index, 0)]?.cells.length ?? 0 };
  });
  return candidates.sort((a, b) => b.score - a.score || b.width - a.width)[0]?.delimiter ?? ',';
}

/** Reads CSV, TSV and their kin. Excel's first line `sep=;` is obeyed and, as in Excel, not counted as a row. */
export function readDelimited(text: string, chosen: ChosenColumns): Table {
  const hint = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i.exec(text);
  const body = text.slice(hint?.[0].length ?? 0);
  const delimiter = hint?.[1] ?? detectDelimiter(body, chosen);
  return gridToTable(gridOf(body, delimiter), { format: 'csv', delimiter }, chosen);
}
