import type { ImportErrorCode, ManifestField, Reading, ReadingOptions, RowFields } from '#catalog';
import { ImportError, quoted } from '../import-error.js';
import { type Column, CUSTOM_PREFIX } from './columns.js';
import type { Cell, Table, TableRow } from './table.js';
import { type DateOrder, DateReader } from './values/dates.js';
import { readLanguage, readTerritories } from './values/places.js';
import { type Currency, currencyInHeader, currencyInPrice, currencyNamed, PriceReader } from './values/prices.js';

/** One row of a manifest, understood. With a `problem` it is reported and not imported. */
export interface ManifestRow {
  number: number;
  file?: string;
  sku?: string;
  sideFiles?: string[];
  fields: RowFields;
  /** What only Carillon's own manifest says: the files' names in the catalog, and how the tone is read. */
  exported?: { name: string | null; sideNames: string[]; reading: Reading };
  problem?: { code: ImportErrorCode; message: string };
}

const TEXT_FIELDS = ['title', 'artist', 'composer', 'genre', 'copyright'] as const;
/** What people type for "no value" in a column of numbers, dates or codes. */
const NOTHING = /^([-–—ー]+|n\/a|none|null|なし|無期限|未定)?$/i;
const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|#+)$/;

function itemsOf(cell: Cell, separator = /[,;|\n、，；]/): string[] {
  return [...new Set((cell.items ?? cell.text.split(separator)).map((item) => item.trim()).filter(Boolean))];
}

function readSku({ text, number }: Cell): string {
  if (/^\d[.,]\d+E\+\d\d$/.test(text) || Math.abs(number ?? 0) > Number.MAX_SAFE_INTEGER) {
    throw new ImportError('import-invalid-value', `${quoted(text)} has lost digits; format the column as text`);
  }
  return text.normalize('NFKC');
}

function readIsrc({ text }: Cell): string {
  const code = text.normalize('NFKC').replace(/^ISRC[: ]|[-\s]/gi, '');
  return /^[A-Z]{2}[A-Z\d]{3}\d{7}$/i.test(code) ? code.toUpperCase() : text;
}

function readCurrency({ text }: Cell): Currency {
  const currency = currencyNamed(text) ?? currencyNamed(text.replace(/\.$/, ''));
  if (currency) return currency;
  if (/^[A-Z]{3}$/.test(text)) return { code: text, assumed: false };
  throw new ImportError('import-invalid-value', `${quoted(text)} is not a currency; write a code such as EUR`);
}

