import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { startReceiver } from '../../apps/worker/src/webhooks/testing/receiver.js';
import { allOf, chunk, importZip, newTenant, QUICK_INGEST, refusal, shortTone, zipOf } from '../support/imports.js';
import { startStack, waitFor } from '../support/stack.js';

const POST = { method: 'POST' };
const MANIFEST = [
  'file,sku,title,price,currency,tags,available from,Mood',
  'a.mid,001,さくら,1.5,EUR,春;pop,2026-03-25,North',
  'b.mid,002,=1+1,2,EUR,,,',
].join('\n');
const CLEAN = { 'a.mid': shortTone(1), 'b.mid': shortTone(2), 'manifest.csv': MANIFEST };

const XF_TEXT = Buffer.from('XFhd:2026/01/01:JP:Pops:8Beat:1:f1:Side Composer::::');
const XF_HEADER = chunk('XFIH', [0, 0xff, 1, XF_TEXT.length, ...XF_TEXT, 0, 0xff, 0x2f, 0]);

/** An XMF whose only node refers to another file (reference type 4). */
function xmfReferringTo(uri) {
  const node = [7 + uri.length, 0, 5, 0, 0, 4, uri.length, ...Buffer.from(uri)];
  return Buffer.from([...Buffer.from('XMF_1.00'), 12 + node.length, 0, 12, 11 + node.length, ...node]);
}

const manyTones = (count) =>
  zipOf(Array.from({ length: count }, (_, n) => ({ name: `${n}.mid`, content: shortTone(n) })));
const reportOf = async (client, { id }) => allOf(client, `/v1/imports/${id}/report`, 3);

/** A catalog without what differs between any two copies of it. */
async function catalogOf(client) {
  const tones = await allOf(client, '/v1/tones');
  return tones
    .map(({ id, version, importId, duplicateOf, createdAt, updatedAt, original, renditions, previews, ...rest }) => ({
      ...rest,
      hashes: [original, ...renditions].map((file) => file.sha256),
    }))
    .sort((a, b) => `${a.sku} ${a.hashes}`.localeCompare(`${b.sku} ${b.hashes}`));
}

let stack;
beforeAll(async () => {
  const limits = { CARILLON_MAX_IMPORT_BYTES: '1MiB', CARILLON_MAX_IMPORT_ENTRIES: '1500' };
  stack = await startStack({ env: { ...limits, CARILLON_JOB_LOCK_SECONDS: '5' } });
});
afterAll(() => stack?.stop());

