import { describe, expect, it } from '@jest/globals';
import { XMLParser } from 'fast-xml-parser';
import { Webhook } from 'standardwebhooks';
import { inspect } from '#formats';
import { startReceiver } from '../../../apps/worker/src/webhooks/testing/receiver.js';
import { allOf, importZip, newTenant, refusal, shortTone, zipOf } from '../../support/imports.js';
import { sharedStack } from '../../support/shared-stack.js';
import { waitFor } from '../../support/stack.js';

const stack = sharedStack({ CARILLON_WEBHOOK_ALLOW_PRIVATE: '127.0.0.1', CARILLON_WEBHOOK_RETRY_SECONDS: '1,1' });

/** A tenant with one tone, and the links that a handset would be given. */
async function shop() {
  const client = await newTenant(stack);
  const files = {
    'a.mid': shortTone(1, { notes: 24, voices: 6 }),
    'manifest.csv': 'file,title,artist\na.mid,春 & Co,<A>',
  };
  await importZip(client, zipOf(files));
  const [{ id }] = await allOf(client, '/v1/tones');
  const tone = `/v1/tones/${id}`;
  const edit = (json) => client.json(tone, { method: 'PATCH', json, headers: { 'if-match': '*' } });
  return { client, tone, edit, ...(await client.json(`${tone}/handset-links`, { method: 'POST' })) };
}

async function received(url, headers) {
  const response = await fetch(url, { headers });
  const bytes = new Uint8Array(await response.arrayBuffer());
  const header = (name) => response.headers.get(name);
  return { target: header('carillon-target'), type: header('content-type'), vary: header('vary'), bytes };
}

