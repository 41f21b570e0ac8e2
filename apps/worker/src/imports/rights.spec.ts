import { utils, write } from '@e965/xlsx';
import { describe, expect, it } from '@jest/globals';
import { zipOf } from '../../../../libs/archives/src/testing/zip.js';
import { planOf } from './testing/plan.js';

const TONES = { 'a.mid': 'a', 'b.mid': 'b' };
const planned = (manifest, options = {}, name = 'manifest.csv', others = {}) =>
  planOf(zipOf({ ...TONES, [name]: manifest, ...others }), options);
const rowsOf = async (...args) => (await planned(...args)).items.filter((item) => item.row && !item.skipped);
const cell = async (header, value, options = {}) => (await rowsOf(`file,${header}\na.mid,${value}`, options))[0];
const MARCH = '2027-03-01T00:00:00.000Z';

function workbook(sheets) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  return write(book, { type: 'buffer', bookType: 'xlsx' });
}

describe('rights in a row', () => {
  it.each([
    ['Territories', 'UK', { territories: ['GB'] }],
    ['Territories', 'EU', { territories: expect.arrayContaining(['DE', 'MT']) }],
    ['Territories', 'None', { offers: [] }],
    ['Territories', '"Worldwide excluding US, CA"', { territories: [], excludedTerritories: ['US', 'CA'] }],
    ['Territories', 'WW;-US', { territories: [], excludedTerritories: ['US'] }],
    ['Territories', 'WW-US', { territories: [], excludedTerritories: ['US'] }],
    ['Territories', 'World (ex. Japan)', { territories: [], excludedTerritories: ['JP'] }],
    ['Territories', 'Guinea-Bissau', { territories: ['GW'] }],
    ['Territories (excluded)', 'US', { territories: undefined, excludedTerritories: ['US'] }],
    ['Excluded Territories', 'Worldwide', { offers: [] }],
    ['Release Date,Embargo Date', '1999-05-01,2027-03-01', { availableFrom: MARCH }],
    ['Embargo Date,Start', '1999-05-01,2027-03-01', { availableFrom: MARCH }],
    ['Sales End Date', 'Perpetuity', { availableUntil: null }],
    ['Takedown Date,End', '2027-03-01,2030-01-01', { availableUntil: '2027-03-01T23:59:59.999Z' }],
    [
      'UPC,Explicit,Track Version',
      '12345678905,Y,Intro',
      { upc: '012345678905', explicit: true, versionTitle: 'Intro' },
    ],
  ])('%s: %s', async (header, value, fields) => {
    const row = await cell(header, value);
    expect([row.problem, row.doubts]).toEqual([undefined, undefined]);
    for (const [name, expected] of Object.entries(fields)) expect(row.fields[name]).toEqual(expected);
  });

  it.each([
    ['start', 'TBC'],
    ['start', '未定'],
    ['Embargo', 'yes'],
    ['territory', 'XX'],
    ['currency', 'XYZ'],
    ['isrc', '12'],
  ])('rejects %s: %s', async (header, value) => {
    expect((await cell(header, value)).problem.code).toBe('import-invalid-value');
  });

  it.each([
    ['Action', 'Takedown', 'takedown'],
    ['Action', 'Insert', 'deliver'],
    ['Status', 'Live', undefined],
    ['Takedown', 'Y', 'takedown'],
    ['Takedown', 'N', undefined],
    ['Action,start', 'Delete,TBC', 'takedown'],
  ])('reads the action %s: %s', async (header, value, action) => {
    const row = await cell(header, value);
    expect([row.action, row.problem, row.doubts]).toEqual([action, undefined, undefined]);
  });
});

describe('what looks like a right', () => {
  it.each([
    ['Holdback', '90 days'],
    ['Territory Restrictions', 'no airlines'],
    ['Territories (not cleared)', 'US'],
    ['Cleared for ringtone', ''],
    ['Rights', 'Streaming only'],
    ['licenseWindow', 'Q3'],
    ['Action', 'Park'],
    ['配信制限', 'あり'],
  ])('%s is a doubt, which names its option', async (header, value) => {
    const [{ message }] = (await cell(header, value)).doubts;
    expect(message).toContain(`columns=${header}=`);
    expect((await cell(header, value, { columns: `${header}=custom` })).doubts).toBeUndefined();
  });

  it.each([
    'Original Release Date',
    'Wholesale Price',
    'P Line',
    'Rights Holder',
    'Country of Origin',
    'Preview Start',
    'Mood',
  ])('%s is none', async (header) => expect((await cell(header, 'x')).doubts).toBeUndefined());

  it('is a second column of territories, a sentence around the table, or a table that was not read', async () => {
    const terms = async (...args) => (await rowsOf(...args))[0].doubts.map(({ term }) => term);
    expect(await terms('file,territories,country\na.mid,WW,GB')).toEqual(['country']);
    expect(await terms('Embargoed until the tour\nfile,title\na.mid,A')).toEqual(['Embargoed until the tour']);
    expect(await terms('file,sku\na.mid,1', {}, undefined, { 'deals.csv': 'sku,territory\n1,GB' })).toEqual([
      'manifest',
    ]);
    expect(await terms('file,title\na.mid,A\nFor the UK only')).toEqual(['For the UK only']);
    const byTitle = [['title', 'territory'], ['B', 'WW'], ['A', 'GB']]; // prettier-ignore
    expect(await terms(workbook({ Tracks: [['file'], ['a.mid']], Deals: byTitle }))).toEqual(['Rights on sheet Deals']);
    const json = JSON.stringify([{ file: 'a.mid', restrictions: { territories: ['US'] } }]);
    expect(await terms(json, {}, 'manifest.json')).toEqual(['restrictions.territories']);
  });
});

