import { Prisma, type Tone } from '#platform';
import { Refusal } from '../refusal.js';
import { spellingsOf } from './countries.js';
import type { Offer } from './offers.js';

const { sql } = Prisma;

/** What decides whether a tone may be handed to a customer. */
export type Saleable = Pick<Tone, 'status' | 'publication'> & { offers: Offer[] };

/** What is known of whoever asks for a tone. */
export interface Customer {
  /** The country that the link is bound to. */
  territory?: string;
  /** The country that the trusted proxy reports. */
  country?: string;
  /** With neither known, only an offer for the whole world will do. */
  requireTerritory?: boolean;
}

function covers({ territories, excludedTerritories }: Offer, country: string): boolean {
  if (excludedTerritories.includes(country)) return false;
  if (territories.length === 0 || territories.includes(country)) return true;
  const spellings = spellingsOf(country);
  return territories.some((name) => spellings.has(name));
}

export function isWorldwide({ territories, excludedTerritories }: Offer): boolean {
  return territories.length === 0 && excludedTerritories.length === 0;
}

/** Of offers that overlap, the one for the fewest countries is meant, and then the one that began last. */
function byPrecedence(a: Offer, b: Offer): number {
  const reach = ({ territories }: Offer): number => territories.length || Number.MAX_SAFE_INTEGER;
  return reach(a) - reach(b) || (b.availableFrom ?? '').localeCompare(a.availableFrom ?? '');
}

function currentOf(offers: Offer[], now: string, where: string): Offer[] | Refusal {
  const open = offers.filter(({ availableUntil }) => !availableUntil || now < availableUntil);
  const current = open.filter(({ availableFrom }) => !availableFrom || availableFrom <= now);
  if (current.length > 0) return current.sort(byPrecedence);
  const start = open.map(({ availableFrom }) => availableFrom).sort()[0];
  const end = offers.map(({ availableUntil }) => availableUntil).sort()[offers.length - 1];
  const why = start ? `is not available${where} before ${start}` : `was available${where} until ${end}`;
  return new Refusal('not-available', `The tone ${offers.length > 0 ? why : 'has no offer'}`);
}

function currentIn(offers: Offer[], country: string, now: string): Offer[] | Refusal {
  const covering = offers.filter((offer) => covers(offer, country));
  if (covering.length > 0) return currentOf(covering, now, ` in ${country}`);
  return new Refusal('not-in-territory', `The tone is not offered in ${country}`);
}

function judge(tone: Saleable, { territory, country, requireTerritory }: Customer, now: string): Offer | Refusal {
  if (tone.publication !== 'published') return new Refusal('not-published', 'The tone is not published');
  const current = currentOf(tone.offers, now, '');
  if (current instanceof Refusal) return current;
  if (tone.status === 'rejected') return new Refusal('tone-rejected', 'The tone was rejected, and is not delivered');
  let offer = current.find(isWorldwide) ?? (requireTerritory ? undefined : current[0]);
  for (const known of [territory, country].filter((each) => each !== undefined)) {
    const there = currentIn(tone.offers, known, now);
    if (there instanceof Refusal) return there;
    offer = there[0];
  }
  return offer ?? new Refusal('territory-required', 'The tone is not offered everywhere, and no country is known');
}

/** The offer under which a customer may have a tone. Throws the reason if there is none. */
export function offerFor(tone: Saleable, customer: Customer = {}, now = new Date()): Offer {
  const verdict = judge(tone, customer, now.toISOString());
  if (verdict instanceof Refusal) throw verdict;
  return verdict;
}

export function isOnSale(tone: Saleable, customer: Customer = {}, now = new Date()): boolean {
  return !(judge(tone, customer, now.toISOString()) instanceof Refusal);
}

/** Whether a shop may show a tone. */
export function isShown(tone: Saleable, customer: Customer = {}, now = new Date()): boolean {
  return tone.status === 'ready' && isOnSale(tone, customer, now);
}

/** The time until which a tone that is on sale stays so at least, unless it is edited. */
export function onSaleUntil(tone: Saleable, customer: Customer, now: Date): number {
  const { availableUntil } = offerFor(tone, customer, now);
  return availableUntil ? Date.parse(availableUntil) : Infinity;
}

/** A condition on `tones`, whose `offers` is null where the flat columns say all. */
function hasOffer(flat: Prisma.Sql[], each: Prisma.Sql[]): Prisma.Sql {
  return sql`(${Prisma.join(flat, ' AND ')} AND (offers IS NULL OR EXISTS (
    SELECT FROM jsonb_array_elements(offers) AS offer WHERE ${Prisma.join(each, ' AND ')})))`;
}

function inCountry(country: string): { flat: Prisma.Sql; each: Prisma.Sql } {
  const names = [...spellingsOf(country)];
  return {
    flat: sql`(cardinality(territories) = 0 OR territories && ${names}::text[])`,
    each: sql`(offer -> 'territories' = '[]' OR jsonb_exists_any(offer -> 'territories', ${names}::text[]))
      AND NOT jsonb_exists(offer -> 'excludedTerritories', ${country})`,
  };
}

/** As SQL: some offer covers the country, at whatever time. */
export function offeredIn(country: string): Prisma.Sql {
  const { flat, each } = inCountry(country);
  return hasOffer([flat], [each]);
}

/** `isOnSale` as SQL. */
export function onSale(country?: string): Prisma.Sql {
  const flat = sql`publication = 'published' AND status <> 'rejected'
    AND COALESCE(available_from <= now(), true) AND COALESCE(available_until > now(), true)`;
  const each = sql`COALESCE((offer ->> 'availableFrom')::timestamptz <= now(), true)
    AND COALESCE((offer ->> 'availableUntil')::timestamptz > now(), true)`;
  if (country === undefined) return hasOffer([flat], [each]);
  const there = inCountry(country);
  return hasOffer([flat, there.flat], [each, there.each]);
}