describe('one URL for every handset', () => {
  it('goes by the table, and then by Accept', async () => {
    const { client, url } = await shop();
    const profileUrl = 'http://example.com/uaprof/a1.xml';
    await client.json('/v1/handsets', { json: { name: 'A1', profileUrl, targets: ['smaf-ma3'] } });
    const byProfile = await received(url, { 'x-wap-profile': `"${profileUrl}"`, accept: 'audio/midi' });
    expect(byProfile).toMatchObject({ target: 'smaf-ma3', type: 'application/vnd.smaf' });
    expect(inspect(byProfile.bytes).format).toBe('smaf');
    expect(byProfile.vary).toContain('User-Agent');
    expect((await received(url, { 'user-agent': 'Mozilla/5.0 (Android 4)' })).target).toBe('mxmf');
    expect(await received(url, { accept: 'audio/x-imelody, */*' })).toMatchObject({
      target: 'imelody',
      type: 'audio/x-imelody',
    });
    expect((await received(url, {})).target).toBe('smf');
    expect(await refusal(fetch(url, { headers: { accept: 'image/png' } }))).toBe('406 not-acceptable');
    expect(await refusal(fetch(url.replace('/best', '/descriptor.dd')))).toBe('403 invalid-signature');
  });

  it("keeps to an entry's polyphony and size, and follows its edits", async () => {
    const { client, url } = await shop();
    const entry = { name: 'Acme', userAgent: 'acme*/2', targets: ['mp3', 'smf'], polyphony: 2, maxBytes: 300 };
    const { id } = await client.json('/v1/handsets', { json: entry });
    const headers = { 'user-agent': 'ACME-X/2.0' };
    const { target, bytes } = await received(url, headers);
    expect([target, bytes.length <= 300, inspect(bytes).polyphony <= 2]).toEqual(['smf', true, true]);
    await client.json(`/v1/handsets/${id}`, { method: 'PUT', json: { ...entry, targets: ['mp3'] } });
    expect(await refusal(fetch(url, { headers }))).toBe('406 not-acceptable');
    await client.bytes('/v1/handsets/generic-android', { method: 'DELETE' });
    expect((await received(url, { 'user-agent': 'Android' })).target).toBe('smf');
    await client.json('/v1/handsets', { method: 'PUT', json: { items: [] } });
    expect((await client.json('/v1/handsets')).items).toEqual([]);
  });

  it('gives a DoCoMo handset MFi', async () => {
    const { bytes, type } = await received((await shop()).url, { 'user-agent': 'DoCoMo/2.0 N900i(c100;TB)' });
    expect([type, inspect(bytes).format, inspect(bytes).metadata.title]).toEqual([
      'application/x-mld',
      'mfi',
      '春 & Co',
    ]);
  });

  it('wraps the file where an entry asks for forward lock, within its size', async () => {
    const { client, url, descriptorUrl } = await shop();
    const entry = { name: 'Acme', userAgent: 'acme', targets: ['smf'], maxBytes: 1250, forwardLock: true };
    await client.json('/v1/handsets', { json: entry });
    const headers = { 'user-agent': 'Acme' };
    const { type, bytes } = await received(url, headers);
    const [, boundary] = /^application\/vnd\.oma\.drm\.message; boundary=(\w+)$/.exec(type);
    expect(Buffer.from(bytes).toString('latin1')).toMatch(
      new RegExp(`^--${boundary}\r\nContent-Type: audio/midi\r\n[^]*\r\n\r\nMThd[^]*\r\n--${boundary}--\r\n$`),
    );
    expect([bytes.length <= 1250, inspect(bytes).rights.noTransfer]).toEqual([true, true]);
    for (const [from, to] of [
      [3, 9],
      [50, 150],
      [200, bytes.length - 5],
      [bytes.length - 4, bytes.length - 1],
    ]) {
      const part = await received(url, { ...headers, range: `bytes=${from}-${to}` });
      expect(part.bytes).toEqual(bytes.subarray(from, to + 1));
    }
    const { media } = new XMLParser().parse(await (await fetch(descriptorUrl, { headers })).text());
    expect(media).toMatchObject({ type: ['application/vnd.oma.drm.message', 'audio/midi'], size: bytes.length });
    expect((await received(media.objectURI)).bytes).toEqual(bytes);

    await importZip(client, zipOf({ 'locked.dm': bytes }));
    const locked = (await allOf(client, '/v1/tones')).find(({ rights }) => rights.noTransfer);
    const original = await client.fetch(`/v1/tones/${locked.id}/files/original`);
    expect([locked.format, original.headers.get('content-type')]).toEqual(['smf', 'application/vnd.oma.drm.message']);
  });

  it('serves nothing outside the availability dates', async () => {
    const { url, descriptorUrl, edit } = await shop();
    const { objectURI } = new XMLParser().parse(await (await fetch(descriptorUrl)).text()).media;
    for (const dates of [{ availableUntil: '2001-01-01' }, { availableFrom: '2999-01-01', availableUntil: null }]) {
      await edit(dates);
      for (const each of [url, descriptorUrl, objectURI]) expect(await refusal(fetch(each))).toBe('403 not-available');
    }
  });
});

describe('OMA Download', () => {
  it('describes the file, and counts each installation once', async () => {
    const { client, tone, descriptorUrl, edit } = await shop();
    const describe = async () => {
      const response = await fetch(descriptorUrl, { headers: { accept: 'application/vnd.oma.dd+xml, audio/x-midi' } });
      expect(response.headers.get('content-type')).toBe('application/vnd.oma.dd+xml');
      return new XMLParser().parse(await response.text(), true).media;
    };
    const [first, second] = [await describe(), await describe()];
    expect(first).toMatchObject({ type: 'audio/x-midi', name: '春 & Co', description: '<A>' });
    expect(first.installNotifyURI.length).toBeLessThan(128);
    expect(await received(first.objectURI)).toMatchObject({ type: first.type, bytes: { length: first.size } });

    const report = async ({ installNotifyURI }, body) =>
      (await fetch(installNotifyURI, { method: 'POST', body })).status;
    expect(await report(first, '903 Loss of Service')).toBe(200);
    expect(await Promise.all([1, 2, 3].map(() => report(first, Buffer.from('900 Success \n\r'))))).toEqual([
      200, 200, 200,
    ]);
    expect([await report(first, '952'), await report(second, '901 no room'), await report(second, 'ok')]).toEqual([
      200, 200, 400,
    ]);
    expect(await client.json(`${tone}/installs`)).toEqual({
      installed: 1,
      failures: [{ status: 901, reason: 'Insufficient memory', count: 1 }],
    });
    await edit({ title: 'Another title' });
    expect(await refusal(fetch(second.objectURI))).toBe('410 download-changed');
  });
});

