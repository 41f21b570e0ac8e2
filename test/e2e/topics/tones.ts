import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { inspect, readSong } from '#formats';
import { convert, convertSong } from '#transcode';
import { startReceiver } from '../../../apps/worker/src/webhooks/testing/receiver.js';
import { newTenant, refusal, zipOf } from '../../support/imports.js';
import { pictureOf } from '../../support/pictures.js';
import { sharedStack } from '../../support/shared-stack.js';
import { Client, waitFor } from '../../support/stack.js';
import { addTone, formOf, melodyFile } from '../../support/tones.js';

const BEEP = melodyFile([72], { noteMs: 50, title: 'Beep' });
const ODE = [64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64, 64, 62, 62, 64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62];
const OTHER_TUNE = [60, 67, 69, 62, 71, 64, 60, 66, 68, 61, 70, 63, 72, 65, 67, 60, 69, 64, 71, 62, 66, 60, 73, 68];

const stack = sharedStack({ CARILLON_WEBHOOK_ALLOW_PRIVATE: '127.0.0.1' });

function edit(client: Client, id: string, json: object, headers = {}) {
  return client.fetch(`/v1/tones/${id}`, { method: 'PATCH', json, headers });
}

describe('a tone', () => {
  let client: Client;

  beforeAll(async () => {
    client = await newTenant(stack, { targets: ['smaf'] });
  });

  it('is made once for one Idempotency-Key, however the repeats overlap', async () => {
    const send = (body: Uint8Array) => client.fetch('/v1/tones', { body, headers: { 'idempotency-key': 'order 1' } });
    const answers = await Promise.all(Array.from({ length: 5 }, async () => (await send(BEEP)).json()));
    expect((await client.json('/v1/tones')).items.map(({ id }) => id)).toEqual([
      ...new Set(answers.map(({ id }) => id)),
    ]);
    expect(await refusal(send(melodyFile([60])))).toBe('422 idempotency-mismatch');
  });

  it('has its sku to itself', async () => {
    await addTone(client, BEEP, { metadata: { sku: 'taken' } });
    const body = formOf(BEEP, { metadata: { sku: 'taken' } });
    expect(await refusal(client.fetch('/v1/tones', { body }))).toBe('409 sku-taken');
    expect(await refusal(edit(client, (await addTone(client, BEEP)).id, { sku: 'taken' }))).toBe('409 sku-taken');
  });

  it('takes one of two edits to the same version, and writes it into the renditions and the index', async () => {
    const { id, renditions } = await addTone(client, BEEP, { metadata: { custom: { a: '1', b: '2' } } });
    const headers = { 'if-match': (await client.fetch(`/v1/tones/${id}`)).headers.get('etag') };
    const change = { title: 'Renamed', custom: { a: null, c: '3' } };
    const answers = await Promise.all([edit(client, id, change, headers), edit(client, id, change, headers)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412]);
    expect(inspect(await client.bytes(renditions[0].url)).metadata.title).toBe('Renamed');
    expect(await client.bytes(`/v1/tones/${id}/files/original`)).toEqual(BEEP);
    const { items } = await client.json('/v1/tones?q=renamed');
    expect(items).toMatchObject([{ id, status: 'ready', version: 2 }]);
    expect(items[0].custom).toEqual({ b: '2', c: '3' });
    expect((await (await edit(client, id, { title: null })).json()).title).toBeNull();
    expect(inspect(await client.bytes(renditions[0].url)).metadata.title).toBeUndefined();
  });

  it('ends with the latest of the edits made while it was processing', async () => {
    const { id } = await client.json('/v1/tones', { body: BEEP });
    for (const title of ['One', 'Two', 'Three']) await edit(client, id, { title });
    await client.settled(`/v1/tones/${id}`);
    expect(inspect(await client.bytes(`/v1/tones/${id}/files/smaf`)).metadata.title).toBe('Three');
  });

  it('is flagged when it is an earlier tune in another format, key and tempo', async () => {
    const first = await addTone(client, melodyFile(ODE, { noteMs: 100 }));
    const other = await addTone(client, melodyFile(OTHER_TUNE, { noteMs: 100 }));
    const moved = melodyFile(
      ODE.map((key) => key + 5),
      { noteMs: 80 },
    );
    const copy = await addTone(client, (await convert(moved, 'smaf')).bytes);
    expect([first, other, copy].map(({ duplicateOf }) => duplicateOf)).toEqual([null, null, first.id]);
    expect((await client.json(`/v1/tones/${first.id}/duplicates`)).items).toMatchObject([
      { id: copy.id, similarity: 1 },
    ]);
    expect((await client.json('/v1/tones?duplicate=true')).items).toMatchObject([{ id: copy.id }]);
    expect((await addTone(await newTenant(stack), moved)).duplicateOf).toBeNull();
    await client.bytes(`/v1/tones/${first.id}`, { method: 'DELETE' });
    expect((await client.json(`/v1/tones/${copy.id}`)).duplicateOf).toBeNull();
  });

  it('is converted in spite of its copy restrictions only while those are merely reported', async () => {
    const rights = { noTransfer: true, noSave: false, noEdit: true };
    const { bytes } = await convertSong({ ...readSong(BEEP), rights }, 'smaf');
    const strict = await newTenant(stack, { targets: ['smf'] });
    const before = await addTone(strict, bytes);
    expect(before).toMatchObject({ rights, renditions: [{ target: 'smf' }] });

    await strict.json('/v1/tenant', { method: 'PATCH', json: { copyRestrictions: 'enforce' } });
    const after = await addTone(strict, bytes);
    expect(after).toMatchObject({
      status: 'ready',
      renditions: [],
      unavailable: [{ error: { code: 'copy-restricted' } }],
    });
    expect(await refusal(strict.fetch(before.renditions[0].url))).toBe('403 copy-restricted');
    expect(await refusal(strict.fetch('/v1/convert?to=smf', { body: bytes }))).toBe('403 copy-restricted');
    expect(await strict.bytes(after.original.url)).toEqual(Buffer.from(bytes));
    expect((await addTone(strict, BEEP)).renditions).toHaveLength(1);
  });
});

