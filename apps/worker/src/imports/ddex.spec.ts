import { describe, expect, it } from '@jest/globals';
import { zipOf } from '../../../../libs/archives/src/testing/zip.js';
import { COVER, newRelease, purge, tag } from './testing/ddex.js';
import { planOf } from './testing/plan.js';

const ISRC = 'GBAYE2600101';
const BELLS = { isrc: ISRC, files: [{ name: 'a.mid' }] };
const planned = (message, files = {}, options = {}) =>
  planOf(zipOf({ 'a.mid': 'a', ...files, 'm.xml': newRelease({ recordings: [BELLS], ...message }) }), options);
const rowOf = async (...args) => (await planned(...args)).items[0];
const brief = ({ fields }) =>
  fields.offers.map((offer) =>
    [
      [offer.territories.join('+') || 'world', ...offer.excludedTerritories].join('-'),
      `${offer.availableFrom.slice(0, 10)}..${offer.availableUntil?.slice(0, 10) ?? ''}`,
    ].join(' '),
  );

describe('a DDEX message', () => {
  it.each(['37', '382', '41', '43'])('of ERN %s describes its recording', async (version) => {
    const price = tag('PriceInformation', tag('SuggestedRetailPrice CurrencyCode="GBP"', '1.50'));
    const deals = [{ territories: ['GB'], start: '2027-06-01', more: price }];
    const { items } = await planned({ version, deals, cover: { name: 'c.png' } }, { 'c.png': COVER });
    expect(items).toMatchObject([
      { sku: ISRC, path: 'a.mid', action: 'deliver', artwork: { file: { path: 'c.png' } }, doubts: [] },
      { path: 'c.png', skipped: `Artwork of ${ISRC}` },
    ]);
    expect(items[0].fields).toMatchObject({
      ...{ title: 'Bells', versionTitle: 'Chorus', artist: 'Anna', composer: 'Bob', isrc: ISRC, explicit: true },
      ...{ label: 'Acme', album: 'Towers', upc: '012345678905', genre: 'Pop' },
      offers: [{ territories: ['GB'], availableFrom: '2027-06-01T00:00:00.000Z', price: 1.5, currency: 'GBP' }],
    });
  });

  const takedown = (territories, start) => ({ territories, start, use: '', more: tag('TakeDown', 'true') });
  it.each([
    ['joins countries', [{ territories: ['GB'] }, { territories: ['DE'] }], ['DE+GB 2020-01-01..']],
    ['leaves out streams', [{ use: 'OnDemandStream' }, { territories: ['JP'] }], ['JP 2020-01-01..']],
    [
      'leaves out pre-orders',
      [{ more: tag('IsPreOrderDeal', 'true') }, { start: '2027-01-01' }],
      ['world 2027-01-01..'],
    ],
    ['excludes', [{ territories: [], more: tag('ExcludedTerritoryCode', 'US') }], ['world-US 2020-01-01..']],
    ['takes a year at its word', [{ start: '2027', end: '2029-03' }], ['world 2027-12-31..2029-03-01']],
    ['takes one country down', [{}, takedown(['DE'])], ['world-DE 2020-01-01..']],
    [
      'takes down later',
      [{ territories: ['DE'] }, takedown(['Worldwide'], '2099-01-01')],
      ['DE 2020-01-01..2098-12-31'],
    ],
  ])('%s', async (_, deals, offers) => {
    expect(brief(await rowOf({ version: '382', deals }))).toEqual(offers);
  });

  it.each([
    ['no deal', []],
    ['an ended one', [{ end: '2021-01-01' }]],
    ['TakeDown', [{}, takedown(['Worldwide'])]],
    ['streaming only', [{ use: 'OnDemandStream' }]],
  ])('with %s is a takedown', async (_, deals) => {
    expect((await rowOf({ deals })).action).toBe('takedown');
  });

  it('names the option that lets another use sell', async () => {
    const deals = [{ use: 'AsPerContract' }];
    expect((await planned({ deals })).manifests[0].notes.join()).toContain('uses=AsPerContract');
    expect((await rowOf({ deals }, {}, { uses: 'AsPerContract' })).action).toBe('deliver');
  });

  it("sells a single by its release's deal, unless its track is taken down", async () => {
    const single = (deals) =>
      rowOf({ version: '382', recordings: [{ ...BELLS, deals }], deals: [{ territories: ['GB'] }] });
    expect(brief(await single([{ use: 'OnDemandStream' }]))).toEqual(['GB 2020-01-01..']);
    expect(brief(await single([takedown(['Worldwide'])]))).toEqual([]);
  });

  it("does not sell a track by its album's deal where tracks have their own", async () => {
    const recordings = [{ ...BELLS, deals: [{ territories: ['GB'] }] }, { isrc: 'GBAYE2600102' }];
    expect((await planned({ recordings })).items.map(brief)).toEqual([['GB 2020-01-01..'], []]);
  });

  it.each([
    ['NumberOfUsages', tag('NumberOfUsages', '3')],
    ['ExcludedDistributionChannel', tag('ExcludedDistributionChannel', tag('PartyId', 'X'))],
    ['ExcludedTerritoryCode', tag('ExcludedTerritoryCode', 'Atlantis')],
  ])('doubts %s until it is told not to', async (term, more) => {
    const deals = [{ more }];
    expect((await rowOf({ deals })).doubts).toEqual([
      { term, message: expect.stringContaining(`columns=${term}=ignore`) },
    ]);
    expect((await rowOf({ deals }, {}, { columns: `${term}=ignore` })).doubts).toEqual([]);
  });

  it('makes one tone of a recording, from the best file that has come', async () => {
    const files = [
      { name: 'clip.wav', more: tag('IsPreview', 'true') },
      { name: 'a.mp3' },
      { name: 'low.wav', more: tag('SamplingRate', '22050') },
      { name: 'high.wav', more: tag('SamplingRate', '44.1') },
      { name: 'unsent.wav', more: tag('SamplingRate', '96') },
    ];
    const sent = Object.fromEntries(files.slice(0, 4).map(({ name }) => [name, name]));
    const { items } = await planned({ recordings: [{ isrc: ISRC, files }] }, sent);
    expect(items.filter((item) => !item.skipped).map((item) => item.path)).toEqual(['high.wav', 'a.mid']);
  });

  it('notes a malformed hash sum, and rejects a cover with a wrong one', async () => {
    const recordings = [{ isrc: ISRC, files: [{ name: 'a.mid', md5: '5'.repeat(33) }] }];
    const { items } = await planned({ recordings, cover: { name: 'c.png', md5: '0'.repeat(32) } }, { 'c.png': COVER });
    expect(items).toMatchObject([
      {
        hash: undefined,
        artwork: undefined,
        problem: undefined,
        notes: [expect.stringContaining('malformed'), expect.anything()],
      },
      { problem: { code: 'import-wrong-hash' } },
    ]);
  });

  it('gives way to a newer one in the same archive, and lends it its file', async () => {
    const update = newRelease({ sentAt: '2026-02-01', recordings: [{ isrc: ISRC, title: 'Newer' }] });
    expect((await planned({}, { '0.xml': update })).items).toMatchObject([
      { path: 'a.mid', fields: { title: 'Newer' } },
      { skipped: expect.stringContaining('0.xml is newer') },
    ]);
  });

  it('that purges names its release', async () => {
    expect((await planOf(zipOf({ 'p.xml': purge('2026-03-01') }))).messages).toMatchObject([
      { message: { purge: true, ids: ['ICPN:12345678905'], sentAt: '2026-03-01T00:00:00.000Z' } },
    ]);
  });

  it('of another kind or version is refused by name', async () => {
    const report = '<dsr:SalesReportToRecordCompanyMessage xmlns:dsr="http://ddex.net/xml/dsr/43"/>';
    await expect(planOf(zipOf({ 'a.mid': 'a', 'r.xml': report }))).rejects.toThrow(
      /DDEX SalesReportToRecordCompanyMessage/,
    );
    await expect(planned({ version: '341' })).rejects.toThrow(/ERN 3\.4\.1/);
    expect((await planned({}, { 'manifest.xml': report })).items).toMatchObject([
      { sku: ISRC },
      { path: 'manifest.xml', problem: { code: 'import-ddex-unsupported' } },
    ]);
  });
});