/** "Start (dd/mm/yyyy)" says how its dates are written. */
function orderInHeader(header: string): DateOrder | undefined {
  if (/\b(dd?|tt|jj)\W(mm?)\W/i.test(header)) return 'dmy';
  if (/\(mm?\Wdd?\W/i.test(header)) return 'mdy';
  return /\byy(yy)?\Wmm?\W/i.test(header) ? 'ymd' : undefined;
}

/** Turns the rows of one table into values, with the clues that the whole table gives. */
export class RowReader {
  readonly dates: DateReader;
  readonly prices: PriceReader;
  readonly notes = new Set<string>();
  private readonly byField: Map<Column['field'], Column>;
  private readonly headerCurrency: Currency | undefined;

  constructor(
    private readonly table: Table,
    private readonly columns: Column[],
    private readonly options: ReadingOptions,
  ) {
    this.byField = new Map(columns.map((column) => [column.field, column]));
    const headerOf = (field: ManifestField): string => this.byField.get(field)?.header ?? '';
    const cellsOf = (field: ManifestField): Cell[] => table.rows.flatMap((row) => this.cell(row, field) ?? []);
    this.dates = new DateReader(
      [...cellsOf('availableFrom'), ...cellsOf('availableUntil')].filter((cell) => cell.text !== ''),
      options.dateOrder ?? orderInHeader(headerOf('availableFrom')) ?? orderInHeader(headerOf('availableUntil')),
      table.source.encoding === 'shift_jis' || table.headers.some((header) => /[\u3040-\u9fff]/.test(header)),
    );
    this.prices = new PriceReader(cellsOf('price'), options.decimal);
    this.headerCurrency = currencyInHeader(headerOf('price'));
  }

  read(row: TableRow): ManifestRow {
    const result: ManifestRow = { number: row.number, file: this.cell(row, 'file')?.text || undefined, fields: {} };
    try {
      result.sku = this.value(row, 'sku', readSku) ?? undefined;
      result.sideFiles = this.list(row, 'sideFiles', (cell) => itemsOf(cell, /\|/));
      if (row.cells.slice(this.table.headers.length).some((cell) => cell?.text)) {
        const delimiter = JSON.stringify(this.table.source.delimiter ?? ',');
        const message = `there are more cells than columns; put quotes around a value that has ${delimiter} in it`;
        throw new ImportError('import-invalid-row', message);
      }
      result.fields = { ...this.descriptionOf(row), ...this.priceOf(row), ...this.availabilityOf(row) };
    } catch (error) {
      if (!(error instanceof ImportError)) throw error;
      result.problem = { code: error.code, message: `Row ${row.number}: ${error.message}` };
    }
    return result;
  }

  private descriptionOf(row: TableRow): RowFields {
    const fields: RowFields = {
      tags: this.list(row, 'tags', itemsOf),
      language: this.value(row, 'language', (cell) => readLanguage(cell.text)),
      isrc: this.value(row, 'isrc', readIsrc),
    };
    for (const field of TEXT_FIELDS) fields[field] = this.value(row, field, (cell) => cell.text, /^$/);
    const custom = this.columns.flatMap(({ field, header, index }) => {
      const text = field === 'custom' ? row.cells[index]?.text : undefined;
      return text === undefined ? [] : [[header.replace(CUSTOM_PREFIX, ''), text || null] as const];
    });
    if (custom.length > 0) fields.custom = Object.fromEntries(custom);
    return fields;
  }

  private priceOf(row: TableRow): RowFields {
    const stated = this.value(row, 'currency', readCurrency);
    const beside = this.value(row, 'price', (cell) => currencyInPrice(cell) ?? this.headerCurrency);
    const hasPrice = !NOTHING.test(this.cell(row, 'price')?.text ?? '');
    const chosen = hasPrice ? this.options.currency?.toUpperCase() : undefined;
    const named = [stated, beside].filter((currency) => currency !== null && currency !== undefined);
    const certain = named.find((currency) => !currency.assumed)?.code ?? chosen;
    const currency = certain ?? named.at(0)?.code;
    if (currency !== certain)
      this.notes.add(`A currency sign was read as ${currency}; the option currency changes that`);
    return {
      price: this.value(row, 'price', (cell) => this.prices.read(cell, currency)),
      currency: currency ?? (stated === null ? null : undefined),
    };
  }

  private availabilityOf(row: TableRow): RowFields {
    const availableFrom = this.value(row, 'availableFrom', (cell) => this.dates.read(cell, 'start'));
    const availableUntil = this.value(row, 'availableUntil', (cell) => this.dates.read(cell, 'end'));
    if (availableFrom && availableUntil && availableUntil < availableFrom) {
      const [from, until] = [availableFrom, availableUntil].map((instant) => instant.slice(0, 10));
      throw new ImportError('import-invalid-value', `availability ends on ${until}, before it starts on ${from}`);
    }
    const territories = this.list(row, 'territories', (cell) => readTerritories(itemsOf(cell)));
    return { availableFrom, availableUntil, territories };
  }

  private cell(row: TableRow, field: ManifestField): Cell | undefined {
    return row.cells[this.byField.get(field)?.index ?? -1];
  }

  private list(row: TableRow, field: ManifestField, read: (cell: Cell) => string[]): string[] | undefined {
    const items = this.value(row, field, read);
    return items === null ? [] : items;
  }

  /** Undefined without such a column, null for an empty cell. */
  private value<T>(
    row: TableRow,
    field: ManifestField,
    read: (cell: Cell) => T,
    empty = NOTHING,
  ): T | null | undefined {
    const cell = this.cell(row, field);
    if (cell === undefined) return undefined;
    if (empty.test(cell.text)) return null;
    try {
      if (!SPREADSHEET_ERROR.test(cell.text)) return read(cell);
      throw new ImportError('import-invalid-value', `${quoted(cell.text)} is a spreadsheet error, not a value`);
    } catch (error) {
      if (error instanceof ImportError)
        error.message = `in ${quoted(this.byField.get(field)?.header ?? field)}, ${error.message}`;
      throw error;
    }
  }
}
