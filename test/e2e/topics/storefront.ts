import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { parse as parseCsv } from 'csv-parse/sync';
import tiff from 'utif2';
import { ChangeFeed } from '#catalog';
import { readSong } from '#formats';
import { loadSettings, Platform } from '#platform';
import { renderAudio } from '#render';
import { startReceiver } from '../../../apps/worker/src/webhooks/testing/receiver.js';
import { deliver, editTone, newTenant, refusal, shortTone } from '../../support/imports.js';
import { Mirror, storefrontOf } from '../../support/mirror.js';
import { lookAt, pictureOf } from '../../support/pictures.js';
import { sweep, wavOf } from '../../support/signals.js';
import { sharedStack } from '../../support/shared-stack.js';
import { Client, waitFor } from '../../support/stack.js';
import { addTone } from '../../support/tones.js';

const PHONE = { accept: 'audio/midi' };

const stack = sharedStack({
  CARILLON_TRUSTED_PROXIES: '127.0.0.1',
  CARILLON_COUNTRY_HEADER: 'X-Country',
  CARILLON_WEBHOOK_ALLOW_PRIVATE: '127.0.0.1',
});

async function shop(metadata = {}, previews = []) {
  const client = await newTenant(stack, { targets: ['smf'], previews });
  const tone = await addTone(client, shortTone(1), { metadata });
  return { client, tone, path: `/v1/tones/${tone.id}` };
}

/** Without a key. */
async function get(url, headers = {}, method = 'GET') {
  const response = await stack.fetch(url.replace(/^https?:\/\/[^/]*/, ''), { key: null, headers, method });
  return Object.assign(response, { content: Buffer.from(await response.arrayBuffer()) });
}

const coverIn = (audio) => readSong(audio).artwork?.bytes;
const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

describe('artwork', () => {
  it('is resized, embedded, replaced only by a sound picture, and taken away', async () => {
    const { client, path } = await shop({}, ['mp3']);
    const put = (body) => client.fetch(`${path}/artwork?fileName=a.png`, { method: 'PUT', body });
    expect(await refusal(client.fetch(`${path}/artwork.jpg`))).toBe('404 not-found');
    expect(await (await put(pictureOf(1400, 700))).json()).toMatchObject({ version: 2, artwork: { name: 'a.png' } });
    expect(await lookAt(await client.bytes(`${path}/artwork.jpg`))).toBe('600x300 #f00 #fff');
    expect(await lookAt(await client.bytes(`${path}/artwork.webp?size=4000`))).toBe('1400x700 #f00 #000');
    for (const file of ['preview.mp3', 'files/android-ogg']) {
      expect(await lookAt(await waitFor(async () => coverIn(await client.bytes(`${path}/${file}`))))).toBe(
        '600x300 #f00 #fff',
      );
    }

    const huge = pictureOf(2, 2);
    for (const at of [16, 20]) huge.writeUInt32BE(30_000, at);
    huge.writeUInt32BE(crc32(huge.subarray(12, 29)), 29);
    expect(await refusal(put(huge))).toBe('422 limit-artwork-pixels');
    for (const bad of [shortTone(1), '<svg width="9" height="9"/>', pictureOf(9, 9).subarray(0, 36), 'II*\0junk']) {
      expect(await refusal(put(bad))).toBe('422 invalid-artwork');
    }
    expect((await client.json(path)).version).toBe(2);

    await put(
      Buffer.from(
        tiff.encodeImage(
          new Uint8Array(
            Array(16 * 8)
              .fill([0, 0, 255, 255])
              .flat(),
          ),
          16,
          8,
        ),
      ),
    );
    expect(await lookAt(await client.bytes(`${path}/artwork.png`))).toBe('16x8 #00f #00f');
    expect(await client.json(`${path}/artwork`, { method: 'DELETE' })).toMatchObject({ artwork: null, cover: null });
    await waitFor(async () => !coverIn(await client.bytes(`${path}/preview.mp3`)), 'the cover to leave the preview');
  });

  it("is a recording's own cover where the tone has none", async () => {
    const client = await newTenant(stack);
    const artwork = pictureOf(800, 800, '#0f0');
    const tone = await addTone(
      client,
      (await renderAudio(readSong(wavOf(sweep(44_100))), { format: 'mp3', artwork })).bytes,
    );
    expect(tone.artwork).toBeNull();
    expect(await lookAt((await get(tone.cover.publicUrls[100])).content)).toBe('100x100 #0f0 #fff');
    expect(await lookAt(coverIn(await client.bytes(tone.previews[0].url)))).toBe('600x600 #0f0 #fff');
  });
});

