import { describe, expect, it } from '@jest/globals';
import { zipOf } from '../../../../libs/archives/src/testing/zip.js';
import { newRelease } from './testing/ddex.js';
import { planOf } from './testing/plan.js';

const itemsOf = async (files, options = {}) => (await planOf(zipOf({ 'a.mid': 'a', ...files }), options)).items;
const rowOf = async (manifest, options) => (await itemsOf({ 'manifest.csv': manifest }, options))[0];
const cell = (header, value, options) => rowOf(`file,${header}\na.mid,${value}`, options);
const termsOf = ({ doubts = [] }) => doubts.map(({ term }) => term);

describe('a right under a header that says nothing', () => {
  it.each([
    ['Missä', 'FI;SE'],
    ['Where', 'Germany'],
    ['Milloin', '15.03.2099'],
    ['Original Release', '2099-03-15'],
    ['Notes', 'Do not release before March'],
    ['Notes', 'UK only'],
    ['US', 'N'],
    ['Price GB', '1.00'],
    ['Dostępne od', '2020-01-01'],
  ])('%s: %s is a doubt', async (header, value) => {
    expect(termsOf(await cell(header, value))).toEqual([header]);
    expect(termsOf(await cell(header, value, { columns: `${header}=custom` }))).toEqual([]);
  });

  it.each([
    ['Country of Origin', 'US'],
    ['Nationality', 'Germany'],
    ['Tonart', 'Am'],
    ['Section', 'World'],
    ['Loop', 'NO'],
    ['Added', '2020-03-15'],
    ['Plays', '73050'],
    ['Notes', 'Drums only; not too loud'],
    ['HD', 'Y'],
  ])('%s: %s is none', async (header, value) => expect(termsOf(await cell(header, value))).toEqual([]));

  it('is a day of release that has not come, unless the sale has a start of its own', async () => {
    const headers = 'Sales Start Date,Release Date,Original Release Date';
    expect(termsOf(await cell(headers, '2098-01-01,2099-01-01,2099-01-01'))).toEqual([]);
    expect(termsOf(await cell(headers, ',2099-01-01,1999-01-01'))).toEqual(['Release Date']);
  });

  it.each([
    ['서비스 지역,서비스 시작일,서비스 종료일'],
    ['授权地区,授权开始日期,授权截止日期'],
    ['Территория,Дата начала,Дата окончания'],
    ['Territoire,Date de mise en vente,Date de retrait'],
    ['Markets,Street Date,Sale End'],
  ])('is read from %s', async (headers) => {
    expect(await cell(headers, 'KR,2027-03-01,2028-01-01')).toMatchObject({
      doubts: undefined,
      fields: {
        territories: ['KR'],
        availableFrom: '2027-03-01T00:00:00.000Z',
        availableUntil: '2028-01-01T23:59:59.999Z',
      },
    });
  });
});

describe('rights inside JSON and XML', () => {
  it('are read from a record called rights', async () => {
    const rights = { territories: { include: ['WW'], exclude: ['US'] }, start: '2027-03-01' };
    expect(await rowOf(JSON.stringify({ rights, tracks: [{ file: 'a.mid' }] }))).toMatchObject({
      doubts: undefined,
      fields: { territories: [], excludedTerritories: ['US'], availableFrom: '2027-03-01T00:00:00.000Z' },
    });
  });

  const [GB, DE] = [{ start: '2027-03-01' }, { price: '2 EUR' }];
  it.each([
    ['territories', { GB, DE }],
    ['territories', [{ code: 'GB', ...GB }, { code: 'DE', ...DE }]], // prettier-ignore
    ['rights', [{ country: 'GB', ...GB }, { country: 'DE', ...DE }]], // prettier-ignore
  ])('are offers in %s: %j', async (member, value) => {
    const { doubts, fields } = await rowOf(JSON.stringify([{ file: 'a.mid', [member]: value }]));
    expect(doubts).toBeUndefined();
    expect(fields.offers).toMatchObject([
      { territories: ['GB'], availableFrom: '2027-03-01T00:00:00.000Z' },
      { territories: ['DE'], price: 2 },
    ]);
  });

  const products = '<products><p><territory>GB</territory></p><p><territory>US</territory></p></products>';
  it.each([
    ['products.p', `<album>${products}<tracks><t file="a.mid"/></tracks></album>`],
    ['products.p', `<album><t file="a.mid">${products}</t></album>`],
    ['shops.GB.start', JSON.stringify([{ file: 'a.mid', shops: { GB } }])],
    ['territory.exclude', '<t file="a.mid"><territory>EU</territory><territory exclude="true">FR</territory></t>'],
  ])('are a doubt in %s', async (term, manifest) => expect(termsOf(await rowOf(manifest))).toEqual([term]));
});

describe('a delivery', () => {
  it('has a rest of the world only beside other countries', async () => {
    const row = await rowOf('sku,file,territory\n1,a.mid,US\n1,a.mid,Rest of World');
    expect(row).toMatchObject({ doubts: undefined, fields: { offers: [{}, { excludedTerritories: ['US'] }] } });
    expect(termsOf(await cell('territory', 'ROW'))).toEqual(['Rest of World']);
  });

  it('may name a tone once for several rows, and countries as people do', async () => {
    const row = await rowOf('sku,file,territory,action\n1,a.mid,All but Japan,\n,,United States (US),Takedown');
    expect(row.fields.offers).toMatchObject([{ territories: [], excludedTerritories: ['JP', 'US'] }]);
  });

  it('may take tones down by the name of a list', async () => {
    expect((await itemsOf({ 'Takedowns.csv': 'sku\n7' }))[0]).toMatchObject({ sku: '7', action: 'takedown' });
    expect(termsOf((await itemsOf({ 'removals-may.csv': 'sku\n7' }))[0])).toEqual(['removals-may']);
  });

  it('sells nothing if its manifest is in a form that is not read', async () => {
    expect(await itemsOf({ 'manifest.yaml': 'embargo: 2099-01-01' })).toMatchObject([
      { source: 'manifest.yaml', problem: { code: 'import-manifest-unreadable' } },
      { path: 'a.mid', unnamed: true },
      { path: 'manifest.yaml' },
    ]);
  });

  it('by DDEX may end its batch, and list countries that are no more', async () => {
    const recordings = [{ isrc: 'GBAYE2600101', files: [{ name: 'a.mid' }] }];
    const items = await itemsOf({
      'm.xml': newRelease({ recordings, deals: [{ territories: ['GB', 'AN', 'ES-CE'] }] }),
      'BatchComplete_1.xml': '<ManifestMessage xmlns="http://ddex.net/xml/2011/echo/12"/>',
    });
    expect(items).toMatchObject([
      { doubts: [], fields: { offers: [{ territories: ['GB'] }] } },
      { path: 'BatchComplete_1.xml', skipped: expect.any(String) },
    ]);
  });
});