describe('values for the whole delivery', () => {
  const TRACKS = [['file', 'sku', 'country'], ['a.mid', '1', ''], ['b.mid', '2', 'DE']]; // prettier-ignore
  const TABLE = TRACKS.join('\n');
  const tracks = [{ file: 'a.mid', sku: '1' }, { file: 'b.mid', sku: '2', country: 'DE' }]; // prettier-ignore
  const XML = '<t file="a.mid" sku="1"/><t file="b.mid" sku="2" country="DE"/>';
  it.each([
    ['JSON', JSON.stringify({ id: 9, title: 'x', label: 'Acme', territories: ['GB'], start: '2027-03-01', tracks })],
    [
      'nested JSON',
      JSON.stringify({ label: 'Acme', groups: [{ terms: { territory: 'GB', from: '2027-03-01' }, tracks }] }),
    ],
    ['XML', `<d label="Acme"><territory>GB</territory><start>2027-03-01</start><tones>${XML}</tones></d>`],
    ['pairs above a header', `Label:,Acme\nTerritory: GB\nStart,2027-03-01\n${TABLE}`],
    ['a table above a header', `Label,Territory,Start\nAcme,GB,2027-03-01\n\n${TABLE}`],
    ['a cover sheet', workbook({ Cover: [['Label', 'Acme'], ['Territory', 'GB'], ['Start', '2027-03-01']], TRACKS })], // prettier-ignore
  ])('are inherited from %s', async (_, manifest) => {
    const rows = await rowsOf(manifest);
    expect(
      rows.map(({ sku, doubts, fields: f }) => [sku, doubts, f.title, f.label, f.territories, f.availableFrom]),
    ).toEqual([
      ['1', undefined, undefined, 'Acme', ['GB'], MARCH],
      ['2', undefined, undefined, 'Acme', ['DE'], MARCH],
    ]);
  });
});

describe('rows about one tone', () => {
  const OFFERS = [
    { territories: ['GB'], price: 1.5, currency: 'GBP' },
    { territories: ['DE'], price: 2, currency: 'EUR' },
  ];
  const RIGHTS = [['sku', 'territory', 'price'], ['1', 'GB', '1.50 GBP'], ['1', 'DE', '2 EUR']]; // prettier-ignore
  it.each([
    ['a row each', 'sku,file,territory,price\n1,a.mid,GB,1.50 GBP\n1,a.mid,DE,2 EUR'],
    ['rows that name the file once', 'sku,file,territory,price\n1,a.mid,GB,1.50 GBP\n1,,DE,2 EUR'],
    ['a list in JSON', JSON.stringify([{ sku: '1', file: 'a.mid', offers: OFFERS }])],
    ['a sheet of their own', workbook({ Tracks: [['sku', 'file'], ['1', 'a.mid']], RIGHTS })], // prettier-ignore
  ])('give its offers as %s', async (_, manifest) => {
    expect(await rowsOf(manifest)).toMatchObject([{ sku: '1', path: 'a.mid', fields: { offers: OFFERS } }]);
  });

  it("keep a country's later date, or its takedown, from being outdone by the world's", async () => {
    const manifest = 'sku,file,territory,start,action\n1,a.mid,WW,,\n1,a.mid,DE,2027-03-01,\n1,a.mid,US,,Takedown';
    const [{ fields, action }] = await rowsOf(manifest);
    expect(action).toBeUndefined();
    expect(fields.offers).toMatchObject([
      { excludedTerritories: ['DE', 'US'] },
      { territories: ['DE'], availableFrom: MARCH },
    ]);
  });

  it('fall together', async () => {
    const rows = await rowsOf('sku,file,territory,start\n1,a.mid,WW,\n1,a.mid,DE,TBC');
    expect(rows.map(({ problem }) => problem.code)).toEqual(['import-related-row', 'import-invalid-value']);
  });
});

describe('the key', () => {
  it.each([
    ['Catalog Number,ISRC', 'C1,GBAYE2600001', 'C1,GBAYE2600002', ['GBAYE2600001', 'GBAYE2600002']],
    ['Catalog Number,ISRC', 'C1,GBAYE2600001', 'C2,GBAYE2600001', ['C1', 'C2']],
    ['Product Code,Track ID', 'P,7', 'P,8', ['7', '8']],
    ['ISRC', 'GBAYE2600001', 'GBAYE2600001', [undefined, undefined]],
  ])('among %s is a column that is unique', async (header, first, second, skus) => {
    const rows = await rowsOf(`file,${header}\na.mid,${first}\nb.mid,${second}`);
    expect(rows.map(({ sku, problem }) => problem ?? sku)).toEqual(skus);
  });
});

describe('a file that no row names', () => {
  it.each(['secret.midi', 'secert.mid', 'Se cret.mid'])('is suggested for the row that names %s', async (name) => {
    const [row, file, other] = (
      await planOf(zipOf({ 'secret.mid': 's', 'z.mid': 'z', 'm.csv': `file,sku\n${name},1` }))
    ).items;
    expect(row.problem.message).toContain('did you mean "secret.mid"?');
    expect([file.unnamed, file.notes.at(-1)]).toEqual([true, expect.stringContaining('row 2 of m.csv')]);
    expect(other.notes).toHaveLength(1);
  });

  it('is not taken for the tone of a sku because it is a picture named like it', async () => {
    const plan = await planOf(zipOf({ '1.jpg': 'x', '2.jpg': 'x', '2.mid': 'm', 'm.csv': 'sku,price\n1,1\n2,1' }));
    expect(plan.items.slice(0, 2).map(({ path, problem }) => problem ?? path)).toEqual([undefined, '2.mid']);
  });
});