describe('a public URL', () => {
  it('can be cached, changes with its content, and serves only what is on sale', async () => {
    const { client, tone, path } = await shop({ title: 'Bells' }, ['mp3']);
    const urls = async () => {
      const { previews, cover } = await waitFor(async () => {
        const view = await client.json(path);
        return view.previews.length > 0 && view;
      });
      return [previews[0].publicUrl, cover.publicUrls[300]];
    };
    const statuses = (some, headers?) => Promise.all(some.map(async (url) => (await get(url, headers)).status));
    await client.json(`${path}/artwork`, { method: 'PUT', body: pictureOf(20, 20) });
    const first = await urls();
    for (const url of first) {
      const { status, headers } = await get(url);
      expect([status, headers.get('cache-control'), headers.get('vary')]).toEqual([
        200,
        'public, max-age=3600, must-revalidate, immutable',
        null,
      ]);
      expect((await get(url, { 'if-none-match': headers.get('etag') })).status).toBe(304);
      expect((await get(url, { range: 'bytes=0-9' })).content).toHaveLength(10);
      expect((await get(url, { range: 'bytes=999999-' })).headers.get('cache-control')).toBe('no-store');
    }

    await editTone(client, tone, { territories: ['DE'], availableUntil: inSeconds(600) });
    expect(await urls()).toEqual(first);
    const { headers } = await get(first[0], { 'x-country': 'DE' });
    expect(headers.get('vary')).toBe('X-Country');
    expect(Number(/max-age=(\d+)/.exec(headers.get('cache-control'))[1])).toBeLessThan(600);
    expect(await statuses(first, { 'x-country': 'FR' })).toEqual([404, 404]);

    await client.json(`${path}/artwork`, { method: 'PUT', body: pictureOf(20, 20, '#00f') });
    const second = await urls();
    expect(await statuses([...first, ...second])).toEqual([404, 404, 200, 200]);
    for (const change of [{ availableFrom: inSeconds(500) }, { availableFrom: null, publication: 'withdrawn' }]) {
      await editTone(client, tone, change);
      expect(await statuses(second)).toEqual([404, 404]);
    }
    expect((await get(second[0])).headers.get('cache-control')).toBe('no-store');
  });
});

