import type { ReadingOptions, ToneFields } from '#catalog';
import { checkIsrc, checkUpc } from '#catalog/rights';
import type { Publication } from '#platform';
import { ImportError, quoted } from '../import-error.js';
import { type ChosenColumns, type Column, CUSTOM_PREFIX } from './columns.js';
import type { Key } from './keys.js';
import type { ManifestRow } from './manifest-row.js';
import { RightsReader } from './rights-reader.js';
import { itemsOf, NO, NOTHING, RowCells, valueIn, YES } from './row-cells.js';
import type { Cell, Table, TableRow } from './table.js';
import { readLanguage } from './values/places.js';
import { type Currency, currencyInHeader, currencyInPrice, currencyNamed, PriceReader } from './values/prices.js';

// prettier-ignore
const TEXT_FIELDS = [
  'title', 'artist', 'composer', 'lyricist', 'arranger', 'genre', 'copyright', 'label', 'album', 'versionTitle',
] as const;
const MOST_NOTES = 20;

function readSku({ text, number }: Cell): string {
  if (/^\d[.,]\d+E\+\d\d$/.test(text) || Math.abs(number ?? 0) > Number.MAX_SAFE_INTEGER) {
    throw new ImportError('import-invalid-value', `${quoted(text)} has lost digits; format the column as text`);
  }
  return text.normalize('NFKC');
}

function readExplicit({ text }: Cell): boolean | null {
  if (YES.test(text) || /^(e|explicit)$/i.test(text)) return true;
  if (NO.test(text) || /^(c|clean(ed)?|edited|no[nt][ -]?explicit|explicit ?content ?edited)$/i.test(text))
    return false;
  if (/^(unknown|no ?advice ?available)$/i.test(text)) return null;
  throw new ImportError('import-invalid-value', `${quoted(text)} is neither yes nor no`);
}

function readPublication({ text }: Cell): Publication {
  const publication = (['draft', 'published', 'withdrawn'] as const).find((name) => name === text.toLowerCase());
  if (publication) return publication;
  throw new ImportError('import-invalid-value', `${quoted(text)} is not draft, published or withdrawn`);
}

function readCurrency({ text }: Cell): Currency {
  const currency = currencyNamed(text) ?? currencyNamed(text.replace(/\.$/, ''));
  if (currency) return currency;
  throw new ImportError('import-invalid-value', `${quoted(text)} is not a currency; write a code such as EUR`);
}

/** Turns the rows of one table into values, with the clues that the whole table gives. */
export class RowReader {
  readonly rights: RightsReader;
  readonly prices: PriceReader;
  readonly notes = new Set<string>();
  private readonly cells: RowCells;
  private readonly headerCurrency: Currency | undefined;

  constructor(
    private readonly table: Table,
    private readonly columns: Column[],
    private readonly key: Key,
    private readonly options: ReadingOptions,
    chosen: ChosenColumns,
  ) {
    this.cells = new RowCells(columns);
    this.rights = new RightsReader(table, columns, this.cells, options, chosen);
    const prices = table.rows.flatMap((row) => this.cells.cell(row, 'price') ?? []);
    this.prices = new PriceReader(prices, options.decimal);
    this.headerCurrency = currencyInHeader(this.cells.header('price'));
  }

  read(row: TableRow): ManifestRow {
    const file = this.cells.cell(row, 'file')?.text || undefined;
    const result: ManifestRow = { number: row.number, file, fields: {}, ...this.rights.actionOf(row) };
    for (const { message } of result.doubts ?? []) if (this.notes.size < MOST_NOTES) this.notes.add(message);
    try {
      Object.assign(result, this.keysOf(row));
      result.fields.provider = this.cells.value(row, 'provider', (cell) => cell.text) ?? undefined;
      result.sideFiles = this.cells.list(row, 'sideFiles', (cell) => itemsOf(cell, /\|/));
      result.artwork = this.cells.value(row, 'artwork', ({ text }) => ({ path: text }));
      if (row.cells.slice(this.table.headers.length).some((cell) => cell?.text)) {
        const delimiter = JSON.stringify(this.table.source.delimiter ?? ',');
        const message = `there are more cells than columns; put quotes around a value that has ${delimiter} in it`;
        throw new ImportError('import-invalid-row', message);
      }
      const availability = this.rights.availabilityOf(row);
      const offer = availability.offers ? { offers: [] } : { ...this.priceOf(row), ...availability };
      result.fields = { ...result.fields, ...this.descriptionOf(row), ...offer };
    } catch (error) {
      if (!(error instanceof ImportError)) throw error;
      result.problem = { code: error.code, message: `Row ${row.number}: ${error.message}` };
    }
    return result;
  }

  private keysOf(row: TableRow): Pick<ManifestRow, 'sku' | 'keys'> {
    const { column, fallbacks } = this.key;
    const isrc = valueIn(row, fallbacks?.isrc, ({ text }) => checkIsrc(text)) ?? undefined;
    const catalogNumber = valueIn(row, fallbacks?.catalogNumber, readSku) ?? undefined;
    const sku = column?.field === 'isrc' ? isrc : (valueIn(row, column, readSku) ?? undefined);
    return { sku, keys: isrc === undefined ? undefined : { isrc, catalogNumber } };
  }

  private descriptionOf(row: TableRow): ToneFields {
    const { cells } = this;
    const fields: ToneFields = {
      tags: cells.list(row, 'tags', itemsOf),
      language: cells.value(row, 'language', (cell) => readLanguage(cell.text)),
      isrc: cells.value(row, 'isrc', ({ text }) => checkIsrc(text)),
      upc: cells.value(row, 'upc', (cell) => checkUpc(readSku(cell))),
      explicit: cells.value(row, 'explicit', readExplicit),
      publication: cells.value(row, 'publication', readPublication) ?? undefined,
    };
    for (const field of TEXT_FIELDS) fields[field] = cells.value(row, field, (cell) => cell.text, /^$/);
    const custom = this.columns.flatMap(({ field, header, index }) => {
      const text = field === 'custom' ? row.cells[index]?.text : undefined;
      return text === undefined ? [] : [[header.replace(CUSTOM_PREFIX, '').slice(0, 200), text || null] as const];
    });
    if (custom.length > 0) fields.custom = Object.fromEntries(custom);
    return fields;
  }

  private priceOf(row: TableRow): ToneFields {
    const stated = this.cells.value(row, 'currency', readCurrency);
    const beside = this.cells.value(row, 'price', (cell) => currencyInPrice(cell) ?? this.headerCurrency);
    const hasPrice = !NOTHING.test(this.cells.cell(row, 'price')?.text ?? '');
    const chosen = hasPrice ? this.options.currency?.toUpperCase() : undefined;
    const named = [stated, beside].filter((currency) => currency !== null && currency !== undefined);
    const certain = named.find((currency) => !currency.assumed)?.code ?? chosen;
    const currency = certain ?? named.at(0)?.code;
    if (currency !== certain)
      this.notes.add(`A currency sign was read as ${currency}; the option currency changes that`);
    return {
      price: this.cells.value(row, 'price', (cell) => this.prices.read(cell, currency)),
      currency: currency ?? (stated === null ? null : undefined),
    };
  }
}