describe('a signed link', () => {
  let client: Client;
  let id: string;
  const link = async (json: object = {}, tone = id) =>
    (await client.json(`/v1/tones/${tone}/links`, { json: { target: 'smf', ...json } })).url;

  beforeAll(async () => {
    client = await newTenant(stack);
    ({ id } = await addTone(client, BEEP, { metadata: { title: 'Café "着メロ"/1\r\n(it\'s)' } }));
  });

  it('serves the file without a key, with its type, name, ETag, ranges and HEAD', async () => {
    const url = await link();
    const file = await client.bytes(`/v1/tones/${id}/files/smf`);
    const whole = await fetch(url);
    expect(Buffer.from(await whole.arrayBuffer())).toEqual(file);
    expect(whole.headers.get('content-type')).toBe('audio/midi');
    const [, plain, encoded] = /filename="(.*)"; filename\*=UTF-8''(.*)/.exec(
      whole.headers.get('content-disposition')!,
    )!;
    expect([plain, decodeURIComponent(encoded)]).toEqual(["Cafe ___1_(it's).mid", "Café _着メロ_1_(it's).mid"]);

    const etag = whole.headers.get('etag')!;
    const ask = async (headers: Record<string, string>) => {
      const response = await fetch(url, { headers });
      return [response.status, response.headers.get('content-range'), Buffer.from(await response.arrayBuffer())];
    };
    const size = file.length;
    expect(await ask({ 'if-none-match': `"x", ${etag}` })).toEqual([304, null, Buffer.alloc(0)]);
    expect(await ask({ range: 'bytes=0-3' })).toEqual([206, `bytes 0-3/${size}`, Buffer.from('MThd')]);
    expect(await ask({ range: 'bytes=-3' })).toEqual([206, `bytes ${size - 3}-${size - 1}/${size}`, file.subarray(-3)]);
    expect(await ask({ range: 'bytes=-9999' })).toEqual([206, `bytes 0-${size - 1}/${size}`, file]);
    expect(await ask({ range: 'bytes=0-3', 'if-range': '"old"' })).toEqual([200, null, file]);
    expect((await ask({ range: `bytes=${size}-` })).slice(0, 2)).toEqual([416, `bytes */${size}`]);
    expect((await fetch(url, { method: 'HEAD' })).headers.get('content-length')).toBe(String(size));
  });

  it('streams a range of a file too large to hold', async () => {
    const url = await link({ target: 'preview.wav', options: { loops: 150, duration: 7 } });
    const whole = Buffer.from(await (await fetch(url)).arrayBuffer());
    expect(whole.length).toBeGreaterThan(2 ** 20);
    const part = await fetch(url, { headers: { range: 'bytes=1000000-1000099' } });
    expect(Buffer.from(await part.arrayBuffer())).toEqual(whole.subarray(1_000_000, 1_000_100));
  });

  it('allows nothing but what was signed, until it expires', async () => {
    const url = await link();
    const altered = [
      url.replace('/smf/', '/xmf/'),
      url.replace('expires=', 'expires=1'),
      url.replace('?', '?maxBytes=9&'),
    ];
    for (const each of [...altered, url.split('?')[0]])
      expect(await refusal(fetch(each))).toBe('403 invalid-signature');
    expect((await fetch(`${url}&maxBytes=9&gateway=1`)).status).toBe(200);
    const brief = await link({ expiresIn: 1 });
    expect(await waitFor(async () => (await fetch(brief)).status !== 200 && refusal(fetch(brief)))).toBe(
      '403 link-expired',
    );
    const json = { target: 'smf', expiresIn: 1e8 };
    expect(await refusal(client.fetch(`/v1/tones/${id}/links`, { json }))).toBe('422 limit-link-lifetime');
  });

  it('outlives a rotation of keys, unless that allows no grace', async () => {
    const old = await link();
    const key = await client.json('/v1/signing-keys', { method: 'POST' });
    expect(await link()).toContain(`key=${key.id}`);
    expect((await fetch(old)).status).toBe(200);
    await client.json('/v1/signing-keys', { json: { graceSeconds: 0 } });
    expect(await refusal(fetch(old))).toBe('403 invalid-signature');
    expect((await fetch(await link())).status).toBe(200);
  });

  it('follows the availability dates and the deletion of its tone', async () => {
    const tone = await addTone(client, BEEP, { metadata: { availableFrom: '2999-01-01' } });
    const url = await link({}, tone.id);
    expect(await refusal(fetch(url))).toBe('403 not-available');
    await edit(client, tone.id, { availableFrom: null, availableUntil: '2999-01-01' });
    expect((await fetch(url)).status).toBe(200);
    await edit(client, tone.id, { availableUntil: '2001-01-01T00:00:00+09:00' });
    expect(await refusal(fetch(url))).toBe('403 not-available');
    await client.bytes(`/v1/tones/${tone.id}`, { method: 'DELETE' });
    expect(await refusal(fetch(url))).toBe('404 not-found');
  });
});