describe('the feed', () => {
  it('misses no write that commits after a later one has been read', async () => {
    const { client, tone } = await shop();
    const other = await addTone(client, shortTone(20));
    const receiver = await startReceiver();
    const hook = await client.json('/v1/webhooks', { json: { url: receiver.url, events: ['tone.deleted'] } });
    const mirror = new Mirror(client);
    await mirror.follow();
    // A delete writes its entry, and then waits for the webhook's row.
    const session = await stack.session();
    await session.query('BEGIN');
    await session.query('SELECT FROM webhooks WHERE id = $1 FOR UPDATE', [hook.id]);
    const slow = client.fetch(`/v1/tones/${tone.id}`, { method: 'DELETE' });
    const blocked = 'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))';
    await waitFor(async () => (await session.query(blocked)).rowCount);
    await editTone(client, other, { price: 1 });
    expect(await mirror.follow()).toMatchObject([{ toneId: other.id, type: 'updated' }]);
    await session.end();
    await slow;
    expect(await mirror.follow()).toMatchObject([{ toneId: tone.id, type: 'deleted', tone: null }]);
    await receiver.close();
  });

  it('gives readers that race with writers the same changes in the same order', async () => {
    const client = await newTenant(stack, { targets: [], previews: [] });
    await deliver(client, Object.fromEntries([1, 7, 13].map((seed) => [`${seed}.mid`, shortTone(seed)])));
    const mirrors = [new Mirror(client), new Mirror(client, 200)];
    let isWriting = true;
    const reading = mirrors.map(async (mirror) => {
      const read = [];
      while (isWriting) read.push(...(await mirror.follow()));
      return [...read, ...(await mirror.follow())].map(({ toneId, type, at }) => `${type} ${toneId} ${at}`);
    });
    const writing = (await client.json('/v1/tones')).items.map(async (tone) => {
      for (let price = 1; price <= 5; price++) await editTone(client, tone, { price });
    });
    await Promise.all(writing).finally(() => (isWriting = false));
    const [one, other] = await Promise.all(reading);
    expect(one).toEqual(other);
    expect(one.filter((line) => line.startsWith('updated'))).toHaveLength(15);
    await mirrors[0].expectEqual();
    expect(await refusal(stack.fetch(`/v1/changes?cursor=${mirrors[0].cursor}`))).toBe('400 invalid-cursor');
  });

  it('tells a storefront of a tone only when its dates begin, and again when they end', async () => {
    const { client, tone } = await shop({ title: 'Secret', availableFrom: '2999-01-01' });
    const mirror = new Mirror(await storefrontOf(client));
    await editTone(client, tone, { price: 2 });
    expect(await mirror.follow()).toEqual([]);
    for (const [field, type, onSale] of [
      ['availableFrom', 'offer-began', true],
      ['availableUntil', 'offer-ended', false],
    ]) {
      const at = inSeconds(1);
      const { updatedAt } = await editTone(client, tone, { [field]: at });
      const told = [];
      // On a slow machine the date may be past by the time that it is set, and the edit itself tells of it.
      const expected = Date.parse(at) - Date.parse(updatedAt) > 500 ? { type, at, onSale } : { onSale };
      await waitFor(async () => {
        told.push(...(await mirror.follow()));
        return told.some((change) => Object.entries(expected).every(([name, value]) => change[name] === value));
      }, type);
      expect(tone.id in mirror.tones).toBe(onSale);
    }
    await mirror.expectEqual();
    expect(await stack.sql('SELECT FROM feed_entries WHERE tone_id = $1 AND at > now()', [tone.id])).toEqual([]);
  });

  it("keeps only a tone's last changes after 30 days, and every cursor goes on working", async () => {
    const { client, tone } = await shop();
    const mirrors = [new Mirror(client), new Mirror(await storefrontOf(client))];
    const age = "UPDATE feed_entries SET at = at - interval '31 days' WHERE tone_id = $1";
    await stack.sql(age, [tone.id]);
    for (const mirror of mirrors) await mirror.follow();
    for (const change of [{ price: 1 }, { publication: 'withdrawn' }, { price: 2 }])
      await editTone(client, tone, change);
    await stack.sql(`${age} AND position IS NULL`, [tone.id]);
    await new Mirror(client).follow();
    const platform = await Platform.open(
      loadSettings({ ...stack.env, CARILLON_DATABASE_URL: stack.postgres.url }),
      'test',
    );
    await new ChangeFeed(platform.db, undefined, { onChanged() {} }).compact().finally(() => platform.close());
    expect((await new Mirror(client).follow()).map(({ type }) => type)).toEqual(['unpublished', 'updated']);
    for (const mirror of mirrors) await mirror.expectEqual();
  });

  it('shows renditions as they are made, and a new file that is rejected', async () => {
    const { client, path } = await shop();
    const mirror = new Mirror(client);
    await mirror.follow();
    await client.bytes(`${path}/files/rtttl`);
    await mirror.expectEqual();
    await client.json(`${path}/file`, { method: 'PUT', body: 'No tone.' });
    await waitFor(async () => (await client.json(path)).replacement.status === 'rejected');
    await mirror.expectEqual();
  });
});

it('webhooks tell of edits, publication, deletes and restores', async () => {
  const { client, tone, path } = await shop({ sku: '7' });
  const receiver = await startReceiver();
  await client.json('/v1/webhooks', { json: { url: receiver.url } });
  for (const change of [{ price: 1 }, { price: 1 }, { publication: 'withdrawn' }, { publication: 'published' }]) {
    await editTone(client, tone, change);
  }
  await client.fetch(path, { method: 'DELETE' });
  await client.json(`${path}/restore`, { json: {} });
  await waitFor(() => receiver.calls.length >= 7).finally(receiver.close);
  const told = receiver.calls.map(({ body }) => JSON.parse(body));
  expect(told.map(({ type, data }) => `${data.version} ${type} ${data.changed ?? data.sku}`).sort()).toEqual([
    '2 tone.updated price',
    '3 tone.unpublished publication',
    '3 tone.updated publication',
    '4 tone.published publication',
    '4 tone.updated publication',
    '5 tone.deleted 7',
    '6 tone.restored 7',
  ]);
});

