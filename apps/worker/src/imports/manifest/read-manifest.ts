import type { ManifestReading, ReadingOptions } from '#catalog';
import { posix } from 'node:path';
import { ImportError, quoted } from '../import-error.js';
import {
  type ChosenColumns,
  type Column,
  headerScore,
  meaningOf,
  parseChosenColumns,
  understandColumns,
} from './columns.js';
import { ddexKindOf, readDdexMessage } from './ddex/read-message.js';
import { decodeManifest } from './decode-manifest.js';
import { readDelimited } from './delimited.js';
import { continueRows, inheritValues, valuesInRows } from './delivery-values.js';
import { isExportManifest, readExportManifest } from './export-manifest.js';
import { chooseKey, type Key } from './keys.js';
import type { ManifestTable } from './manifest-row.js';
import { statesRights } from './rights-reader.js';
import { RowReader } from './row-reader.js';
import { readJson, readXml } from './structured.js';
import type { Table, TableRow } from './table.js';

type Decoded = ReturnType<typeof decodeManifest>;

interface Sheet {
  table: Table;
  columns: Column[];
  key: Key;
}

const WORKBOOK_SIGNATURES = ['504b0304', 'd0cf11e0'];
const MOST_COVER_ROWS = 100;
const TAKEDOWN_LIST = /take.?down|withdraw|removal|deletion|配信停止/i;
const TOTAL = /^((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|合計|総計|小計|計):?$/i;

async function sheetsOf(source: Buffer | string, options: ReadingOptions, chosen: ChosenColumns): Promise<Table[]> {
  return (await import('./workbook.js')).readWorkbook(source, chosen, options.sheet);
}

async function tablesOf(decoded: Decoded, options: ReadingOptions, chosen: ChosenColumns): Promise<Table[]> {
  const text = decoded.text.replace(/^\s*```\w*[\r\n]+([^]*)```\s*$/, '$1');
  const head = text.slice(0, 4096).trimStart();
  if (head.includes('urn:schemas-microsoft-com:office:spreadsheet')) return sheetsOf(text, options, chosen);
  const isJson = /^(\{\s*["}/]|\[\s*[[{\]/]|\/[/*])/.test(head);
  const table = (head.startsWith('<') ? readXml : isJson ? readJson : readDelimited)(text, chosen);
  return [{ ...table, source: { ...table.source, encoding: decoded.encoding } }];
}

function readTable(file: string, { table, columns, key }: Sheet, options: ReadingOptions): ManifestTable {
  const chosen = parseChosenColumns(options.columns);
  const last = table.rows.at(-1);
  const lastTexts = last?.cells.flatMap((cell) => cell?.text || []) ?? [];
  const hasTotals =
    TOTAL.test(lastTexts[0] ?? '') && lastTexts.slice(1).every((text) => !/\p{L}{4}|\.\p{L}/u.test(text));
  continueRows(table, columns);
  const inherited = inheritValues(table, columns, chosen);
  const reader = new RowReader(table, columns, key, options, chosen);
  if (hasTotals) reader.notes.add(`Row ${last?.number} holds totals and was left out`);
  const rows = (hasTotals ? table.rows.slice(0, -1) : table.rows).map((row) => reader.read(row));
  const exampleOf = (index: number): string | undefined =>
    table.rows.find((row) => row.cells[index]?.text)?.cells[index]?.text.match(/^.{0,80}/u)?.[0];
  const reading: ManifestReading = {
    file,
    ...table.source,
    rows: rows.length,
    dateOrder: reader.rights.dates.order,
    decimal: reader.prices.mark,
    columns: columns.map(({ header, field, index }) => ({ header, field, example: exampleOf(index) })),
    notes: [...(key.note ? [key.note] : []), ...inherited, ...reader.notes],
  };
  return { reading, rows };
}

/** A bare list of skus called "Takedowns" has its action in its name, which stands as a column until it is settled. */
function withNameAsColumn(table: Table, file: string, chosen: ChosenColumns): Table {
  const name = [table.source.sheet, posix.parse(file).name].find((each) => TAKEDOWN_LIST.test(each ?? ''));
  const fields = table.headers.map((header) => meaningOf(header, chosen)?.field ?? '');
  if (!name || fields.some((field) => /^(file|action|takedown|publication|availableUntil)$/.test(field))) return table;
  const rows = table.rows.map((row) => ({ ...row, cells: row.cells.toSpliced(fields.length, 0, { text: 'yes' }) }));
  return { ...table, headers: [...table.headers, name], rows };
}

/** A table in which no column says which file a row is about. */
export class NoKeyColumnError extends ImportError {
  /** Whether any column is one of a catalog's, so that the file was probably meant as a manifest. */
  readonly resemblesManifest: boolean;

  readonly statesRights: boolean;

  constructor(columns: Column[], chosen: ChosenColumns) {
    const headers = columns.slice(0, 20).map((column) => quoted(column.header));
    super(
      'import-manifest-no-key',
      headers.length === 0
        ? 'The manifest is empty. Set manifest=none to import the files without it'
        : `None of the columns ${headers.join(', ')} names the file or the sku. Say which does, as in ` +
            `columns=${columns[0].header.slice(0, 80)}=file, or set manifest=none to import the files without it`,
    );
    this.resemblesManifest = columns.filter((column) => column.field !== 'custom').length >= 2;
    this.statesRights = this.resemblesManifest && statesRights(columns, chosen);
  }
}

/** A sheet without files may be a cover page, whose values hold for every row that does not say otherwise. */
function applyCoverPage({ table, columns }: Sheet, keyed: Sheet[], chosen: ChosenColumns): void {
  // A list of rights by title, say, cannot be tied to rows, and its first line must not pass for everyone's.
  const isList = table.rows.length > 1 && headerScore(table.headers, chosen) > 1;
  const unread = statesRights(columns, chosen)
    ? [[`Rights on sheet ${table.source.sheet}`, { text: 'not read' }] as const]
    : [];
  const values = isList ? unread : valuesInRows(table.grid?.slice(0, MOST_COVER_ROWS) ?? [], chosen);
  const merged = new Map<TableRow['inherited'], TableRow['inherited']>();
  for (const row of keyed.flatMap((sheet) => sheet.table.rows)) {
    if (!merged.has(row.inherited)) merged.set(row.inherited, new Map([...values, ...(row.inherited ?? [])]));
    row.inherited = merged.get(row.inherited);
  }
}

/** Reads a manifest of any supported kind, known by its content. Each sheet that names files or skus is a table. */
export async function readManifest(file: string, bytes: Buffer, options: ReadingOptions): Promise<ManifestTable[]> {
  if (isExportManifest(bytes)) return [readExportManifest(file, bytes)];
  const chosen = parseChosenColumns(options.columns);
  const isWorkbook = WORKBOOK_SIGNATURES.includes(bytes.toString('hex', 0, 4));
  const decoded = isWorkbook ? undefined : decodeManifest(bytes, options.encoding);
  if (decoded && /^\s*</.test(decoded.text) && ddexKindOf(decoded.text)) {
    return [readDdexMessage(file, decoded.text, decoded.encoding, options)];
  }
  const all = (await (decoded ? tablesOf(decoded, options, chosen) : sheetsOf(bytes, options, chosen))).map((read) => {
    const table = withNameAsColumn(read, file, chosen);
    const columns = understandColumns(table, chosen);
    return { table, columns, key: chooseKey(table, columns, chosen) };
  });
  const withFiles = all.filter(({ columns }) => columns.some(({ field }) => field === 'file'));
  const others = all.filter((sheet) => !withFiles.includes(sheet) && sheet.table.headers.length > 0);
  // Rights that stand on a sheet of their own are joined to the files by key.
  const joined = others.filter(
    ({ columns, key }) => key.column && (withFiles.length === 0 || statesRights(columns, chosen)),
  );
  const keyed = [...withFiles, ...joined];
  if (keyed.length === 0) throw new NoKeyColumnError(all.at(0)?.columns ?? [], chosen);
  const leftOut = others.filter((sheet) => !joined.includes(sheet));
  for (const sheet of leftOut) if (!sheet.key.column) applyCoverPage(sheet, keyed, chosen);
  const tables = keyed.map((sheet) => readTable(file, sheet, options));
  for (const { table } of leftOut) {
    tables[0].reading.notes.push(`Sheet ${quoted(table.source.sheet ?? '')} names no files, and gave no rows`);
  }
  for (const [at, { columns }] of keyed.entries()) tables[at].statesRights = statesRights(columns, chosen);
  return tables;
}
