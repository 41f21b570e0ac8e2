import { Refusal } from '../refusal.js';
import { countriesNamed, countryNamed } from './countries.js';

const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

/** Whether a value that fails its check may stay as it is: the tone has it already, or had it when it was exported. */
export type Tolerance = (value: string) => boolean;

const STRICT: Tolerance = () => false;

function unknown(value: string, tolerates: Tolerance, problem: string): string {
  if (tolerates(value)) return value;
  throw new Refusal('invalid-request', `${JSON.stringify(value)} is not ${problem}`);
}

/** Country codes for codes, names and regions. None means everywhere. */
export function checkTerritories(names: string[], tolerates = STRICT): string[] {
  const problem = 'a country or a region; write two-letter codes, such as JP';
  const lists = names.map((name) => countriesNamed(name) ?? [unknown(name, tolerates, problem).toUpperCase()]);
  return lists.some((list) => list.length === 0) ? [] : [...new Set(lists.flat())];
}

/** Here an empty list excludes nothing, so the whole world must not be turned into one. */
export function checkExclusions(names: string[], tolerates = STRICT): string[] {
  const countries = checkTerritories(names, tolerates);
  if (countries.length > 0 || names.length === 0) return countries;
  throw new Refusal('invalid-request', 'The whole world cannot be excluded; withdraw the tone, or give it no offer');
}

export function checkCountry(name: string): string {
  return countryNamed(name) ?? unknown(name, STRICT, 'one country; write a two-letter code, such as JP');
}

export function isCurrency(code: string): boolean {
  return CURRENCIES.has(code);
}

export function checkCurrency(text: string, tolerates = STRICT): string {
  const code = text.trim().toUpperCase();
  return isCurrency(code) ? code : unknown(code, tolerates, 'a currency; write an ISO 4217 code, such as EUR');
}

/** ISO 3901, without its hyphens. The prefix names an agency, which need not be a country. */
export function checkIsrc(text: string, tolerates = STRICT): string {
  const code = text.normalize('NFKC').replace(/^\s*ISRC[: ]|[\p{Pd}\s]/giu, '');
  if (/^[A-Z]{2}[A-Z\d]{3}\d{7}$/i.test(code)) return code.toUpperCase();
  return unknown(text, tolerates, 'an ISRC, which has the form GB-AYE-26-00101');
}

/** A UPC, EAN or JAN. Spreadsheets drop leading zeros, so shorter ones are filled up. The check digit is not tested. */
export function checkUpc(text: string, tolerates = STRICT): string {
  const digits = text.normalize('NFKC').replace(/[\p{Pd}\s]/gu, '');
  if (!/^\d{8,14}$/.test(digits)) return unknown(text, tolerates, 'a UPC or EAN, which has 8 to 14 digits');
  return digits.length === 8 ? digits : digits.padStart(12, '0');
}