describe('downloads', () => {
  const linkTo = async (client, { id }, more = {}) =>
    (await client.json(`/v1/tones/${id}/links`, { json: { target: 'smf', ...more } })).url;
  const total = async (client, query = '') => (await client.json(`/v1/reports/downloads?${query}`)).total.downloads;

  it('count once for each link, when it first sends content', async () => {
    const { client, tone, path } = await shop();
    const [one, twin] = await Promise.all([linkTo(client, tone), linkTo(client, tone)]);
    const etag = (await get(one, {}, 'HEAD')).headers.get('etag');
    await get(one, { 'if-none-match': etag });
    await get(one, { range: 'bytes=99999-' });
    await get(await linkTo(client, tone, { target: 'preview.wav' }));
    await client.bytes(`${path}/files/smf`);
    await client.bytes(`${path}/best`, { headers: PHONE });
    const handset = await client.json(`${path}/handset-links`, { json: {} });
    const objectOf = async () => /<objectURI>(.*?)</.exec((await get(handset.descriptorUrl, PHONE)).content)[1];
    const object = await objectOf();
    expect(await total(client)).toBe(0);

    await Promise.all([get(one, { range: 'bytes=0-9' }), get(one, { range: 'bytes=10-' }), get(one)]);
    expect(await total(client)).toBe(1);
    for (const url of [one, `${one}&gateway=1`, twin]) expect((await get(url)).status).toBe(200);
    expect(await total(client)).toBe(2);
    await get(object);
    expect(await total(client)).toBe(3);
    for (const url of [await objectOf(), handset.url]) expect((await get(url, PHONE)).status).toBe(200);
    await get((await client.json(`${path}/handset-links`, { json: {} })).url, PHONE);
    expect(await total(client)).toBe(4);
  });

  it('are reported by tone, ISRC, label and territory, with the prices of their day', async () => {
    const offers = [
      { territories: ['DE', 'FR'], price: 0.1, currency: 'EUR' },
      { territories: ['JP'], price: 200, currency: 'JPY' },
    ];
    const { client, tone, path } = await shop({ sku: '=1+1', isrc: 'GBAYE2600001', label: 'Acme, Ltd', offers });
    const free = await addTone(client, shortTone(30), { metadata: { sku: 'free' } });
    for (const territory of ['DE', 'DE', 'JP']) await get(await linkTo(client, tone, { territory }));
    await editTone(client, tone, { offers: [{ price: 1, currency: 'EUR' }] });
    await get(await linkTo(client, tone, { target: 'original' }), { 'x-country': 'FR' });
    await get(await linkTo(client, free));
    await client.fetch(`${path}?purge=true`, { method: 'DELETE' });
    expect(await total(client)).toBe(5);
    const move =
      "UPDATE counted_downloads SET at = CASE territory WHEN 'JP' THEN $2 ELSE $3 END::timestamptz WHERE tone_id = ANY($1)";
    await stack.sql(move, [[tone.id, free.id], '2025-01-31T23:59:59Z', '2025-02-01T00:00:00Z']);

    const report = async (query) => (await client.json(`/v1/reports/downloads?${query}`)).items;
    const sold = { downloads: 4, amounts: { EUR: 1.2, JPY: 200 } };
    expect(await report('')).toMatchObject([
      { toneId: tone.id, sku: '=1+1', ...sold },
      { sku: 'free', downloads: 1 },
    ]);
    expect(await report('by=label')).toEqual([
      { label: 'Acme, Ltd', ...sold },
      { label: null, downloads: 1, amounts: {} },
    ]);
    expect(await report('by=isrc&isrc=gb-aye-26-00001')).toMatchObject([{ isrc: 'GBAYE2600001', ...sold }]);
    expect(await report('by=territory,target,price&period=month&label=acme, ltd')).toMatchObject([
      { period: '2025-01', territory: 'JP', target: 'smf', price: 200, currency: 'JPY', downloads: 1 },
      { period: '2025-02', territory: 'DE', target: 'smf', price: 0.1, currency: 'EUR', downloads: 2 },
      { period: '2025-02', territory: 'FR', target: 'original', price: 1, currency: 'EUR', downloads: 1 },
    ]);
    expect([await total(client, 'until=2025-01-31'), await total(client, 'from=2025-02-01')]).toEqual([1, 4]);
    expect(parseCsv(await client.bytes('/v1/reports/downloads.csv'), { bom: true, columns: true })).toMatchObject([
      { sku: "'=1+1", isrc: 'GBAYE2600001', label: 'Acme, Ltd', downloads: '4', amountEUR: '1.2', amountJPY: '200' },
      { sku: 'free', downloads: '1', amountEUR: '' },
    ]);
    expect(await refusal(client.fetch('/v1/reports/downloads?from=2025-02-02&until=2025-02-01'))).toBe(
      '400 invalid-request',
    );
    expect(await total(stack)).toBe(0);
  });

  it('outlive a process that is killed, and are counted where no journal can be written', async () => {
    const { client, tone } = await shop();
    const [one, other] = [await linkTo(client, tone), await linkTo(client, tone)];
    const { pid } = stack.started('api').at(-1);
    await get(one);
    process.kill(pid, 'SIGKILL');
    const again = () => new Client(stack.started('api').at(-1).url, client.key);
    await waitFor(() => stack.started('api').at(-1).pid !== pid, 'another API process');
    stack.url = again().url;
    expect(await total(again())).toBe(1);

    const journal = join(stack.data, 'downloads');
    renameSync(journal, `${journal}.old`);
    writeFileSync(journal, '');
    for (const url of [one, other]) expect((await get(url)).status).toBe(200);
    expect(await total(again())).toBe(2);
  });
});
