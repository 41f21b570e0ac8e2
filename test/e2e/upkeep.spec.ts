import { mkdtempSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { contentKey, loadSettings, openStore, sha256Of, type ObjectStore } from '../support/store.js';
import { ROOT } from '../support/processes.js';
import { Stack, startStack, waitFor } from '../support/stack.js';

const SAMPLE = readFileSync(`${ROOT}samples/ode-to-joy.mid`);
/** Every character that COPY's text form has to escape. */
const CUSTOM = { note: '着メロ\t"a"\\N\n\\.\nend' };

const parent = mkdtempSync(join(tmpdir(), 'carillon-backup-'));
let stack: Stack;
let store: ObjectStore;
let path: string;

async function upload(to: Stack, sku: string) {
  const body = new FormData();
  body.set('file', new Blob([SAMPLE]), 'ode.mid');
  body.set('metadata', JSON.stringify({ sku, title: `Ode ${sku}`, custom: CUSTOM }));
  return to.settled(`/v1/tones/${(await to.json('/v1/tones', { body })).id}`);
}

beforeAll(async () => {
  stack = await startStack();
  store = await openStore(loadSettings(stack.env));
  path = `/v1/tones/${(await upload(stack, '007')).id}`;
});

afterAll(async () => {
  store.close();
  await stack.stop();
  rmSync(parent, { recursive: true });
});

describe('carillon doctor', () => {
  async function doctor(...args: string[]) {
    const { status, stdout } = await stack.carillon(['doctor', '--json', ...args]);
    const { findings, strays } = JSON.parse(stdout);
    const found = findings.map(
      ({ uses, problem, remakeable }) => `${uses[0].role} ${problem} ${remakeable ? 'remade' : 'lost'}`,
    );
    return { status, found: found.sort(), strays };
  }

  it('finds what is missing, damaged or unknown, and has the renditions remade', async () => {
    const { renditions } = await stack.json(path);
    const [smaf, xmf] = ['smaf', 'xmf'].map((name) => renditions.find(({ target }) => target === name));
    await store.delete(contentKey(smaf.sha256));
    await store.put(contentKey(xmf.sha256), Buffer.alloc(xmf.bytes));
    await store.putContent(Buffer.from('nobody knows me'));

    expect(await doctor('--dry-run', '--quick')).toEqual({ status: 1, found: ['smaf missing remade'], strays: 1 });
    expect(await doctor()).toEqual({ status: 0, found: ['smaf missing remade', 'xmf damaged remade'], strays: 1 });

    await waitFor(
      async () => (await stack.sql('SELECT FROM renditions WHERE sha256 IS NULL')).length === 0,
      'the remaking',
    );
    for (const { url, sha256 } of [smaf, xmf]) expect(sha256Of(await stack.bytes(url))).toBe(sha256);
  });

  it('reports an original that it cannot remake, as a backup does', async () => {
    await store.delete(contentKey(sha256Of(SAMPLE)));
    expect(await doctor()).toEqual({ status: 1, found: ['original missing lost'], strays: 0 });
    expect(await stack.carillon(['backup', join(parent, 'partial')])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^Backed up/),
      stderr: expect.stringContaining(`lacks the original of tone ${path.slice(-36)}: ${contentKey(sha256Of(SAMPLE))}`),
    });
    await upload(stack, 'again');
    expect(await stack.bytes(`${path}/files/original`)).toEqual(SAMPLE);
  });
});

describe('carillon backup and restore', () => {
  const backup = join(parent, 'backup');
  let restored: Stack;

  afterAll(() => restored.stop());

  it('copy a running installation, with its keys, into a new one', async () => {
    const { secret } = await stack.json('/v1/keys', { json: { name: 'shop', scopes: ['read'] } });
    await stack.bytes((await stack.json(`${path}/links`, { json: { target: 'original' } })).url);
    const report = await stack.json('/v1/reports/downloads');
    const { nextCursor } = await stack.json('/v1/changes?limit=200');
    expect(await stack.carillon(['backup', backup])).toMatchObject({ status: 0, stderr: '' });

    restored = new Stack({ env: { CARILLON_ADMIN_KEY: stack.key } });
    expect(await restored.carillon(['restore', backup])).toMatchObject({ status: 0, stderr: '' });
    await restored.start();

    const tone = await restored.json(path, { key: secret });
    expect(tone).toEqual(JSON.parse(JSON.stringify(await stack.json(path)).replaceAll(stack.url, restored.url)));
    expect(tone).toMatchObject({ sku: '007', custom: CUSTOM });
    for (const { url, sha256 } of tone.renditions) expect(sha256Of(await restored.bytes(url))).toBe(sha256);

    // Sequences go on where they were.
    await upload(restored, 'new');
    expect([report.total.downloads, await restored.json('/v1/reports/downloads')]).toEqual([1, report]);
    const { items } = await restored.json(`/v1/changes?cursor=${nextCursor}`);
    expect(items.filter(({ type }) => type === 'created')).toMatchObject([{ tone: { sku: 'new' } }]);
    expect(await restored.sql('SELECT sku FROM tones ORDER BY seq')).toEqual([
      { sku: '007' },
      { sku: 'again' },
      { sku: 'new' },
    ]);
  });

  it('overwrite nothing', async () => {
    expect((await stack.carillon(['backup', backup])).stderr).toBe(`carillon: The folder ${backup} is not empty\n`);
    expect(await restored.carillon(['restore', backup])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^carillon: The target database is not empty/),
    });
  });

  it('restore no row of a backup that is cut short', async () => {
    truncateSync(join(backup, 'tables', 'tones.tsv.gz'), 100);
    await restored.sql('CREATE DATABASE spare');
    const url = Object.assign(new URL(restored.postgres.url), { pathname: 'spare' }).href;
    expect(await restored.carillon(['restore', backup], { CARILLON_DATABASE_URL: url })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^carillon: Table tones could not be loaded: unexpected end of file\n$/),
    });
    restored.env.CARILLON_DATABASE_URL = url;
    expect(await restored.sql('SELECT FROM tenants')).toEqual([]);
  });
});
