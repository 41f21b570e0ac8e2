import { countriesNamed } from '#catalog/rights';
import { ImportError, quoted } from '../../import-error.js';
import { fold } from '../columns.js';

const LOCALES = ['en', 'ja', 'de', 'fr', 'es', 'it'];
const NOWHERE = /^(none|nowhere|no territor(y|ies)|keine|aucun|なし)$/i;
export const REST_OF_WORLD =
  /^(row|rest of (the )?world|all other (countries|territories)|reste du monde|resto del mundo)$/i;
const EXCEPT =
  /[\s(]+(?:ex|excl|excluding|except(?: for)?|but|minus|without|ohne|außer|sauf|excepto|salvo|tranne|exceto|behalve)\b[.:]?[\s-]*|(?:^|\s)[-−!]\s*(?=\p{L})|(?<=^(?:ww|world(?:wide)?))-/iu;
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const TWO_LETTER_CODES = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));

/** Every two-letter language code, by itself and by its names. Withdrawn codes, such as iw, give way to current ones. */
function languagesByName(): Map<string, string> {
  const codes = new Map<string, string>();
  const current = TWO_LETTER_CODES.filter((code) => new Intl.Locale(code).language === code);
  for (const locale of LOCALES) {
    const names = new Intl.DisplayNames(locale, { type: 'language', fallback: 'none' });
    for (const code of current) {
      const name = names.of(code);
      if (name !== undefined) codes.set(fold(name), code).set(fold(code), code);
    }
  }
  return codes;
}

let languages: Map<string, string> | undefined;

/** `US only` and `United Kingdom (GB)` name one country each. */
function plainName(written: string): string {
  const [, name, code] = /^(.{1,60}) \(([A-Z]{2,3})\)$/.exec(written) ?? [];
  if (code && countriesNamed(name)?.join() === countriesNamed(code)?.join()) return code;
  return written.replace(/ only$/i, '');
}

/** ISO 3166 codes. The whole world is no restriction, and so the empty list. */
function countriesIn(items: string[]): string[] {
  const lists = items.flatMap((written) => {
    const item = plainName(written);
    const names =
      item === '*' ? ['WW'] : countriesNamed(item) ? [item] : item.split(/[\s/+&]+/).filter((word) => word !== 'and');
    return names.map((name) => {
      const countries = countriesNamed(name);
      if (countries) return countries;
      const message = `${quoted(item)} is not a country; write two-letter codes, as in JP;DE`;
      throw new ImportError('import-invalid-value', message);
    });
  });
  return lists.some((list) => list.length === 0) ? [] : [...new Set(lists.flat())];
}

/** Reads countries and regions, as in `GB, IE`, `Worldwide excluding US, CA` or `None`. */
export function readTerritories(items: string[]): { countries: string[]; except: string[]; nowhere: boolean } {
  if (items.length === 1 && NOWHERE.test(items[0])) return { countries: [], except: [], nowhere: true };
  const [included, excluded]: string[][] = [[], []];
  for (const item of items) {
    const [before, ...after] = ` ${item}`
      .replace(/^ (?=ww-|world)/i, '')
      .split(EXCEPT)
      .map((part) => part.trim());
    if (before) (excluded.length > 0 ? excluded : included).push(before);
    excluded.push(...after);
  }
  const except = countriesIn(excluded);
  return { countries: countriesIn(included), except, nowhere: excluded.length > 0 && except.length === 0 };
}

/** A language tag for a tag or a name such as "Japanese" or "日本語". Other text stays as it is. */
export function readLanguage(text: string): string {
  languages ??= languagesByName();
  const tag = /^([a-z]{2})[-_]([a-z]{2})$/i.exec(text);
  return tag ? `${tag[1].toLowerCase()}-${tag[2].toUpperCase()}` : (languages.get(fold(text)) ?? text);
}
