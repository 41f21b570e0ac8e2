import { beforeAll, describe, expect, it } from '@jest/globals';
import { allOf, importZip, newTenant, refusal, shortTone, zipOf } from '../../support/imports.js';
import { sharedStack } from '../../support/shared-stack.js';
import { Client } from '../../support/stack.js';
import { addTone, formOf } from '../../support/tones.js';

const LEAN = { targets: ['smf'], previews: [] };
const PHONE = { accept: 'audio/midi' };
const OFFERS = {
  world: [{}],
  eu: [{ territories: ['EU'], excludedTerritories: ['FR'] }],
  notUs: [{ excludedTerritories: ['USA'] }],
  staggered: [
    { territories: ['UK'], price: 1.5, currency: 'GBP' },
    { territories: ['JP'], availableFrom: '2999-01-01', price: 200, currency: 'JPY' },
  ],
  between: [{ availableUntil: '2001-01-01' }, { availableFrom: '2999-01-01' }],
  nowhere: [],
};

const stack = sharedStack({ CARILLON_TRUSTED_PROXIES: '127.0.0.1', CARILLON_COUNTRY_HEADER: 'X-Country' });
let client: Client;
const tones = {};

beforeAll(async () => {
  client = await newTenant(stack, LEAN);
  const details = { label: 'Acme Records', album: 'Night Bells', upc: '5012345678900', versionTitle: 'Radio Edit' };
  const all = {
    ...Object.fromEntries(Object.entries(OFFERS).map(([sku, offers]) => [sku, { offers }])),
    draft: { publication: 'draft', explicit: true, isrc: 'gb-aye-26-00101', ...details },
  };
  for (const [sku, fields] of Object.entries(all)) {
    tones[sku] = await addTone(client, shortTone(sku.length), { metadata: { sku, ...fields } });
  }
  tones.junk = await addTone(client, Buffer.from('No tone.'), { metadata: { sku: 'junk' } });
});

const path = ({ id }, rest = '') => `/v1/tones/${id}${rest}`;
const edit = (tone, json) => client.fetch(path(tone), { method: 'PATCH', json });
const skus = async (query, by = client) =>
  (await allOf(by, `/v1/tones?sort=createdAt&${query}`)).map(({ sku }) => sku).join(' ');

/** Every kind of URL that needs no key. The last is that of an OMA object, which is handed out with its descriptor. */
async function linksTo(tone, territory?: string, country?: string) {
  const { url } = await client.json(path(tone, '/links'), { json: { target: 'smf', territory } });
  const handset = await client.json(path(tone, '/handset-links'), { json: { territory } });
  const descriptor = await fetch(handset.descriptorUrl, {
    headers: { ...PHONE, ...(country && { 'x-country': country }) },
  });
  return [url, handset.url, handset.descriptorUrl, /<objectURI>(.*?)</.exec(await descriptor.text())[1]];
}

/** The one answer that all of them give. */
async function answerOf(urls: string[], country?: string) {
  const answers = urls.map(async (url) => {
    const response = await fetch(url, { headers: { ...PHONE, ...(country && { 'x-country': country }) } });
    const body = await response.text();
    return response.ok ? 'served' : `${response.status} ${JSON.parse(body).code}`;
  });
  return [...new Set(await Promise.all(answers))].join();
}

describe('publication', () => {
  it('holds for every link, old or new, and not for a key', async () => {
    const links = await linksTo(tones.world);
    for (const publication of ['draft', 'withdrawn', 'published']) {
      await edit(tones.world, { publication });
      expect(await answerOf(links)).toBe(publication === 'published' ? 'served' : '403 not-published');
      expect((await client.fetch(path(tones.world, '/files/smf'))).status).toBe(200);
    }
    const { url } = await client.json(path(tones.draft, '/links'), { json: { target: 'original' } });
    expect(await answerOf([url])).toBe('403 not-published');
  });

  it('starts as a draft, by upload or import, where the tenant requires review', async () => {
    const careful = await newTenant(stack, { ...LEAN, requireReview: true });
    const tone = await addTone(careful, shortTone(1), { metadata: { sku: 'a', publication: 'published' } });
    await importZip(careful, zipOf({ 'b.mid': shortTone(2), 'list.csv': 'sku,file\nb,b.mid\n' }));
    expect(await skus('publication=draft', careful)).toBe('a b');
    await careful.json(path(tone), { method: 'PATCH', json: { publication: 'published' } });
    expect(await skus('available=true', careful)).toBe('a');
  });
});