describe('an import', () => {
  it('makes a catalog, and the same one from the files as Windows saves them in Japan', async () => {
    const [first, second] = [await newTenant(stack, QUICK_INGEST), await newTenant(stack, QUICK_INGEST)];
    const done = await importZip(first, zipOf(CLEAN));
    expect(done).toMatchObject({ status: 'done', counts: { total: 2, ready: 2, rejected: 0, pending: 0, created: 2 } });
    expect(done.manifests[0].columns).toContainEqual({ header: 'Mood', field: 'custom', example: 'North' });
    expect((await catalogOf(first))[0]).toMatchObject({
      sku: '001',
      title: 'さくら',
      price: 1.5,
      tags: ['春', 'pop'],
      availableFrom: '2026-03-25T00:00:00.000Z',
      custom: { Mood: 'North' },
    });
    expect(await allOf(first, `/v1/tones?importId=${done.id}`)).toHaveLength(2);

    const saved = `春の納品\r\n\r\nファイル名;品番;曲名;価格;通貨;タグ;配信開始日;Mood\r\n.\\A.MID;001;さくら;1,50;EUR;春、pop;2026年3月25日;North\r\n;;;\r\nB.mid;002;=1+1;2,00;EUR;;;\r\n`;
    const entries = {
      '納品/a.mid': shortTone(1),
      '納品/b.mid': shortTone(2),
      '納品/一覧.csv': iconv.encode(saved, 'shift_jis'),
    };
    const zip = zipOf(
      Object.entries(entries).map(([name, content]) => ({ name: iconv.encode(name, 'shift_jis'), content })),
    );
    await importZip(second, zip);
    expect(await catalogOf(second)).toEqual(await catalogOf(first));
  });

  it('reports every row and file, as JSON and as CSV that runs no formula', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const manifest = `file,sku,title\na.mid,=cmd(),A\ngone.mid,2,B\nbad.mid,3,C\nb.mid,4,${'x'.repeat(5000)}\ncrc.mid,5,E\n,6,F`;
    const files = {
      ...CLEAN,
      'manifest.csv': manifest,
      'bad.mid': 'no music',
      '@extra.mid': shortTone(3),
      '../up.mid': 'x',
    };
    const entries = Object.entries(files).map(([name, content]) => ({ name, content }));
    const done = await importZip(client, zipOf([...entries, { name: 'crc.mid', content: shortTone(4), crc: 1 }]));
    expect(done.counts).toMatchObject({ total: 8, ready: 2, rejected: 6, rowsWithoutFile: 2, filesWithoutRow: 2 });
    expect((await reportOf(client, done)).map(({ row, file, match, code }) => [row, file, match, code])).toEqual([
      [2, 'a.mid', 'matched', null],
      [3, 'gone.mid', 'row-without-file', 'import-missing-file'],
      [4, 'bad.mid', 'matched', 'unknown-format'],
      [5, 'b.mid', 'matched', 'import-invalid-value'],
      [6, 'crc.mid', 'matched', 'import-unreadable-entry'],
      [7, null, 'row-without-file', 'import-missing-file'],
      [null, '@extra.mid', 'file-without-row', null],
      [null, '../up.mid', 'file-without-row', 'import-unsafe-path'],
    ]);
    const csv = parse(await client.bytes(`/v1/imports/${done.id}/report.csv?outcome=ready`), {
      bom: true,
      columns: true,
    });
    expect(csv.map(({ file, sku }) => [file, sku])).toEqual([
      ['a.mid', "'=cmd()"],
      ["'@extra.mid", ''],
    ]);
  });

  it('updates by sku, and does no work for what has not changed', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const files = { ...CLEAN, 'c.mid': shortTone(3), 'bad.mid': 'no music' };
    await importZip(client, zipOf(files));
    const before = await allOf(client, '/v1/tones');
    const again = await importZip(client, zipOf(files));
    expect(again.counts).toMatchObject({ ready: 3, unchanged: 3, rejected: 1 });
    expect(await allOf(client, '/v1/tones')).toEqual(before.map((tone) => ({ ...tone, importId: again.id })));

    const changed = await importZip(client, zipOf({ ...files, 'b.mid': shortTone(2, { notes: 5 }) }));
    expect(changed.counts).toMatchObject({ created: 0, updated: 1, unchanged: 2 });
    const prices = await importZip(client, zipOf({ 'prices.csv': 'sku,price\n001,9' }));
    expect(prices.counts).toMatchObject({ total: 1, updated: 1 });
    const [a, b] = await catalogOf(client);
    expect([a.price, a.title, b.noteCount]).toEqual([9, 'さくら', 5]);
  });

  it('resolves side files within the ZIP', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const done = await importZip(
      client,
      zipOf({
        'xf/song.mid': shortTone(1),
        'xf/SONG.XIH': XF_HEADER,
        'xmf/shell.xmf': xmfReferringTo('file:../shared/inner.mid'),
        'shared/inner.mid': shortTone(2, { notes: 7 }),
      }),
    );
    expect(done.counts).toMatchObject({ ready: 3, rejected: 0, skipped: 1 });
    const tones = Object.fromEntries((await catalogOf(client)).map((tone) => [tone.fileName, tone]));
    expect([tones['song.mid'].composer, tones['shell.xmf'].noteCount]).toEqual(['Side Composer', 7]);
  });

  it('foresees its outcome in a dry run, which can then be run for real', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const dry = await importZip(client, zipOf({ ...CLEAN, 'bad.mid': 'no music' }), '?dryRun=true');
    expect(dry).toMatchObject({ status: 'done', dryRun: true, counts: { created: 2, rejected: 1 } });
    expect(await catalogOf(client)).toEqual([]);
    const foreseen = await reportOf(client, dry);
    await client.json(`/v1/imports/${dry.id}/run`, POST);
    expect(await client.settled(`/v1/imports/${dry.id}`)).toMatchObject({ dryRun: false, counts: dry.counts });
    expect((await reportOf(client, dry)).map((line) => ({ ...line, toneId: null }))).toEqual(foreseen);
    expect(await catalogOf(client)).toHaveLength(3);
  });

  it('retries only the failures, with the option that settles them', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const done = await importZip(
      client,
      zipOf({ ...CLEAN, 'manifest.csv': 'file,title,start\na.mid,A,03/04/2026\nb.mid,B,' }),
    );
    const [ambiguous, { toneId }] = await reportOf(client, done);
    expect(ambiguous.message).toMatch(/^Row 2: .*dateOrder=dmy/);
    await client.json(`/v1/tones/${toneId}`, {
      method: 'PATCH',
      json: { title: 'Edited' },
      headers: { 'if-match': '*' },
    });
    await client.json(`/v1/imports/${done.id}/retry?dateOrder=dmy`, POST);
    expect((await client.settled(`/v1/imports/${done.id}`)).counts).toMatchObject({ created: 2, rejected: 0 });
    expect((await catalogOf(client)).map((tone) => [tone.title, tone.availableFrom]).sort()).toEqual([
      ['A', '2026-04-03T00:00:00.000Z'],
      ['Edited', null],
    ]);
  });

  it('can be cancelled, and then keeps exactly the tones that it reports', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const path = `/v1/imports/${(await client.json('/v1/imports', { body: manyTones(1400) })).id}`;
    await waitFor(async () => (await client.json(path)).counts.ready > 0);
    expect(await refusal(client.fetch(`${path}/retry`, POST))).toBe('409 import-running');
    const { status, error, counts } = await client.json(`${path}/cancel`, POST);
    expect([status, error.code, counts.pending, counts.total]).toEqual(['failed', 'import-cancelled', 0, 1400]);
    expect((await allOf(client, '/v1/tones')).map((tone) => tone.status)).toEqual(Array(counts.ready).fill('ready'));
  });

  it('streams its progress until it ends', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const { id } = await client.json('/v1/imports', { body: zipOf(CLEAN) });
    const events = (await client.bytes(`/v1/imports/${id}/events`)).toString().match(/(?<=^data: ).*/gm);
    expect(JSON.parse(events.at(-1))).toMatchObject({ status: 'done', counts: { ready: 2 } });
  });

  it('is made once for one Idempotency-Key, and takes a manifest beside the ZIP', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const body = new FormData();
    body.set('file', new Blob([zipOf({ 'a.mid': shortTone(1) })]), '春.zip');
    body.set('manifest', new Blob(['file,sku\na.mid,7']), 'list.csv');
    const send = () => client.json('/v1/imports', { body, headers: { 'idempotency-key': 'once' } });
    const [{ id }] = [await send(), await send()];
    await client.settled(`/v1/imports/${id}`);
    expect(await allOf(client, '/v1/imports')).toMatchObject([{ id, name: '春.zip' }]);
    expect(await catalogOf(client)).toMatchObject([{ sku: '7' }]);
  });

  it('refuses what is no ZIP or is past a limit', async () => {
    const large = zipOf([{ name: 'a.mid', content: Buffer.alloc(2 ** 20), method: 0 }]);
    const send = (body) => refusal(stack.fetch('/v1/imports', { body, duplex: 'half' }));
    expect(await send(shortTone(1))).toBe('422 import-not-zip');
    expect(await send(large)).toBe('413 limit-import-size');
    expect(await send(new Blob([large]).stream())).toBe('413 limit-import-size');
    expect(await importZip(stack, manyTones(1501))).toMatchObject({
      status: 'failed',
      error: { code: 'limit-import-entries' },
    });
    expect((await importZip(stack, large.subarray(0, 99))).error.code).toBe('import-not-zip');
  });

  it('cannot be announced to a private address unless a setting allows it', async () => {
    const receiver = await startReceiver();
    const answer = refusal(stack.fetch('/v1/webhooks', { json: { url: receiver.url } })).finally(receiver.close);
    expect(await answer).toBe('422 webhook-destination-refused');
  });

  it('is hidden from another tenant, as an export is', async () => {
    const [owner, other] = [await newTenant(stack, QUICK_INGEST), await newTenant(stack, QUICK_INGEST)];
    const imported = `/v1/imports/${(await importZip(owner, zipOf(CLEAN), '?dryRun')).id}`;
    const exported = `/v1/exports/${(await owner.json('/v1/exports', POST)).id}`;
    await owner.settled(exported);
    const reads = ['', '/events', '/report', '/report.csv'].map((tail) => imported + tail);
    for (const path of [...reads, exported, `${exported}/parts/1`])
      expect(await refusal(other.fetch(path))).toBe('404 not-found');
    for (const action of ['cancel', 'retry', 'run']) {
      expect(await refusal(other.fetch(`${imported}/${action}`, POST))).toBe('404 not-found');
    }
    expect([...(await allOf(other, '/v1/imports')), ...(await allOf(other, '/v1/exports'))]).toEqual([]);
  });
});

