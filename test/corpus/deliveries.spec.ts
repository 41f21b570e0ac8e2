import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { COVER } from '../../apps/worker/src/imports/testing/ddex.js';
import { walkCatalog } from '../support/catalog-walk.js';
import { CORPUS_DIR } from '../support/corpus.js';
import { deliver, newTenant, shortTone, tonesOf } from '../support/imports.js';
import { startStack } from '../support/stack.js';

const DELIVERIES = join(CORPUS_DIR, '../inputs/deliveries');
const MESSAGES = join(CORPUS_DIR, '../ddex');
const day = (date) => `${date}T00:00:00.000Z`;

let stack;
beforeAll(async () => {
  stack = await startStack({ env: { CARILLON_OBJECT_GRACE_SECONDS: '1' } });
});
afterAll(() => stack?.stop());

function filesIn(folder) {
  const root = join(DELIVERIES, folder);
  const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(paths.map((path) => [relative(root, path), readFileSync(path)]));
}

async function imported(files, client) {
  client ??= await newTenant(stack);
  const done = await deliver(client, files);
  const onSale = Object.keys(await tonesOf(client, '?available=true'));
  return { ...done, client, onSale, tones: await tonesOf(client) };
}

const FOLDERS = {
  'bad-update': async () => {
    const first = await imported(filesIn('bad-update/first'));
    const { url } = await first.client.json(`/v1/tones/${first.tones.LIVE1.id}/links`, {
      json: { target: 'original' },
    });
    const { counts, tones } = await imported(filesIn('bad-update/second'), first.client);
    expect([counts.rejected, tones]).toEqual([1, first.tones]);
    expect(await stack.bytes(url, { key: null })).toEqual(filesIn('bad-update/first')['bells.mid']);
  },
  'typo-goes-live': async (files) => {
    const { tones, report, onSale } = await imported(files);
    expect([tones['secret.mid'].publication, onSale]).toEqual(['draft', []]);
    expect(report[0]).toMatchObject({ outcome: 'rejected', message: expect.stringContaining('"secret.mid"') });
  },
  'header-only': async (files) => {
    const { report, onSale } = await imported(files);
    expect([report[0].code, onSale]).toEqual(['import-manifest-empty', []]);
  },
  'delivery-level-json': async (files) => {
    const inherited = {
      label: 'Acme',
      territories: ['GB'],
      availableFrom: day('2027-06-01'),
      publication: 'published',
    };
    expect((await imported(files)).tones).toMatchObject({ 1: inherited, 2: inherited });
  },
  'rights-columns': async (files) => {
    const { tones } = await imported(files);
    expect(tones).toMatchObject({
      R1: { publication: 'published', territories: [], excludedTerritories: ['US'], availableFrom: day('2027-03-01') },
      R2: { offers: [] },
      R3: { publication: 'withdrawn' },
    });
    expect(tones.R3.territories).toHaveLength(27);
  },
  'label-sheet': async (files) => {
    const { tones } = await imported(files);
    expect(Object.keys(tones).sort()).toEqual(['GBAYE2600001', 'GBAYE2600002', 'GBAYE2600003']);
    const common = { availableFrom: day('2027-03-01'), availableUntil: null, price: 1.5, currency: 'GBP' };
    for (const tone of Object.values(tones)) expect(tone).toMatchObject({ ...common, publication: 'published' });
    const release = { album: 'The Album', upc: '012345678905' };
    expect(tones.GBAYE2600001).toMatchObject({ ...release, title: 'Bells', artist: 'Anna', versionTitle: 'Chorus' });
  },
  'territory-rows': async (files) => {
    const { tones, report } = await imported(files);
    expect(Object.keys(tones)).toEqual(['1']);
    expect(tones[1].offers).toMatchObject([
      { territories: ['GB'], price: 1.5, currency: 'GBP', availableFrom: day('2026-01-01') },
      { territories: ['DE'], price: 1.99, currency: 'EUR', availableFrom: day('2027-02-01') },
    ]);
    expect(report[2]).toMatchObject({ outcome: 'rejected', message: expect.stringContaining('TBC') });
  },
  ddex: async (files) => {
    expect(Object.values((await imported(files)).tones)).toMatchObject([
      {
        ...{ title: 'Embargoed Single', artist: 'Big Star', isrc: 'GBAYE2600101', artwork: { bytes: 225 } },
        ...{ territories: ['GB'], availableFrom: day('2027-06-01'), publication: 'published' },
      },
    ]);
  },
  'korean-manifest': async (files) => {
    expect((await imported(files)).tones.K1.title).toBe('초록 연이 집으로 돌아온다');
  },
};

