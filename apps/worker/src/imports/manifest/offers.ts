import type { ToneFields } from '#catalog';
import { type Offer, OFFER_FIELDS } from '#catalog/rights';

/** An offer as a manifest gives it: what has no column is undefined. */
export type StatedOffer = Partial<Offer>;

/** The flat rights of a row, if it has a column for any, and its other fields. */
export function splitOffer(fields: ToneFields): [StatedOffer | undefined, ToneFields] {
  const stated = Object.entries(fields).filter(([, value]) => value !== undefined);
  const isRight = ([name]: [string, unknown]): boolean => (OFFER_FIELDS as readonly string[]).includes(name);
  const rights = stated.filter(isRight);
  return [
    rights.length > 0 ? Object.fromEntries(rights) : undefined,
    Object.fromEntries(stated.filter((entry) => !isRight(entry))),
  ];
}

/** Of two ISO instants, where null is no limit. */
export function latest(...instants: (string | null | undefined)[]): string | null {
  return instants.reduce<string | null>((last, each) => (each && (!last || each > last) ? each : last), null);
}

export function earliest(...instants: (string | null | undefined)[]): string | null {
  return instants.reduce<string | null>((first, each) => (each && (!first || each < first) ? each : first), null);
}

/** What is left of an offer outside some countries. No countries are the whole world, as in an offer. */
export function outside<Given extends StatedOffer>(offer: Given, countries: string[]): Given[] {
  if (countries.length === 0) return [];
  if (!offer.territories?.length) {
    return [{ ...offer, excludedTerritories: [...new Set([...(offer.excludedTerritories ?? []), ...countries])] }];
  }
  const territories = offer.territories.filter((country) => !countries.includes(country));
  return territories.length > 0 ? [{ ...offer, territories }] : [];
}

/** What an offer grants in some countries. */
export function inside<Given extends StatedOffer>(offer: Given, countries: string[]): Given[] {
  if (countries.length === 0) return [offer];
  const territories = countries.filter(
    (country) =>
      (!offer.territories?.length || offer.territories.includes(country)) &&
      !offer.excludedTerritories?.includes(country),
  );
  return territories.length > 0 ? [{ ...offer, territories, excludedTerritories: [] }] : [];
}

/** Offers that differ only in their countries become one. */
export function joined(offers: Offer[]): Offer[] {
  const byTerms = new Map<string, Offer>();
  for (const offer of offers) {
    const { territories, excludedTerritories, availableFrom, availableUntil, price, currency } = offer;
    const terms = [territories.length > 0, excludedTerritories, availableFrom, availableUntil, price, currency];
    const earlier = byTerms.get(JSON.stringify(terms))?.territories ?? [];
    byTerms.set(JSON.stringify(terms), { ...offer, territories: [...new Set([...earlier, ...territories])].sort() });
  }
  return [...byTerms.values()];
}

/** A term that a manifest has no column for stays as the tone has it; of several, the strictest. */
export function completed(stated: StatedOffer, current: Offer[]): Offer {
  const overlapping = current.filter((offer) => inside(offer, stated.territories ?? []).length > 0);
  const bases = overlapping.length > 0 ? overlapping : current;
  const priced = new Set(bases.map(({ price, currency }) => `${price} ${currency}`)).size === 1 ? bases[0] : undefined;
  return {
    territories: bases.some((offer) => offer.territories.length === 0)
      ? []
      : [...new Set(bases.flatMap((offer) => offer.territories))],
    excludedTerritories: [...new Set(bases.flatMap((offer) => offer.excludedTerritories))],
    availableFrom: latest(...bases.map((offer) => offer.availableFrom)),
    availableUntil: earliest(...bases.map((offer) => offer.availableUntil)),
    price: priced?.price ?? null,
    currency: priced?.currency ?? null,
    ...splitOffer(stated)[0],
  };
}

export function hasEnded(offers: Offer[], now = new Date().toISOString()): boolean {
  return offers.every(({ availableUntil }) => availableUntil !== null && availableUntil < now);
}
