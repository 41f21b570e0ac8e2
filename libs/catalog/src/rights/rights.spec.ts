import { describe, expect, it } from '@jest/globals';
import { checkCurrency, checkExclusions, checkIsrc, checkTerritories, checkUpc } from './checks.js';
import { OPEN_OFFER, revisedOffers, summaryOf } from './offers.js';
import { offerFor } from './sale.js';

const NOW = new Date('2026-06-01T00:00:00Z');
const revised = (offers, edit) => revisedOffers(offers, edit, () => false);
const offersOf = (...offers) => revised([], { offers });

describe('the checks', () => {
  it.each([
    [['UK'], ['GB']],
    [['uk', 'GB', 'U.K.', 'United Kingdom'], ['GB']],
    [
      ['DEU', 'Frankreich', '日本', 'ｕｓａ', "Cote d'Ivoire", 'South Korea', 'NA', 'NO'],
      ['DE', 'FR', 'JP', 'US', 'CI', 'KR', 'NA', 'NO'],
    ],
    [['Benelux'], ['BE', 'LU', 'NL']],
    [['JP', 'Worldwide'], []],
  ])('read %j as %j', (names, codes) => expect(checkTerritories(names)).toEqual(codes));

  it('expand the EU to its 27 members', () => {
    const members = checkTerritories(['EU']);
    expect([members.length, members.includes('HR'), members.includes('GB')]).toEqual([27, true, false]);
  });

  it.each(['XX', 'ZZ', 'UN', 'QQ', 'None', 'TBC', 'Atlantis', '-', 'constructor'])('know no country %s', (name) => {
    expect(() => checkTerritories(['JP', name])).toThrow(`"${name}" is not a country`);
  });

  it('do not take "everywhere but the world" for everywhere', () => {
    expect(() => checkExclusions(['Worldwide'])).toThrow('cannot be excluded');
  });

  it('put codes in their one form, and refuse others', () => {
    expect([checkCurrency('eur'), checkIsrc('ISRC gb-aye-26-00101'), checkUpc('75678164125')]).toEqual([
      'EUR',
      'GBAYE2600101',
      '075678164125',
    ]);
    expect(() => checkCurrency('ABC')).toThrow('not a currency');
    expect(() => checkIsrc('GBAYE26001')).toThrow('not an ISRC');
    expect(() => checkUpc('7.57E+10')).toThrow('not a UPC');
  });
});

describe('the flat fields', () => {
  const two = offersOf(
    { territories: ['GB'], price: 1, currency: 'EUR', availableFrom: '2026-02-01', availableUntil: '2026-02-28' },
    { territories: ['DE'], price: 2, currency: 'EUR', availableFrom: '2026-01-01' },
  );

  it('are the outer bounds of several offers', () => {
    const bounds = { territories: ['GB', 'DE'], availableFrom: '2026-01-01T00:00:00.000Z', currency: 'EUR' };
    expect(summaryOf(two)).toEqual({ ...OPEN_OFFER, ...bounds });
  });

  it('can be sent back as they were read, and can set a price in one currency', () => {
    expect(revised(two, summaryOf(two))).toBe(two);
    expect(revised(two, { price: 3 }).map(({ price }) => price)).toEqual([3, 3]);
  });

  it('do not undo new offers when they are sent back beside them', () => {
    expect(revised([OPEN_OFFER], { ...OPEN_OFFER, offers: [two[0]] })).toEqual([two[0]]);
    expect(revised([OPEN_OFFER], { ...OPEN_OFFER, offers: [] })).toEqual([]);
    expect(revised([], { ...summaryOf([]), offers: [two[1]] })).toEqual([two[1]]);
    expect(revised([two[0]], { offers: [two[0]], price: 5 })).toEqual([{ ...two[0], price: 5 }]);
  });

  it('say that the sale has ended where there is no offer', () => {
    expect(summaryOf([]).availableUntil).toBe('1970-01-01T00:00:00.000Z');
    expect(revised([], summaryOf([]))).toEqual([]);
  });

  it('never widen several offers, or make one out of none', () => {
    expect(() => revised(two, { availableUntil: '2030-01-01' })).toThrow('has 2 offers');
    expect(() => revised([], { price: 1 })).toThrow('has 0 offers');
    expect(() => revised(offersOf({ currency: 'JPY' }, { currency: 'EUR' }), { price: 1 })).toThrow('has 2 offers');
  });
});

describe('offerFor', () => {
  const offers = offersOf(
    { excludedTerritories: ['US', 'JP'], price: 1 },
    { territories: ['EU'], price: 2 },
    { territories: ['JP'], price: 3, availableFrom: '2027-01-01' },
    { territories: ['US'], price: 4, availableUntil: '2026-05-31' },
  );
  const outcome = (customer, tone = {}) => {
    try {
      return offerFor({ status: 'ready', publication: 'published', offers, ...tone }, customer, NOW).price;
    } catch (error) {
      return error.code;
    }
  };

  it.each([
    [{ country: 'BR' }, 1],
    [{ country: 'DE' }, 2],
    [{ country: 'JP' }, 'not-available'],
    [{ territory: 'US' }, 'not-available'],
    [{ territory: 'DE', country: 'US' }, 'not-available'],
    [{ territory: 'US', country: 'DE' }, 'not-available'],
    [{ requireTerritory: true }, 'territory-required'],
    [{ requireTerritory: true, territory: 'BR' }, 1],
  ])('gives %j %s', (customer, expected) => expect(outcome(customer)).toBe(expected));

  it('refuses what is unpublished, rejected or without an offer', () => {
    const tones = [{ publication: 'draft' }, { publication: 'withdrawn' }, { status: 'rejected' }, { offers: [] }];
    const codes = ['not-published', 'not-published', 'tone-rejected', 'not-available'];
    expect(tones.map((tone) => outcome({}, tone))).toEqual(codes);
  });

  it('understands territories that were stored before they were checked', () => {
    const stored = { offers: [{ ...OPEN_OFFER, territories: ['UK', 'EU', 'NARNIA'], price: 5 }] };
    expect(['GB', 'FR', 'US'].map((country) => outcome({ country }, stored))).toEqual([5, 5, 'not-in-territory']);
  });
});