describe('a link', () => {
  it('is bound to a territory that is given in the query', async () => {
    const { url } = await client.json(path(tones.notUs, '/handset-links?territory=US'), { method: 'POST' });
    expect(await refusal(fetch(url))).toBe('403 not-in-territory');
  });

  it('that is bound to a territory works only while an offer covers it', async () => {
    const links = await linksTo(tones.staggered, 'uk');
    expect([await answerOf(links), await answerOf(links, 'US')]).toEqual(['served', '403 not-in-territory']);
    await edit(tones.staggered, { offers: [{ territories: ['IE'] }] });
    expect([await answerOf(links), await answerOf(links, 'IE')]).toEqual(Array(2).fill('403 not-in-territory'));
    expect(await answerOf([`${links[0]}&territory=IE`])).toBe('403 not-in-territory');
    await edit(tones.staggered, { offers: OFFERS.staggered });
    expect(await refusal(client.fetch(path(tones.eu, '/links'), { json: { target: 'smf', territory: 'EU' } }))).toBe(
      '400 invalid-request',
    );
  });

  it("follows the proxy's country, and needs one if the tenant says so", async () => {
    const [eu, world] = [await linksTo(tones.eu, undefined, 'DE'), await linksTo(tones.world)];
    const answers = () => Promise.all(['DE', 'FR', 'XX', undefined].map((country) => answerOf(eu, country)));
    expect(await answers()).toEqual(['served', '403 not-in-territory', 'served', 'served']);
    await client.json('/v1/tenant', { method: 'PATCH', json: { requireTerritory: true } });
    expect(await answers()).toEqual(['served', '403 not-in-territory', ...Array(2).fill('403 territory-required')]);
    expect(await answerOf(world)).toBe('served');
    await client.json('/v1/tenant', { method: 'PATCH', json: { requireTerritory: false } });
  });
});

it.each([
  ['available=true', 'world eu notUs staggered'],
  ['available=false', 'between nowhere draft junk'],
  ['available=true&territory=JP', 'world notUs'],
  ['available=true&territory=UK', 'world notUs staggered'],
  ['available=true&territory=DE', 'world eu notUs'],
  ['available=true&territory=FR', 'world notUs'],
  ['available=true&territory=US', 'world'],
  ['available=true&territory=EU', 'world eu notUs'],
  ['territory=JP&status=ready', 'world notUs staggered between draft'],
  ['label=acme+records&album=night+bells&versionTitle=radio+edit&upc=5012345678900&explicit=true', 'draft'],
  ['q=acme+night+radio', 'draft'],
  ['q=5012345678900', 'draft'],
  ['isrc=GB-AYE-26-00101', 'draft'],
  ['explicit=false&publication=draft', ''],
])('finds by %s', async (query, expected) => expect(await skus(query)).toBe(expected));

it.each([{ territories: ['XQ'] }, { currency: 'ABC' }, { isrc: '12345' }])(
  'refuses %j by every route',
  async (fields) => {
    const answers = [
      client.fetch('/v1/tones', { body: formOf(shortTone(1), { metadata: fields }) }),
      client.fetch(path(tones.world, '/file'), { method: 'PUT', body: formOf(shortTone(1), { metadata: fields }) }),
      edit(tones.world, fields),
      client.fetch('/v1/tones/bulk', { json: { filter: {}, change: fields } }),
    ];
    expect(await Promise.all(answers.map(refusal))).toEqual(Array(4).fill('400 invalid-request'));
    const [[name, value]] = Object.entries(fields);
    const { counts } = await importZip(
      client,
      zipOf({ 'a.mid': shortTone(5), 'a.csv': `sku,file,${name}\nworld,a.mid,${value}\n` }),
    );
    expect(counts.rejected).toBe(1);
  },
);

describe('a storefront key', () => {
  let shop: Client;

  beforeAll(async () => {
    const { secret } = await client.json('/v1/keys', { json: { name: 'Shop', scopes: ['storefront'] } });
    shop = new Client(stack.url, secret);
  });

  it('sees only the tones and the offers that are on sale', async () => {
    expect(await skus('status=ready', shop)).toBe('world eu notUs staggered');
    expect(await skus('territory=JP', shop)).toBe('world notUs');
    expect([await skus('available=false', shop), await skus('q=acme', shop)]).toEqual(['', '']);
    expect(await shop.json(path(tones.staggered))).toMatchObject({ price: 1.5, offers: [{ territories: ['GB'] }] });
    for (const sku of ['draft', 'between', 'junk']) {
      for (const rest of ['', '/preview.mp3', '/peaks.json']) {
        expect(await refusal(shop.fetch(path(tones[sku], rest)))).toBe('404 not-found');
      }
    }
    const headers = { 'x-country': 'US' };
    expect(await refusal(shop.fetch(path(tones.eu), { headers }))).toBe('404 not-found');
    expect((await shop.json('/v1/tones', { headers })).items).toMatchObject([{ sku: 'world' }]);
  });

  it('gets previews, and never the tone itself', async () => {
    const link = (json) => shop.fetch(path(tones.world, '/links'), { json });
    expect((await shop.fetch(path(tones.world, '/preview.wav'))).status).toBe(200);
    expect(await answerOf([(await (await link({ target: 'preview.wav' })).json()).url])).toBe('served');
    const refused = [
      link({ target: 'original' }),
      link({ target: 'smf' }),
      link({ target: 'preview.wav', options: { duration: 600 } }),
      shop.fetch(path(tones.world, '/preview.wav?excerpt=false')),
    ];
    const { paths } = await stack.json('/openapi.json');
    for (const [route, methods] of Object.entries(paths)) {
      for (const [method, operation] of Object.entries(methods)) {
        if (operation['x-storefront'] || ['public', 'signed'].includes(operation['x-scope'])) continue;
        refused.push(shop.fetch(route.replace(/{\w+}/g, tones.world.id), { method: method.toUpperCase() }));
      }
    }
    expect(new Set(await Promise.all(refused.map(refusal)))).toEqual(new Set(['403 missing-scope']));
  });
});