describe('webhooks', () => {
  async function hooked(answer, events) {
    const [client, receiver] = [await newTenant(stack), await startReceiver(answer)];
    const hook = await client.json('/v1/webhooks', { json: { url: receiver.url, events } });
    await importZip(client, zipOf({ 'a.mid': shortTone(1), 'bad.mid': 'no music' }));
    const deliveries = await waitFor(async () => {
      const items = await allOf(client, `/v1/webhooks/${hook.id}/deliveries`);
      return items.every(({ status }) => status !== 'pending') && items;
    }).finally(receiver.close);
    return { client, hook, deliveries, calls: receiver.calls };
  }

  it('tell of tones and imports, signed, and try again under the same id', async () => {
    const seen = new Set();
    const { hook, deliveries, calls } = await hooked(({ headers }, response) => {
      response.writeHead(seen.has(headers['webhook-id']) ? 204 : 500).end();
      seen.add(headers['webhook-id']);
    });
    expect(deliveries).toMatchObject(Array(3).fill({ status: 'delivered', attempts: 2 }));
    const events = Object.fromEntries(
      calls
        .map(({ body, headers }) => new Webhook(hook.secret).verify(body, headers))
        .map(({ type, data }) => [type, data]),
    );
    expect(events).toMatchObject({
      'tone.ready': { status: 'ready' },
      'tone.rejected': { error: { code: 'unknown-format' } },
      'import.done': { counts: { ready: 1, rejected: 1 } },
    });
  });

  it('give up after the last try', async () => {
    const { deliveries } = await hooked((_, response) => response.writeHead(503).end(), ['import.done']);
    expect(deliveries).toMatchObject([{ status: 'failed', attempts: 3, responseStatus: 503 }]);
  });

  it('wait on more silent receivers at once than imports have places', async () => {
    const open = new Set();
    const silent = await startReceiver((_, response) => open.add(response.on('close', () => open.delete(response))));
    const client = await newTenant(stack);
    const json = { url: silent.url, events: ['tone.rejected'] };
    await Promise.all(Array.from({ length: 20 }, () => client.json('/v1/webhooks', { json })));
    const imported = await importZip(client, zipOf({ 'bad.mid': 'no music' }));
    await waitFor(() => open.size === 20, 'twenty open requests').finally(silent.close);
    expect(imported.status).toBe('done');
  });

  it('are switched off by 410', async () => {
    const { client } = await hooked((_, response) => response.writeHead(410).end(), ['import.done']);
    await waitFor(async () => !(await client.json('/v1/webhooks')).items[0].enabled);
  });
});

it("refuses another tenant's tones, handsets and webhooks", async () => {
  const [{ client, tone }, other] = [await shop(), await newTenant(stack)];
  const receiver = await startReceiver();
  const entry = { name: 'A', userAgent: 'A', targets: ['smf'] };
  const handset = `/v1/handsets/${(await client.json('/v1/handsets', { json: entry })).id}`;
  const webhook = `/v1/webhooks/${(await client.json('/v1/webhooks', { json: { url: receiver.url } })).id}`;
  await receiver.close();
  for (const [method, path, json] of [
    ['GET', `${tone}/best`],
    ['GET', `${tone}/installs`],
    ['POST', `${tone}/handset-links`],
    ['PUT', handset, entry],
    ['DELETE', handset],
    ['PATCH', webhook, { enabled: false }],
    ['DELETE', webhook],
    ['GET', `${webhook}/deliveries`],
  ]) {
    expect([path, await refusal(other.fetch(path, { method, json }))]).toEqual([path, '404 not-found']);
  }
  expect((await other.json('/v1/webhooks')).items).toEqual([]);
});