describe('an export', () => {
  async function copyOf(client, format) {
    const { id } = await client.json('/v1/exports', { json: { format } });
    const { parts } = await client.settled(`/v1/exports/${id}`);
    const copy = await newTenant(stack, QUICK_INGEST);
    for (const { url } of parts) expect((await importZip(copy, await client.bytes(url))).status).toBe('done');
    return { catalog: await catalogOf(copy), parts };
  }

  it.each(['json', 'csv'])('with a %s manifest imports back to the same catalog', async (format) => {
    const client = await newTenant(stack, QUICK_INGEST);
    const files = { 'x/a.mid': shortTone(5), 'x/a.xih': XF_HEADER, '着信.mid': shortTone(6), 'bad.mid': 'no music' };
    await importZip(client, zipOf({ ...CLEAN, ...files }));
    const [{ id }] = await allOf(client, '/v1/tones?sku=002');
    const awkward = { tags: ['a, b'], comment: ' two\nlines ', lyricist: 'L', artist: '' };
    const json = { price: 1.125, territories: ['JP'], custom: { title: "'-1" }, ...(format === 'json' && awkward) };
    await client.json(`/v1/tones/${id}`, { method: 'PATCH', json, headers: { 'if-match': '*' } });
    await client.bytes(`/v1/tones/${id}/files/smf`);
    expect((await copyOf(client, format)).catalog).toEqual(await catalogOf(client));
  });

  it('is cut into parts that an import takes', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    for (const seed of [1, 2]) {
      const content = Buffer.concat([shortTone(seed), chunk('XPad', Array(600_000).fill(seed))]);
      await importZip(client, zipOf({ 'a.mid': content }));
    }
    const { catalog, parts } = await copyOf(client, 'json');
    expect(parts.map((part) => part.tones)).toEqual([1, 1]);
    expect(catalog).toEqual(await catalogOf(client));
  });
});