describe("labels' deliveries", () => {
  it('all have a stated result', () => expect(readdirSync(DELIVERIES).sort()).toEqual(Object.keys(FOLDERS).sort()));
  it.concurrent.each(Object.keys(FOLDERS))('%s gives it', (folder) => FOLDERS[folder](filesIn(folder)));
});

const textOf = (message) => readFileSync(join(MESSAGES, message), 'utf8');

/** A message with a stand-in under each file name that it gives. */
function withStandIns(xml) {
  const names = [...xml.matchAll(/<(?:URI|FileName)>([^<]+)/g)].map(([, name]) => name);
  const standIn = (name) => (/\.jpe?g$/.test(name) ? COVER : shortTone(1));
  return { 'message.xml': xml, ...Object.fromEntries(names.map((name) => [name, standIn(name)])) };
}

/** The album's hash sums are made up, so those of the stand-ins take their place. */
function album382() {
  const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
  const xml = textOf('ern382-album.xml').replace(/(\.(flac|jpg)<[^]*?<HashSum>)[\dA-F]{32}/g, (_, before, kind) => {
    return before + md5(kind === 'jpg' ? COVER : shortTone(1));
  });
  return withStandIns(xml);
}

const PUBLISHED = {
  'ern43-ringtone.xml': async (files) => {
    const { tones, onSale, report } = await imported(files);
    expect([Object.keys(tones), onSale]).toEqual([['USWB11700001'], ['USWB11700001']]);
    expect(tones.USWB11700001).toMatchObject({
      ...{ title: 'Middle of a Memory', artist: 'Cole Swindell', genre: 'Country', artwork: { bytes: COVER.length } },
      ...{ label: expect.stringContaining('Warner'), availableFrom: day('2017-01-09') },
    });
    expect(tones.USWB11700001.offers.map(({ territories }) => territories.length)).toEqual([46]);
    expect(report[0].note).toContain('malformed');
  },
  'ern43-album.xml': async (files) => {
    const { tones, onSale, client } = await imported(files);
    expect(onSale).toHaveLength(21);
    expect(tones.JPTO09404900).toMatchObject({
      ...{ title: 'Yume no Lullaby', artist: 'Saeko Shu', label: 'EMI MUSIC JAPAN INC.', territories: ['JP'] },
      custom: { 'Title (ja-Jpan)': '夢のララバイ' },
    });
    expect(Object.keys(await tonesOf(client, `?q=${encodeURIComponent('夢のララバイ')}`))).toContain('JPTO09404900');
  },
  'ern382-album.xml': async (files) => {
    expect((await imported(files)).report.map(({ code }) => code)).toEqual(Array(10).fill('import-wrong-hash'));
    const { tones, onSale } = await imported(album382());
    expect(onSale).toHaveLength(9);
    expect(tones.BE0000000001).toMatchObject({
      ...{ title: 'Track Title 1', composer: 'Composer 1', label: 'Label 1', album: 'Album Title', explicit: false },
      ...{ upc: '1199119911991', territories: [], availableFrom: day('2017-01-01'), artwork: { bytes: COVER.length } },
    });
  },
  'ern382-no-deals.xml': async (files) => {
    const { tones, onSale } = await imported(files);
    expect([Object.keys(tones).length, onSale]).toEqual([6, []]);
  },
  'ern382-purge.xml': async (files) => {
    const album = album382();
    album['message.xml'] = album['message.xml'].replace('>1199119911991<', '>7665431654967<');
    const { client, onSale } = await imported(album);
    expect(onSale).toHaveLength(9);
    expect(await imported(files, client)).toMatchObject({ status: 'done', onSale: [], counts: { withdrawn: 9 } });
  },
};

describe('published DDEX messages', () => {
  const messages = readdirSync(MESSAGES).filter((name) => name.endsWith('.xml'));
  it.concurrent.each(messages)('%s gives its stated result', (name) => PUBLISHED[name](withStandIns(textOf(name))));
});

describe('longer walks against the model of the catalog', () => {
  const seeds = (process.env.MODEL_SEEDS ?? '2,3,4').split(',').map(Number);
  it.concurrent.each(seeds)(
    'lose nothing and leak nothing, from seed %i',
    (seed) => walkCatalog(stack, seed, 40),
    600_000,
  );
});
