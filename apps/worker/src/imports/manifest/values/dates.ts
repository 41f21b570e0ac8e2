import { ImportError, quoted } from '../../import-error.js';
import type { Cell } from '../table.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

const DAY_MS = 86_400_000;
const SERIAL_OF_1970 = 25_569;
const LAST_SERIAL = 2_958_465;
const ERA_STARTS: Record<string, number> = { 令和: 2018, r: 2018, 平成: 1988, h: 1988, 昭和: 1925, s: 1925 };
const ZONES: Record<string, string> = { z: '+00', utc: '+00', gmt: '+00', jst: '+09', cet: '+01', cest: '+02' };
const TIME =
  /(?:t|\s+|(?<=日))(\d{1,2})[:時](\d{2})分?(?::?(\d{2})秒?(?:[.,](\d{1,9}))?)?\s*(am|pm)?\s*(z|utc|gmt|jst|cest|cet)?([+-]\d{2}(?::?\d{2})?)?$/;

function plain(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();
}

const MONTH_NAMES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'].flatMap((locale) => {
  const names = new Intl.DateTimeFormat(locale, { month: 'long', timeZone: 'UTC' });
  return Array.from({ length: 12 }, (_, month) => ({ name: plain(names.format(Date.UTC(2000, month))), month }));
});
MONTH_NAMES.push({ name: 'mrz', month: 2 }, { name: 'mrt', month: 2 });

function monthNamed(word: string): number | undefined {
  const months = new Set(MONTH_NAMES.filter(({ name }) => name.startsWith(word)).map(({ month }) => month + 1));
  return word.length >= 3 && months.size === 1 ? [...months][0] : undefined;
}

/** The ISO 8601 form of a spreadsheet's count of days, with a time only if it has one. */
export function dateOfSerial(serial: number): string | undefined {
  if (!(serial >= 61 && serial < LAST_SERIAL + 1)) return undefined;
  const seconds = Math.round((serial - SERIAL_OF_1970) * 86_400);
  return new Date(seconds * 1000).toISOString().replace(/(T00:00:00)?\.000Z$/, '');
}

function dayOf(year: string, month: string | number, day: string): number | undefined {
  if (year.length !== 2 && year.length !== 4) return undefined;
  const fullYear = Number(year) + (year.length === 4 ? 0 : Number(year) < 70 ? 2000 : 1900);
  const date = new Date(Date.UTC(fullYear, Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists && fullYear >= 1900 ? date.getTime() : undefined;
}

/** Milliseconds from the day's midnight in UTC, or NaN for a time that no clock shows. */
function timeOf([, hour, minute, second = '0', fraction = '0', half, zone, offset]: RegExpExecArray): number {
  if (Number(hour) > 24 || Number(minute) > 59 || Number(second) > 60) return NaN;
  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  const shift = (offset ?? ZONES[zone ?? 'z']).replace(':', '');
  const ahead = (shift[0] === '-' ? -1 : 1) * (Number(shift.slice(1, 3)) * 60 + Number(shift.slice(3)));
  return (
    ((hours * 60 + Number(minute) - ahead) * 60 + Number(second)) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3))
  );
}

/** A day that can be read in one way only, or in several by order. */
type Days = Partial<Record<DateOrder | 'certain', number>>;

function daysWithMonthName(text: string): Days {
  const numbers = text.match(/\d+/g) ?? [];
  const month = (text.match(/[a-z]+/g) ?? []).map(monthNamed).findLast((found) => found !== undefined);
  if (month === undefined || numbers.length !== 2) return {};
  const [day, year] = numbers[0].length === 4 ? numbers.toReversed() : numbers;
  return { certain: dayOf(year, month, day) };
}

