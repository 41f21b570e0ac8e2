import { z } from 'zod';
import { Refusal } from '../refusal.js';
import { differ, storableText } from '../storable.js';
import { checkCurrency, checkExclusions, checkTerritories, type Tolerance } from './checks.js';

const DAY_MS = 86_400_000;
const PRICE_DECIMALS = 4;

/** JavaScript's ISO form has six digits and a sign outside these years, and PostgreSQL has no year 0. */
function isStorableInstant(text: string): boolean {
  const year = new Date(text).getUTCFullYear();
  return year >= 1 && year <= 9999;
}

export const instantSchema = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], { error: 'Must be an ISO 8601 date, or a time with a zone' })
  .refine(isStorableInstant, 'Must be in the years 1 to 9999');

const instant = instantSchema.nullable();

const places = z.array(storableText(64).trim().min(1)).max(300);

export const offerTermsSchema = z
  .strictObject({
    territories: places.describe('Countries, or regions such as `EU`. None means everywhere.'),
    excludedTerritories: places,
    availableFrom: instant.describe('A date alone means its start, in UTC.'),
    availableUntil: instant.describe('A date alone includes that whole day, in UTC.'),
    price: z.number().min(0).max(1e11).nullable(),
    currency: z
      .string()
      .regex(/^[A-Za-z]{3}$/, 'Must be a three-letter ISO 4217 code')
      .nullable(),
  })
  .partial();

/** An offer as it is given. */
export type OfferTerms = z.infer<typeof offerTermsSchema>;

export const offerSchema = z.object({
  territories: z.array(z.string()).describe('None means everywhere.'),
  excludedTerritories: z.array(z.string()),
  availableFrom: z.iso.datetime().nullable(),
  availableUntil: z.iso.datetime().nullable(),
  price: z.number().nullable(),
  currency: z.string().nullable(),
});

/** Where, when and for how much a tone is on sale. */
export type Offer = z.infer<typeof offerSchema>;

export const OFFER_FIELDS = offerSchema.keyof().options;

export const OPEN_OFFER: Offer = {
  territories: [],
  excludedTerritories: [],
  availableFrom: null,
  availableUntil: null,
  price: null,
  currency: null,
};

/** The flat fields of a tone without offers. Empty ones would tell a client that knows no others "everywhere". */
const NO_OFFER: Offer = { ...OPEN_OFFER, availableUntil: new Date(0).toISOString() };

/** `change` made into a stored value; `current` if there is no change. */
export function changed<Given, Value>(
  current: Value | null,
  change: Given | null | undefined,
  convert: (given: Given) => Value,
): Value | null {
  return change === undefined ? current : change === null ? null : convert(change);
}

/** A date alone includes that whole day. */
export function endOf(instant: string): string {
  return new Date(new Date(instant).getTime() + (instant.includes('T') ? 0 : DAY_MS - 1)).toISOString();
}

export function roundPrice(price: number): number {
  return Number(price.toFixed(PRICE_DECIMALS));
}

function withTerms(offer: Offer, terms: OfferTerms, tolerates: Tolerance): Offer {
  const { territories, excludedTerritories: excluded } = terms;
  const revised = {
    territories: territories ? checkTerritories(territories, tolerates) : offer.territories,
    excludedTerritories: excluded ? checkExclusions(excluded, tolerates) : offer.excludedTerritories,
    availableFrom: changed(offer.availableFrom, terms.availableFrom, (start) => new Date(start).toISOString()),
    availableUntil: changed(offer.availableUntil, terms.availableUntil, endOf),
    price: changed(offer.price, terms.price, roundPrice),
    currency: changed(offer.currency, terms.currency, (code) => checkCurrency(code, tolerates)),
  };
  const { availableFrom: from, availableUntil: until } = revised;
  if (from && until && until < from && !(tolerates(from) && tolerates(until))) {
    throw new Refusal('invalid-request', 'availableUntil is before availableFrom');
  }
  return revised;
}

/** A tone's flat fields: its one offer, or the outer bounds of several, with a price only if all have the same. */
export function summaryOf(offers: Offer[]): Offer {
  if (offers.length <= 1) return offers[0] ?? NO_OFFER;
  const bound = (field: 'availableFrom' | 'availableUntil', place: number): string | null => {
    const dates = offers.map((offer) => offer[field]);
    return dates.includes(null) ? null : dates.sort().at(place)!;
  };
  const worldwide = offers.filter(({ territories }) => territories.length === 0);
  const isOffered = (country: string): boolean =>
    offers.some(
      ({ territories, excludedTerritories }) =>
        (territories.length === 0 || territories.includes(country)) && !excludedTerritories.includes(country),
    );
  const all = (field: 'territories' | 'excludedTerritories'): string[] => [
    ...new Set(offers.flatMap((offer) => offer[field])),
  ];
  const [{ price, currency }] = offers;
  const hasOneCurrency = offers.every((offer) => offer.currency === currency);
  return {
    territories: worldwide.length > 0 ? [] : all('territories'),
    excludedTerritories: all('excludedTerritories').filter((country) => !isOffered(country)),
    availableFrom: bound('availableFrom', 0),
    availableUntil: bound('availableUntil', -1),
    price: hasOneCurrency && offers.every((offer) => offer.price === price) ? price : null,
    currency: hasOneCurrency ? currency : null,
  };
}

/**
 * The offers after an edit. Flat fields edit the only offer. With several offers or none, they may repeat the summary,
 * or set a price for offers in one currency; anything else could widen a right that nobody meant to. Beside new
 * `offers`, flat fields that are sent back as they were read say nothing.
 */
export function revisedOffers(
  current: Offer[],
  edit: OfferTerms & { offers?: OfferTerms[] },
  tolerates: Tolerance,
): Offer[] {
  const offers = edit.offers?.map((terms) => withTerms(OPEN_OFFER, terms, tolerates)) ?? current;
  const summary = summaryOf(offers);
  const [edited, before] = [withTerms(OPEN_OFFER, edit, tolerates), summaryOf(current)];
  const fields = OFFER_FIELDS.filter(
    (field) =>
      edit[field] !== undefined && differ(before[field], edited[field]) && differ(summary[field], edited[field]),
  );
  if (offers.length === 1)
    return [withTerms(summary, Object.fromEntries(fields.map((field) => [field, edit[field]])), tolerates)];
  if (fields.length === 0) return offers;
  if (fields.join() === 'price' && summary.currency) return offers.map((offer) => ({ ...offer, price: edited.price }));
  const message = `The tone has ${offers.length} offers, so ${fields.join(' and ')} can only be set through \`offers\``;
  throw new Refusal('several-offers', message);
}
