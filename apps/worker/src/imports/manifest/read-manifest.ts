import type { ManifestReading, ReadingOptions } from '#catalog';
import { ImportError, quoted } from '../import-error.js';
import { type ChosenColumns, type Column, parseChosenColumns, understandColumns } from './columns.js';
import { decodeManifest } from './decode-manifest.js';
import { readDelimited } from './delimited.js';
import { isExportManifest, readExportManifest } from './export-manifest.js';
import { type ManifestRow, RowReader } from './row-reader.js';
import { readJson, readXml } from './structured.js';
import type { Table } from './table.js';

/** One table of a manifest: how it was understood, and its rows. */
export interface ManifestTable {
  reading: ManifestReading;
  rows: ManifestRow[];
}

const WORKBOOK_SIGNATURES = ['504b0304', 'd0cf11e0'];
const TOTAL = /^((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|合計|総計|小計|計):?$/i;

async function tablesOf(bytes: Buffer, options: ReadingOptions, chosen: ChosenColumns): Promise<Table[]> {
  const sheetsOf = async (source: Buffer | string): Promise<Table[]> =>
    (await import('./workbook.js')).readWorkbook(source, chosen, options.sheet);
  if (WORKBOOK_SIGNATURES.includes(bytes.toString('hex', 0, 4))) return sheetsOf(bytes);
  const decoded = decodeManifest(bytes, options.encoding);
  const text = decoded.text.replace(/^\s*```\w*[\r\n]+([^]*)```\s*$/, '$1');
  const head = text.slice(0, 4096).trimStart();
  if (head.includes('urn:schemas-microsoft-com:office:spreadsheet')) return sheetsOf(text);
  const isJson = /^(\{\s*["}/]|\[\s*[[{\]/]|\/[/*])/.test(head);
  const table = (head.startsWith('<') ? readXml : isJson ? readJson : readDelimited)(text, chosen);
  return [{ ...table, source: { ...table.source, encoding: decoded.encoding } }];
}

function readTable(file: string, table: Table, columns: Column[], options: ReadingOptions): ManifestTable {
  const reader = new RowReader(table, columns, options);
  const last = table.rows.at(-1);
  const lastTexts = last?.cells.flatMap((cell) => cell?.text || []) ?? [];
  const hasTotals =
    TOTAL.test(lastTexts[0] ?? '') && lastTexts.slice(1).every((text) => !/\p{L}{4}|\.\p{L}/u.test(text));
  if (hasTotals) reader.notes.add(`Row ${last?.number} holds totals and was left out`);
  const rows = (hasTotals ? table.rows.slice(0, -1) : table.rows).map((row) => reader.read(row));
  const exampleOf = (index: number): string | undefined =>
    table.rows.find((row) => row.cells[index]?.text)?.cells[index]?.text.match(/^.{0,80}/u)?.[0];
  const reading: ManifestReading = {
    file,
    ...table.source,
    rows: rows.length,
    dateOrder: reader.dates.order,
    decimal: reader.prices.mark,
    columns: columns.map(({ header, field, index }) => ({ header, field, example: exampleOf(index) })),
    notes: [...reader.notes],
  };
  return { reading, rows };
}

/** A table in which no column says which file a row is about. */
export class NoKeyColumnError extends ImportError {
  /** Whether any column is one of a catalog's, so that the file was probably meant as a manifest. */
  readonly resemblesManifest: boolean;

  constructor(columns: Column[]) {
    const headers = columns.slice(0, 20).map((column) => quoted(column.header));
    super(
      'import-manifest-no-key',
      headers.length === 0
        ? 'The manifest is empty. Set manifest=none to import the files without it'
        : `None of the columns ${headers.join(', ')} names the file or the sku. Say which does, as in ` +
            `columns=${columns[0].header.slice(0, 80)}=file, or set manifest=none to import the files without it`,
    );
    this.resemblesManifest = columns.filter((column) => column.field !== 'custom').length >= 2;
  }
}

/** Reads a manifest of any supported kind, known by its content. Each sheet that names files or skus is a table. */
export async function readManifest(file: string, bytes: Buffer, options: ReadingOptions): Promise<ManifestTable[]> {
  if (isExportManifest(bytes)) return [readExportManifest(file, bytes)];
  const chosen = parseChosenColumns(options.columns);
  const all = (await tablesOf(bytes, options, chosen)).map((table) => ({
    table,
    columns: understandColumns(table, chosen),
  }));
  const having = (field: Column['field']): typeof all =>
    all.filter(({ columns }) => columns.some((column) => column.field === field));
  const keyed = having('file').length > 0 ? having('file') : having('sku');
  if (keyed.length === 0) throw new NoKeyColumnError(all.at(0)?.columns ?? []);
  const tables = keyed.map(({ table, columns }) => readTable(file, table, columns, options));
  for (const { table } of all.filter((sheet) => !keyed.includes(sheet) && sheet.table.headers.length > 0)) {
    tables[0].reading.notes.push(`Sheet ${quoted(table.source.sheet ?? '')} names no files and was left out`);
  }
  return tables;
}