function daysOf(text: string): Days {
  const era = /^(令和|平成|昭和|[rhs])\s*(\d{1,2}|元)[年./](\d{1,2})[月./](\d{1,2})日?$/.exec(text);
  if (era) return { certain: dayOf(String(ERA_STARTS[era[1]] + (Number(era[2]) || 1)), era[3], era[4]) };
  const yearFirst =
    /^(\d{4})(\d{2})(\d{2})$/.exec(text) ??
    /^(\d{4})\s*[-/.]\s*(\d{1,2})\s*[-/.]\s*(\d{1,2})\.?$/.exec(text) ??
    /^(\d{2,4})\s*年\s*(\d{1,2})\s*月\s*(\d{1,2})\s*日$/.exec(text);
  if (yearFirst) return { certain: dayOf(yearFirst[1], yearFirst[2], yearFirst[3]) };
  const parts = /^(\d{1,2})\s*([-/. ])\s*(\d{1,2})\s*\2\s*(\d{1,4})$/.exec(text);
  if (!parts) return daysWithMonthName(text);
  const [, first, , second, third] = parts;
  return { dmy: dayOf(third, second, first), mdy: dayOf(third, first, second), ymd: dayOf(first, second, third) };
}

function readingsOf(cell: Cell): { days: Days; time?: number; dotted: boolean } {
  const typed = plain(cell.date ?? cell.text).replace(/\s*\(\p{L}{1,3}\)/u, '');
  const serial = /^\d{5}([.,]\d+)?$/.test(typed) ? Number(typed.replace(',', '.')) : cell.number;
  const text = typed.length > 64 ? '' : ((serial ?? 0) > 9999 && dateOfSerial(serial ?? 0)?.toLowerCase()) || typed;
  const time = TIME.exec(text);
  const day = text.slice(0, time?.index).replace(/,$/, '').trim();
  return { days: daysOf(day), time: time ? timeOf(time) : undefined, dotted: /^\d+\.\s*\d+\./.test(day) };
}

/** Reads the dates of one table, taking the order of day and month from all of them together. */
export class DateReader {
  /** Set when an option or the table settles the order. */
  readonly order: DateOrder | undefined;
  private readonly usualOrders: DateOrder[];

  /** `yearMayLead`: the table is Japanese, where 26/03/04 is usually a day in 2026. */
  constructor(cells: Cell[], chosen: DateOrder | undefined, yearMayLead: boolean) {
    this.usualOrders = yearMayLead ? ['dmy', 'mdy', 'ymd'] : ['dmy', 'mdy'];
    const proven = new Set(cells.map((cell) => this.ordersOf(cell)).flatMap((fit) => (fit.length === 1 ? fit : [])));
    this.order = chosen ?? (proven.size === 1 ? [...proven][0] : undefined);
  }

  /** The instant that a cell names. A day without a time is its first millisecond in UTC, or its last for an `end`. */
  read(cell: Cell, edge: 'start' | 'end'): string {
    const { days, time } = readingsOf(cell);
    const orders = this.order && days[this.order] !== undefined ? [this.order] : this.ordersOf(cell);
    const possible = new Set(days.certain === undefined ? orders.map((order) => days[order]) : [days.certain]);
    const [day] = possible;
    if (day === undefined || Number.isNaN(time)) {
      throw new ImportError('import-invalid-value', `${quoted(cell.text)} is not a date; write it as 2026-03-04`);
    }
    if (possible.size > 1) {
      const choices = orders.map(
        (order) => `dateOrder=${order} for ${new Date(days[order] ?? 0).toISOString().slice(0, 10)}`,
      );
      throw new ImportError('import-ambiguous-date', `${quoted(cell.text)} is ambiguous: set ${choices.join(' or ')}`);
    }
    return new Date(day + (time ?? (edge === 'end' ? DAY_MS - 1 : 0))).toISOString();
  }

  private ordersOf(cell: Cell): DateOrder[] {
    const { days, dotted } = readingsOf(cell);
    const orders = this.usualOrders.filter((order) => days[order] !== undefined);
    // Those who write dates with dots do not put the month first.
    return dotted && orders.includes('dmy') ? orders.filter((order) => order !== 'mdy') : orders;
  }
}
