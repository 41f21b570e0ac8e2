import { ImportError, quoted } from '../../import-error.js';
import { fold } from '../columns.js';

const LOCALES = ['en', 'ja', 'de', 'fr', 'es', 'it'];
const WORLD = new Set(
  'ww wo world worldwide global all weltweit welt monde mundial mondo 全世界 世界'.split(' ').map(fold),
);
const OTHER_COUNTRY_NAMES = `UK:GB GreatBritain:GB UnitedStatesOfAmerica:US Korea:KR Holland:NL HongKong:HK Turkey:TR
  CzechRepublic:CZ アメリカ:US 米国:US 英国:GB USA:US GBR:GB JPN:JP DEU:DE GER:DE FRA:FR ESP:ES ITA:IT NLD:NL BEL:BE AUT:AT
  CHE:CH PRT:PT IRL:IE SWE:SE NOR:NO DNK:DK FIN:FI POL:PL CZE:CZ HUN:HU GRC:GR TUR:TR RUS:RU CAN:CA MEX:MX BRA:BR ARG:AR
  AUS:AU NZL:NZ CHN:CN TWN:TW HKG:HK KOR:KR IND:IN IDN:ID THA:TH SGP:SG MYS:MY PHL:PH VNM:VN ZAF:ZA`;
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const TWO_LETTER_CODES = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));

/** Every two-letter code of a kind, by itself and by its names. Withdrawn codes, such as DD, give way to current ones. */
function codesByName(type: 'region' | 'language'): Map<string, string> {
  const codes = new Map<string, string>();
  const current = TWO_LETTER_CODES.map((code) => (type === 'region' ? code.toUpperCase() : code)).filter(
    (code) => new Intl.Locale(type === 'region' ? `und-${code}` : code)[type] === code,
  );
  for (const locale of LOCALES) {
    const names = new Intl.DisplayNames(locale, { type, fallback: 'none' });
    for (const code of current) {
      const name = names.of(code);
      if (name !== undefined) codes.set(fold(name), code).set(fold(code), code);
    }
  }
  return codes;
}

let countries: Map<string, string> | undefined;
let languages: Map<string, string> | undefined;

function countryNamed(name: string): string | undefined {
  countries ??= new Map([
    ...codesByName('region'),
    ...[...OTHER_COUNTRY_NAMES.matchAll(/(\S+):(\w+)/g)].map(([, other, code]) => [fold(other), code] as const),
  ]);
  return countries.get(fold(name));
}

/** ISO 3166 codes for codes and country names. The whole world is no restriction, and so the empty list. */
export function readTerritories(items: string[]): string[] {
  if (items.some((item) => item === '*' || WORLD.has(fold(item)))) return [];
  const names = items.flatMap((item) => (countryNamed(item) ? [item] : item.split(/[\s/+]+/)));
  const codes = names.map((name) => countryNamed(name) ?? (/^[A-Z]{2}$/.test(name) ? name : undefined));
  const unknown = items.find((item) => item.includes(names[codes.indexOf(undefined)]));
  if (codes.includes(undefined)) {
    const message = `${quoted(unknown ?? items[0])} is not a country; write two-letter codes, as in JP;DE`;
    throw new ImportError('import-invalid-value', message);
  }
  return [...new Set(codes as string[])];
}

/** A language tag for a tag or a name such as "Japanese" or "日本語". Other text stays as it is. */
export function readLanguage(text: string): string {
  languages ??= codesByName('language');
  const tag = /^([a-z]{2})[-_]([a-z]{2})$/i.exec(text);
  return tag ? `${tag[1].toLowerCase()}-${tag[2].toUpperCase()}` : (languages.get(fold(text)) ?? text);
}
