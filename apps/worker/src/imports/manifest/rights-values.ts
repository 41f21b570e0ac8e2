// Which cells look like a right, under a header that says nothing: values need no language.
import { countriesNamed } from '#catalog/rights';
import { ImportError } from '../import-error.js';
import { meaningOf } from './columns.js';
import { describes, isHarmless, looksLikeRight, restrictsInWords } from './rights-words.js';
import { itemsOf, NO, NOTHING, YES } from './row-cells.js';
import type { Cell } from './table.js';
import { DateReader } from './values/dates.js';

const SAMPLE = 200;
/** A date with its year in full. Five digits alone are more often a number than a spreadsheet's day. */
const HAS_YEAR = /^20\d\d\s*[-/.年]|\d[-/. ]\s*20\d\d\b|^\d{1,2}[- ]\p{L}{3,}[- ]20\d\d/u;
const NESTED_NAME = /[{,]"([^"\\]{1,60})":/g;
const HEADER_WITH_CODE = /^(?:(.+?)[\s_.(-]+)?([A-Z]{2})\)?$/;
/** Countries, and also what sheets call an id, a credit, a key or a format. */
const COMMON_INITIALS = /^(ID|NO|NR|CD|TV|MC|DJ|MA|VA|PR|AI|CC|SD|BY|TO)$/;

const dates = new DateReader([], 'dmy', false);

function isPlace(name: string): boolean {
  // `Am` and `Bb` are keys, `de` is a language, and three letters spell too many words.
  return (/^[A-Z]{2}$/.test(name) || name.length > 3) && countriesNamed(name) !== undefined;
}

function isCountryCode(name: string): boolean {
  return name.length === 2 && !COMMON_INITIALS.test(name) && isPlace(name);
}

function listsPlaces(cells: Cell[]): boolean {
  const lists = cells.map((cell) => itemsOf(cell, /[,;|/\n、，；]|(?<=\b[A-Z]{2}) (?=[A-Z]{2}\b)/));
  // "World" alone is a genre, and as a territory it would take nothing away.
  const narrows = (name: string): boolean => !COMMON_INITIALS.test(name) && countriesNamed(name)?.length !== 0;
  const places = lists.filter((names) => names.every(isPlace));
  return places.length >= lists.length * 0.8 && places.flat().some(narrows);
}

export function isYetToCome(cell: Cell): boolean {
  if (cell.date === undefined && !HAS_YEAR.test(cell.text)) return false;
  try {
    return Date.parse(dates.read(cell, 'start')) > Date.now();
  } catch (error) {
    if (!(error instanceof ImportError)) throw error;
    return false;
  }
}

/** A list of records stays JSON in its cell. */
export function nestsRights({ text }: Cell): boolean {
  return text.startsWith('{') && [...text.matchAll(NESTED_NAME)].some(([, name]) => looksLikeRight(name));
}

/** A column for each country, with yes or no in it, or its price. An empty cell may mean no. */
export function isCountryColumn(header: string, cells: Cell[]): boolean {
  const path = header.split('.');
  if (path.length > 1 && !describes(header) && path.some(isCountryCode)) return true;
  const [, name, code = ''] = HEADER_WITH_CODE.exec(header) ?? [];
  if (!isCountryCode(code) || cells.length === 0) return false;
  if (name) return meaningOf(name, new Map())?.field === 'price';
  return cells.slice(0, SAMPLE).every(({ text }) => YES.test(text) || NO.test(text) || /\d[.,]\d\d/.test(text));
}

/** Given a column's filled cells, tells those that name places or a restriction. */
export function rightsAmong(header: string, cells: Cell[]): (cell: Cell) => boolean {
  const sample = cells.slice(0, SAMPLE).filter(({ text }) => !NOTHING.test(text));
  if (isHarmless(header)) return nestsRights;
  if (listsPlaces(sample)) return ({ text }) => !NOTHING.test(text);
  return (cell) => nestsRights(cell) || restrictsInWords(cell.text);
}