describe('a key', () => {
  it('is stored only as a hash, says who it is, and stops working when revoked', async () => {
    const admin = await newTenant(stack);
    const { id, secret } = await admin.json('/v1/keys', { json: { name: 'Shop', scopes: ['write'] } });
    const shop = new Client(stack.url, secret);
    expect((await shop.json('/v1/me')).key).toEqual({ id, name: 'Shop', scopes: ['read', 'write'] });
    expect(JSON.stringify([await stack.sql('SELECT * FROM api_keys'), await admin.json('/v1/keys')])).not.toContain(
      secret,
    );
    await admin.json(`/v1/keys/${id}`, { method: 'DELETE' });
    expect(await refusal(shop.fetch('/v1/me'))).toBe('401 unauthorized');
    const own = (await admin.json('/v1/me')).key.id;
    expect(await refusal(admin.fetch(`/v1/keys/${own}`, { method: 'DELETE' }))).toBe('409 last-admin-key');
  });
});

describe('every route in the OpenAPI document', () => {
  const HANDSET = { name: 'A1', userAgent: 'A1*', targets: ['smf'] };
  const BODIES = { links: { target: 'smf' }, keys: { name: 'x', scopes: ['read'] }, handsets: HANDSET };
  const PATH_VALUES = { target: 'smf', part: '1', name: 'x', token: 'x' };
  const keys: Record<string, string> = {};
  const ids: Record<string, string> = {};
  let owner: Client;
  let receiver: Awaited<ReturnType<typeof startReceiver>>;
  let routes: { method: string; path: string; scope: string; takesJson: boolean }[];

  function call({ method, path, takesJson }: (typeof routes)[number], key: string | null) {
    const format = { lyrics: 'vtt', artwork: 'jpg' }[/(\w+)\.{format}/.exec(path)?.[1]] ?? 'mp3';
    const values = { ...PATH_VALUES, id: ids[path.split('/')[2]], format };
    const url = path.replace(
      /{(\w+)}/g,
      (_, name) => values[name] ?? expect(path).toBe('a path with known parameters'),
    );
    const json = takesJson ? (BODIES[path.replace('/{id}', '').split('/').at(-1)!] ?? {}) : undefined;
    return stack.fetch(url, { method, key, json });
  }

  beforeAll(async () => {
    const { paths } = await stack.json('/openapi.json');
    routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => {
        const takesJson = Boolean(operation.requestBody?.content['application/json']);
        return { method: method.toUpperCase(), path, scope: operation['x-scope'], takesJson };
      }),
    );
    owner = await newTenant(stack);
    const make = async (path: string, request: object) => (await owner.json(`/v1/${path}`, request)).id;
    for (const scope of ['read', 'write', 'admin']) {
      ({ secret: keys[scope], id: ids.keys } = await owner.json('/v1/keys', {
        json: { name: scope, scopes: [scope] },
      }));
    }
    ids.tenants = (await owner.json('/v1/tenant')).id;
    ids.tones = (await addTone(owner, BEEP)).id;
    await owner.json(`/v1/tones/${ids.tones}/artwork`, { method: 'PUT', body: pictureOf(4, 4) });
    ids.jobs = await make('convert?to=smaf', { body: BEEP, headers: { prefer: 'respond-async' } });
    ids.imports = await make('imports', { body: zipOf({ 'beep.mid': BEEP }) });
    ids.exports = await make('exports', { json: {} });
    ids.handsets = await make('handsets', { json: HANDSET });
    for (const kind of ['jobs', 'imports', 'exports']) await owner.settled(`/v1/${kind}/${ids[kind]}`);
    receiver = await startReceiver();
    ids.webhooks = await make('webhooks', { json: { url: receiver.url } });
  });
  afterAll(() => receiver?.close());

  it('needs a key or a signature, but for the probes and the links that carry a token', async () => {
    const open = routes.filter(({ scope }) => scope === 'public').map(({ path }) => path);
    expect(open.filter((path) => !/{token}|{stamp}/.test(path)).sort()).toEqual(['/healthz', '/metrics', '/readyz']);
    for (const route of routes.filter(({ scope }) => scope !== 'public')) {
      const expected = route.scope === 'signed' ? '403 invalid-signature' : '401 unauthorized';
      expect([route, await refusal(call(route, null))]).toEqual([route, expected]);
      expect([route, await refusal(call(route, 'wrong'))]).toEqual([route, expected]);
    }
  });

  it('refuses a key that lacks its scope', async () => {
    const tooWeak = { write: keys.read, admin: keys.write, operator: keys.admin };
    const changing = routes.filter(({ method, scope }) => method !== 'GET' && scope === 'read').map(({ path }) => path);
    expect(changing.filter((path) => !/^\/v1\/\w+$|links$|session$|jobs.*cancel$/.test(path))).toEqual([]);
    for (const route of routes.filter(({ scope }) => scope in tooWeak)) {
      expect([route, await refusal(call(route, tooWeak[route.scope]))]).toEqual([route, '403 missing-scope']);
    }
  });

  it("hides a tenant's things from another tenant, even the operator", async () => {
    const naming = routes.filter(({ path, scope }) => /^\/v1.*{id}/.test(path) && scope !== 'operator');
    expect(naming.length).toBeGreaterThan(25);
    for (const route of naming)
      expect([route, await refusal(call(route, stack.key))]).toEqual([route, '404 not-found']);
    for (const route of routes.filter(
      ({ method, path, scope }) => method === 'GET' && /^\/v1\/[\w-]+$/.test(path) && scope !== 'operator',
    )) {
      const listing = await (await call(route, stack.key)).text();
      expect([route, Object.values(ids).filter((id) => listing.includes(id))]).toEqual([route, []]);
    }
    // The same requests do find them for their owner.
    const rank = ({ method, path }) => Number(method === 'DELETE') + Number(method === 'DELETE' && path.endsWith('}'));
    for (const route of naming.toSorted((a, b) => rank(a) - rank(b))) {
      const response = await call(route, owner.key);
      await response.arrayBuffer();
      expect([route, response.status === 404 || response.status >= 500]).toEqual([route, false]);
    }
  });
});