describe('carillon import', () => {
  it('imports a folder, names what failed, and saves the report', async () => {
    const client = await newTenant(stack, QUICK_INGEST);
    const [folder, report] = [join(stack.data, 'delivery'), join(stack.data, 'report.json')];
    mkdirSync(join(folder, '邦楽'), { recursive: true });
    writeFileSync(join(folder, '邦楽', 'a.mid'), shortTone(1));
    writeFileSync(join(folder, 'list.csv'), 'file,sku,start\n邦楽/a.mid,1,03/04/2026');
    const run = (...args) =>
      stack.carillon(['import', folder, '--url', stack.url, ...args], { CARILLON_API_KEY: client.key });

    const first = await run('--report', report);
    expect([first.status, first.stdout]).toEqual([1, expect.stringContaining('--date-order dmy')]);
    expect(JSON.parse(readFileSync(report, 'utf8'))).toMatchObject([{ row: 2, code: 'import-ambiguous-date' }]);
    const second = await run('--date-order', 'dmy', '--json', '--provider', 'acme');
    expect([second.status, JSON.parse(second.stdout).counts.ready]).toEqual([0, 1]);
    writeFileSync(join(folder, 'list.csv'), 'sku,price\n1,2');
    const { stdout } = await run('--dry-run', '--provider', 'acme', '--unlisted', 'draft');
    expect(stdout).toMatch(/1: price null -> 2\n.*a\.mid: a draft.*--unlisted publish/);
    expect(await run('--key', 'wrong')).toMatchObject({ status: 1, stderr: expect.stringContaining('API key') });
  });
});

describe('a worker that is killed', () => {
  it('costs an import no tone, and doubles none', async () => {
    const client = await newTenant(stack);
    const { id } = await client.json('/v1/imports', { body: manyTones(40) });
    await waitFor(async () => (await allOf(client, '/v1/tones')).length > 0);
    process.kill(stack.started('worker').at(-1).pid, 'SIGKILL');
    expect((await client.settled(`/v1/imports/${id}`)).counts).toMatchObject({ total: 40, created: 40 });
    const names = (await allOf(client, '/v1/tones')).map((tone) => tone.fileName);
    expect([names.length, new Set(names).size]).toEqual([40, 40]);
  });
});
