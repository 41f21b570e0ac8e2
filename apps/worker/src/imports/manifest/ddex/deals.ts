import { countriesNamed, type Offer } from '#catalog/rights';
import { ImportError, quoted } from '../../import-error.js';
import { type ChosenColumns, fold } from '../columns.js';
import type { Doubt } from '../manifest-row.js';
import { earliest, inside, joined, latest, outside } from '../offers.js';
import { DateReader } from '../values/dates.js';
import { all, type Element, isTrue, namesIn, text, texts } from './elements.js';

/** What the deals of a release come to. */
export interface Rights {
  offers: Offer[];
  doubts: Doubt[];
  notes: string[];
}

export interface DealContext {
  chosen: ChosenColumns;
  /** The option `uses`. */
  uses?: string;
  sentAt: string;
}

const SELLING_USES = 'UseAsRingtone,UseAsRingtune,UseAsRingbackTone,UseAsRingbackTune,UseAsAlertTone,PermanentDownload';

/** The terms that are read below, and those that cannot narrow the sale of a tone. */
const KNOWN_TERMS = new RegExp(
  '^(Usage|UseType|CommercialModelType|(Excluded)?TerritoryCode|ValidityPeriod|PriceInformation|TakeDown|' +
    'AllDealsCancelled|IsPreOrderDeal|PreOrder\\w+|\\w+(Display|Preview)StartDate(Time)?|IsExclusive|' +
    'InstantGratificationResourceList|DistributionChannel(Type)?|UserInterfaceType|CarrierType|' +
    'PhysicalReturns|NumberOfProductsPerCarton|RightsClaimPolicy|WebPolicy|LanguageAndScriptCode)$',
);
const KNOWN_IN_A_PERIOD = /^(Start|End)Date(Time)?$/;
/** The code of the world in CISAC's list of territories, which DDEX also allows. */
const TIS_WORLD = '2136';

/** DDEX also lists countries that are no more, and parts of Spain. To pass one over sells nothing more. */
const NO_COUNTRY_TODAY = /^(AN|CS|YU|SU|DD|ES-(CE|CN|ML))$/;

const dates = new DateReader([], 'ymd', false);

/** DDEX allows a year or a month in place of a day. The sale is then kept to the days that are sure. */
export function instantOf(written: string | undefined, edge: 'start' | 'end'): string | null {
  if (written === undefined) return null;
  const [, year, month] = /^(\d{4})(?:-(\d\d))?$/.exec(written) ?? [];
  if (!year) return dates.read({ text: written.replace(/^(\d{4}-\d\d-\d\d)(Z|[+-]\d\d:\d\d)$/, '$1') }, edge);
  const day = edge === 'start' ? Date.UTC(+year, +(month ?? 12), 0) : Date.UTC(+year, +(month ?? 1) - 1, 1);
  return instantOf(new Date(day).toISOString().slice(0, 10), edge);
}

class DealReader {
  private readonly doubts = new Map<string, string>();
  private readonly notes = new Set<string>();
  private readonly sellingUses: Set<string>;

  constructor(private readonly context: DealContext) {
    this.sellingUses = new Set(`${SELLING_USES},${context.uses ?? ''}`.split(',').filter(Boolean).map(fold));
  }

  read(releaseDeals: Element[]): Rights {
    const deals = releaseDeals.flatMap((releaseDeal) => {
      const effective = instantOf(text(releaseDeal, 'EffectiveDate'), 'start');
      const notBefore = effective !== null && effective > this.context.sentAt ? effective : null;
      return all(releaseDeal, 'Deal/DealTerms').map((terms) => ({ terms, notBefore }));
    });
    const takedowns = deals.filter(({ terms }) => isTrue(terms, 'TakeDown', 'AllDealsCancelled'));
    const selling = deals.filter((deal) => !takedowns.includes(deal) && this.sells(deal.terms));
    const granted = joined(selling.flatMap(({ terms, notBefore }) => this.offersOf(terms, notBefore)));
    const offers = takedowns.reduce((left, { terms }) => this.afterTakedown(left, terms), granted);
    const uses = [...new Set(deals.flatMap(({ terms }) => texts(terms, 'UseType', 'Usage/UseType')))];
    if (selling.length === 0 && takedowns.length === 0 && uses.length > 0) {
      this.notes.add(`No deal allows a sale, only ${uses.join(', ')}; if one of these does, set uses=${uses[0]}`);
    }
    const doubts = [...this.doubts].map(([term, message]) => ({ term, message }));
    return { offers, doubts, notes: [...this.notes] };
  }

  private sells(terms: Element): boolean {
    const uses = texts(terms, 'UseType', 'Usage/UseType');
    return !isTrue(terms, 'IsPreOrderDeal') && uses.some((use) => this.sellingUses.has(fold(use)));
  }

