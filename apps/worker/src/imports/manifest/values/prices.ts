import { isCurrency } from '#catalog/rights';
import { ImportError, quoted } from '../../import-error.js';
import type { Cell } from '../table.js';

export type DecimalMark = 'point' | 'comma';

// prettier-ignore
const CURRENCY_SIGNS: Record<string, string> = {
  '€': 'EUR', EURO: 'EUR', EUROS: 'EUR', ユーロ: 'EUR', '£': 'GBP', 円: 'JPY', 日本円: 'JPY', YEN: 'JPY', US$: 'USD',
  A$: 'AUD', AU$: 'AUD', C$: 'CAD', CA$: 'CAD', HK$: 'HKD', NZ$: 'NZD', R$: 'BRL', '₩': 'KRW', '₹': 'INR', '₽': 'RUB',
  '₺': 'TRY', ZŁ: 'PLN', KČ: 'CZK', 元: 'CNY', 'FR.': 'CHF',
};
/** Signs of several currencies, with the usual one. Shift-JIS has the yen sign where ASCII has the backslash. */
const SHARED_SIGNS: Record<string, string> = { $: 'USD', '¥': 'JPY', '\\': 'JPY' };
const WITHOUT_FRACTIONS = new Set(['JPY', 'KRW', 'VND', 'CLP', 'ISK']);
const FREE = /^(free|gratis|gratuit|kostenlos|無料)$/i;
const AMOUNT = /^([^\d.,]*)([\d.,](?:[\d.,'’ ]*\d)?(?:e[+-]?\d+)?)(?:[.,][-–]+)?(\D*)$/i;
const SPELLINGS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}(,\d{2})*([,'’ ]\d{3})+)(\.\d+)?(e[+-]?\d+)?$/i,
  comma: /^(\d*|[1-9]\d{0,2}([.'’ ]\d{3})+)(,\d+)?(e[+-]?\d+)?$/i,
};

/** A currency named by its code or sign. `assumed` marks a sign that other currencies share. */
export interface Currency {
  code: string;
  assumed: boolean;
}

export function currencyNamed(text: string): Currency | undefined {
  const name = text.normalize('NFKC').toUpperCase().trim();
  if (Object.hasOwn(SHARED_SIGNS, name)) return { code: SHARED_SIGNS[name], assumed: true };
  const code = isCurrency(name) ? name : Object.hasOwn(CURRENCY_SIGNS, name) && CURRENCY_SIGNS[name];
  return code ? { code, assumed: false } : undefined;
}

/** The currency in a header such as "Price (EUR)" or "価格（円）". */
export function currencyInHeader(header: string): Currency | undefined {
  const words = header.normalize('NFKC').split(/[\s_()[\]【】,、]+/);
  return words.map(currencyNamed).findLast(Boolean);
}

function split(cell: Cell): { digits: string; unit: string } | undefined {
  const parts = cell.text.length <= 64 ? AMOUNT.exec(cell.text.normalize('NFKC')) : null;
  return parts ? { digits: parts[2], unit: `${parts[1]}${parts[3]}`.trim() } : undefined;
}

/** The currency written beside the amount. */
export function currencyInPrice(cell: Cell): Currency | undefined {
  return currencyNamed(split(cell)?.unit ?? '');
}

function marksThatFit(cell: Cell): DecimalMark[] {
  const digits = split(cell)?.digits;
  return (['point', 'comma'] as const).filter((mark) => digits !== undefined && SPELLINGS[mark].test(digits));
}

function amountOf(digits: string, mark: DecimalMark): number {
  return Number(mark === 'point' ? digits.replace(/[,'’ ]/g, '') : digits.replace(/[.'’ ]/g, '').replace(',', '.'));
}

/** Reads the prices of one table, taking the decimal mark from all of them together. */
export class PriceReader {
  /** Set when an option or the table settles the mark. */
  readonly mark: DecimalMark | undefined;

  constructor(
    cells: Cell[],
    private readonly chosen: DecimalMark | undefined,
  ) {
    const fits = cells.filter((cell) => cell.number === undefined).map(marksThatFit);
    const proven = new Set(fits.filter((marks) => marks.length === 1).flat());
    this.mark = chosen ?? (proven.size === 1 ? [...proven][0] : undefined);
  }

  read(cell: Cell, currency: string | undefined): number {
    if (cell.number !== undefined && cell.number >= 0) return cell.number;
    if (FREE.test(cell.text)) return 0;
    const { digits = '', unit = '' } = split(cell) ?? {};
    const marks = marksThatFit(cell);
    if (marks.length === 0 || (unit !== '' && !currencyNamed(unit))) {
      throw new ImportError('import-invalid-value', `${quoted(cell.text)} is not a price`);
    }
    const amounts = marks.map((mark) => amountOf(digits, mark));
    if (new Set(amounts).size === 1) return amounts[0];
    if (!this.chosen && WITHOUT_FRACTIONS.has(currency ?? '')) return Math.max(...amounts);
    if (this.mark) return amountOf(digits, this.mark);
    throw new ImportError(
      'import-ambiguous-number',
      `${quoted(cell.text)} is ambiguous: set decimal=point for ${amounts[0]} or decimal=comma for ${amounts[1]}`,
    );
  }
}
