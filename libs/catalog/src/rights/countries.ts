import { getCountryDataList, type ICountryData, type TContinentCode } from 'countries-list';
import { tokenize } from '../indexing/folding.js';

const LOCALES = ['en', 'ja', 'de', 'fr', 'es', 'it'];
const COUNTRIES = getCountryDataList();
const EU = 'AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK';

function continent(code: TContinentCode): string {
  return COUNTRIES.flatMap(({ continent, iso2 }) => (continent === code ? iso2 : [])).join(' ');
}

/** Names, and the countries that they stand for. The whole world is no restriction, and so the empty list. */
const GROUPS: Readonly<Record<string, string>> = {
  'WW, WO, World, Worldwide, Global, All, Weltweit, Welt, Monde, Mundial, Mondo, 全世界, 世界, *': '',
  'All Territories, All Countries, Whole World, Monde entier, Todo el mundo, Mundo, Wereldwijd, 全球, 전세계': '',
  'EU, EU27, European Union': EU,
  'EEA, European Economic Area': `${EU} IS LI NO`,
  EFTA: 'CH IS LI NO',
  'DACH, GSA': 'AT CH DE',
  Benelux: 'BE LU NL',
  'Nordics, Nordic countries': 'DK FI IS NO SE',
  Scandinavia: 'DK NO SE',
  'Baltics, Baltic states': 'EE LT LV',
  'UKI, UK & Ireland, UK and Ireland': 'GB IE',
  'North America': 'CA MX US',
  'LATAM, Latin America': 'AR BO BR CL CO CR CU DO EC GT HN HT MX NI PA PE PY SV UY VE',
  ASEAN: 'BN ID KH LA MM MY PH SG TH TL VN',
  GCC: 'AE BH KW OM QA SA',
  ANZ: 'AU NZ',
  Africa: continent('AF'),
  Asia: continent('AS'),
  Europe: continent('EU'),
  Oceania: continent('OC'),
  'South America': continent('SA'),
  'UK, Great Britain, 英国': 'GB',
  'United States of America, アメリカ, 米国': 'US',
  GER: 'DE',
  'Korea, 한국, 대한민국': 'KR',
  Holland: 'NL',
};

function keyOf(name: string): string {
  return tokenize(name).reduce((key, { letters }) => key + letters.join(''), '') || name.trim();
}

function tableOfNames(): [name: string, countries: string[]][] {
  const translators = LOCALES.map((locale) => new Intl.DisplayNames(locale, { type: 'region' }));
  const namesOf = ({ iso2, name }: ICountryData): string[] => [name, ...translators.map((each) => each.of(iso2)!)];
  const entries = (names: string[], codes: string[]): [string, string[]][] => names.map((name) => [name, codes]);
  // Where two spellings collide, the later wins.
  return [
    ...COUNTRIES.flatMap(({ iso2, alias = [] }) => entries(alias, [iso2])),
    ...COUNTRIES.flatMap((country) => entries(namesOf(country), [country.iso2])),
    ...Object.entries(GROUPS).flatMap(([names, codes]) => entries(names.split(', '), codes.match(/\w+/g) ?? [])),
    ...COUNTRIES.flatMap(({ iso2, iso3 }) => entries([iso2, iso3], [iso2])),
  ];
}

let table: ReturnType<typeof tableOfNames> | undefined;
let byKey: Map<string, string[]> | undefined;

/** The ISO 3166 codes for a code, a country's name or a region's. None for the whole world; undefined if unknown. */
export function countriesNamed(name: string): string[] | undefined {
  byKey ??= new Map((table ??= tableOfNames()).map(([each, codes]) => [keyOf(each), codes]));
  return byKey.get(name) ?? byKey.get(keyOf(name));
}

/** The code for a name that stands for one country. */
export function countryNamed(name: string): string | undefined {
  const countries = countriesNamed(name);
  return countries?.length === 1 ? countries[0] : undefined;
}

const spellings = new Map<string, ReadonlySet<string>>();

/** All that means this country in a stored list. Lists from before values were checked hold `UK`, `EU` and the like. */
export function spellingsOf(country: string): ReadonlySet<string> {
  if (countryNamed(country) !== country) return new Set([country.toUpperCase()]);
  if (!spellings.has(country)) {
    const covering = table!.filter(([, codes]) => codes.length === 0 || codes.includes(country));
    spellings.set(country, new Set(covering.map(([name]) => name.toUpperCase())));
  }
  return spellings.get(country)!;
}