  private doubt(term: string, cause: string): void {
    if (this.context.chosen.has(fold(term))) return;
    this.doubts.set(term, `${cause}; set columns=${term}=ignore to sell without it`);
  }

  private checkTerms(terms: Element): void {
    const holders: [Element[], RegExp][] = [
      [[terms, ...all(terms, 'Usage')], KNOWN_TERMS],
      [all(terms, 'ValidityPeriod'), KNOWN_IN_A_PERIOD],
    ];
    for (const [elements, known] of holders) {
      for (const name of elements.flatMap(namesIn)) {
        if (known.test(name) || text(elements, name) === 'false') continue;
        this.doubt(name, `A deal has the element ${quoted(name)}, which is not understood`);
      }
    }
    if (all(terms, 'ValidityPeriod').length === 0) this.doubt('ValidityPeriod', 'A deal has no ValidityPeriod');
    if (all(terms, 'DistributionChannel').length > 0) {
      this.notes.add('Deals name distribution channels, which are taken to include this service');
    }
  }

  /** Undefined if the element names no country that is known, and empty for the world. */
  private countriesOf(terms: Element, name: string): string[] | undefined {
    const lists = texts(terms, name).flatMap((code) => {
      const countries = code === TIS_WORLD ? [] : countriesNamed(code);
      const isHarmless = name === 'TerritoryCode' && NO_COUNTRY_TODAY.test(code) && !isTrue(terms, 'TakeDown');
      if (!countries && !isHarmless) this.doubt(name, `A deal has the ${name} ${quoted(code)}, which is not a country`);
      return countries ? [countries] : [];
    });
    if (lists.length === 0) return undefined;
    return lists.some((list) => list.length === 0) ? [] : lists.flat();
  }

  private offersOf(terms: Element, notBefore: string | null): Offer[] {
    this.checkTerms(terms);
    const excluded = this.countriesOf(terms, 'ExcludedTerritoryCode');
    const territories = this.countriesOf(terms, 'TerritoryCode');
    if (!territories && text(terms, 'TerritoryCode') !== undefined) return [];
    if (!territories && !excluded) this.doubt('TerritoryCode', 'A deal has no TerritoryCode');
    const retail = all(terms, 'PriceInformation/SuggestedRetailPrice').at(0);
    const amount = text(terms, 'PriceInformation/SuggestedRetailPrice');
    if (amount !== undefined && !/^\d*\.?\d+$/.test(amount)) {
      throw new ImportError('import-invalid-value', `the SuggestedRetailPrice ${quoted(amount)} is not a price`);
    }
    const released = instantOf(text(terms, 'PreOrderReleaseDate'), 'start');
    const periods = all(terms, 'ValidityPeriod');
    return (periods.length > 0 ? periods : [''])
      .map((period): Offer => ({
        territories: territories ?? [],
        excludedTerritories: [],
        availableFrom: latest(instantOf(text(period, 'StartDateTime', 'StartDate'), 'start'), released, notBefore),
        availableUntil: instantOf(text(period, 'EndDateTime', 'EndDate'), 'end'),
        price: amount === undefined ? null : Number(amount),
        currency: text(retail, 'CurrencyCode') ?? null,
      }))
      .filter(isEverOpen)
      .flatMap((offer) => (excluded ? outside(offer, excluded) : offer));
  }

  /** A takedown ends every other deal in its territories, at once unless it starts after the message was sent. */
  private afterTakedown(offers: Offer[], terms: Element): Offer[] {
    const countries = this.countriesOf(terms, 'TerritoryCode') ?? [];
    const spared = countries.length === 0 ? this.countriesOf(terms, 'ExcludedTerritoryCode') : undefined;
    const start = instantOf(text(terms, 'ValidityPeriod/StartDateTime', 'ValidityPeriod/StartDate'), 'start');
    const end = start !== null && start > this.context.sentAt ? new Date(Date.parse(start) - 1).toISOString() : null;
    return offers.flatMap((offer) => {
      const [kept, struck] = spared
        ? [inside(offer, spared), outside(offer, spared)]
        : [outside(offer, countries), inside(offer, countries)];
      const ending = end ? struck.map((each) => ({ ...each, availableUntil: earliest(each.availableUntil, end) })) : [];
      return [...kept, ...ending.filter(isEverOpen)];
    });
  }
}

function isEverOpen({ availableFrom, availableUntil }: Offer): boolean {
  return !availableFrom || !availableUntil || availableFrom <= availableUntil;
}

/** Reads `ReleaseDeal` elements. */
export function rightsOf(releaseDeals: Element[], context: DealContext): Rights {
  return new DealReader(context).read(releaseDeals);
}
