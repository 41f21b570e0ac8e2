import { createHash } from 'node:crypto';
import { describe, expect, it } from '@jest/globals';
import { bufferSource, nameEntries, readZipDirectory } from '#archives';
import { contentKey, loadSettings, openStore, sha256Of } from '../../support/store.js';
import { COVER, newRelease, purge } from '../../../apps/worker/src/imports/testing/ddex.js';
import { walkCatalog } from '../../support/catalog-walk.js';
import {
  actOn,
  allOf,
  deliver,
  editTone,
  importZip,
  newTenant,
  QUICK_INGEST,
  refusal,
  shortTone,
  tonesOf,
} from '../../support/imports.js';
import { Mirror, storefrontOf } from '../../support/mirror.js';
import { sharedStack } from '../../support/shared-stack.js';
import { waitFor } from '../../support/stack.js';

const FILES = { 'a.mid': shortTone(1), 'b.mid': shortTone(2), 'c.mid': shortTone(3) };
const [A, B] = ['GBAYE2600001', 'GBAYE2600002'];

const stack = sharedStack({ CARILLON_OBJECT_GRACE_SECONDS: '1' });

/** A tenant, and a way to deliver it a sheet with the files that the sheet names. */
async function tenant(settings = {}) {
  const client = await newTenant(stack, { ...QUICK_INGEST, ...settings });
  const send = (manifest, query = '', others = {}) => {
    const named = Object.entries(FILES).filter(([name]) => manifest.includes(name));
    const name = manifest.startsWith('<') ? 'message.xml' : 'manifest.csv';
    return deliver(client, { ...Object.fromEntries(named), ...others, [name]: manifest }, query);
  };
  const each = async (field, query = '') =>
    Object.fromEntries(Object.entries(await tonesOf(client, query)).map(([key, tone]) => [key, tone[field]]));
  return { client, send, each };
}

describe('an import never loses or leaks', () => {
  it.concurrent(
    'a tone, among random retries, edits, deletes, restores, undos and collections',
    () => walkCatalog(stack, 1, 20),
    180_000,
  );

  it.concurrent('its files to the collector, however long their tones take to commit', async () => {
    const { client, send } = await tenant();
    await send('sku,file\n1,a.mid');
    const [{ id }, slow] = [(await tonesOf(client))[1], shortTone(88)];
    // The step has stored its files when it comes to wait for this tone.
    const lock = await stack.session();
    await lock.query(`BEGIN; SELECT FROM tones WHERE id = '${id}' FOR UPDATE`);
    const importing = send('sku,file\n1,a.mid\n2,slow.mid', '', { 'slow.mid': slow });
    const keptUntil = async () =>
      (await stack.sql('SELECT keep_until FROM objects WHERE sha256 = $1', [sha256Of(slow)]))[0]?.keep_until;
    try {
      const first = await waitFor(keptUntil, 'the file to be stored');
      await waitFor(async () => String(await keptUntil()) !== String(first), 'the collector to judge it');
    } finally {
      await lock.end();
    }
    expect((await importing).counts.ready).toBe(2);
    expect(await client.bytes((await tonesOf(client))[2].original.url)).toEqual(slow);
  });

  it.concurrent('a live tone to a damaged file or a picture', async () => {
    const { client, send } = await tenant();
    await send('sku,file,title\n1,a.mid,Bells');
    const before = await tonesOf(client);
    for (const content of ['junk', COVER]) {
      const { counts, report } = await send('sku,file,title,price\n1,a.mid,Junk,9', '', { 'a.mid': content });
      expect([counts.rejected, report[0].action, report[0].changes]).toEqual([1, null, null]);
    }
    expect((await tonesOf(client))[1]).toEqual(before[1]);
    expect(await client.bytes(before[1].original.url)).toEqual(FILES['a.mid']);
  });

  it.concurrent('the file of a mistyped row, until the row is mended', async () => {
    const { send, each } = await tenant();
    const others = { 'secret.mid': shortTone(4), 'cover.png': COVER, 'notes.txt': 'Thanks', scan: '%PDF-1.4' };
    const { counts } = await send('sku,file,territories\nE1,secret.midi,GB', '', others);
    expect(counts).toMatchObject({ rejected: 1, drafts: 1, skipped: 3 });
    expect(await each('publication')).toEqual({ 'secret.mid': 'draft' });
    await send('sku,file,territories\nE1,secret.mid,GB', '', others);
    expect(await each('publication')).toEqual({ E1: 'published' });
  });

  it.concurrent('the files beside an empty manifest, unless it is told to', async () => {
    const { client, send, each } = await tenant();
    const done = await send('sku,file,title', '', { 'a.mid': FILES['a.mid'] });
    expect([done.report[0].code, await each('publication')]).toEqual(['import-manifest-empty', { 'a.mid': 'draft' }]);
    await actOn(client, done, 'retry?unlisted=publish');
    expect(await each('publication')).toEqual({ 'a.mid': 'published' });
  });

  it.concurrent("one provider's tone to another's row", async () => {
    const { client, send } = await tenant();
    await send('id,file,title\n1,a.mid,North', '?provider=north');
    await send('id,file,title\n1,b.mid,South', '?provider=south');
    expect((await send('id,file,title\n1,c.mid,Nobody')).report[0].code).toBe('provider-conflict');
    const tones = await allOf(client, '/v1/tones');
    expect(tones.map(({ provider, title }) => `${provider} ${title}`).sort()).toEqual(['north North', 'south South']);
    expect((await send('id,file,title\n1,a.mid,Pole', '?provider=NORTH')).counts).toMatchObject({ updated: 1 });
  });

  it.concurrent("one label's song to another's, where no provider is named", async () => {
    const { send, each } = await tenant();
    await send('id,file,title,label\n1,a.mid,Bells,North');
    expect((await send('id,file,title,label\n1,b.mid,Drums,South')).report[0].code).toBe('provider-conflict');
    await send('id,file,title,label\n1,b.mid,Bells,South');
    expect([await each('title'), await each('label')]).toEqual([{ 1: 'Bells' }, { 1: 'South' }]);
  });

  it.concurrent('a right that it does not understand, or what a person has withdrawn', async () => {
    const { client, send, each } = await tenant();
    const done = await send('sku,file,Holdback\n1,a.mid,2030-01-01\n2,b.mid,\n3,c.mid,2030-01-01');
    expect(done.report[0]).toMatchObject({ publication: 'draft', note: expect.stringContaining('columns=Holdback=') });
    await send('sku,price\n1,2');
    await editTone(client, (await tonesOf(client))[3], { publication: 'withdrawn' });
    expect(await each('publication')).toEqual({ 1: 'draft', 2: 'published', 3: 'withdrawn' });
    await actOn(client, done, 'retry?columns=Holdback=embargo');
    await send('sku,action\n3,Insert');
    expect(await each('publication')).toEqual({ 1: 'published', 2: 'published', 3: 'withdrawn' });
    expect((await tonesOf(client))[1]).toMatchObject({
      availableFrom: '2030-01-01T00:00:00.000Z',
      price: 2,
      custom: {},
    });
  });

  it.concurrent.each([
    [false, 'published'],
    [true, 'draft'],
  ])('a takedown, until it is delivered outright (review: %s)', async (requireReview, publication) => {
    const { send, each } = await tenant({ requireReview });
    await send('sku,file,title\n1,a.mid,Bells');
    await send('sku,file,title,action\n1,gone.mid,,Takedown');
    await send('sku,file\n1,a.mid');
    expect([await each('publication'), await each('title')]).toEqual([{ 1: 'withdrawn' }, { 1: 'Bells' }]);
    await send('sku,action\n1,Insert');
    expect(await each('publication')).toEqual({ 1: publication });
  });

  it.concurrent('an embargo to a later sheet that has no column for it', async () => {
    const { send, each } = await tenant();
    await send('sku,file,embargo\n1,a.mid,2030-01-01');
    await send('sku,territory,price\n1,GB,1 GBP\n1,DE,2 EUR');
    const availableFrom = '2030-01-01T00:00:00.000Z';
    expect((await each('offers'))[1]).toMatchObject([{ availableFrom }, { availableFrom, price: 2 }]);
  });

  it.concurrent('the other countries to the takedown of some', async () => {
    const { client, send, each } = await tenant();
    await send('sku,file,territory,price\n1,a.mid,GB,1 GBP\n1,a.mid,DE,2 EUR\n1,a.mid,FR,3 EUR');
    await actOn(client, await send('sku,territory,action\n1,DE,Takedown\n1,FR,Takedown'), 'retry');
    expect((await tonesOf(client))[1]).toMatchObject({ publication: 'published', offers: [{ territories: ['GB'] }] });
    await send('sku,territory,action\n1,GB,Takedown');
    expect(await each('publication')).toEqual({ 1: 'withdrawn' });
  });

  it.concurrent('a track to the catalog number that it shares', async () => {
    const { send, each } = await tenant();
    const sheet = (...rows) => send(['Catalog Number,ISRC,file,title', ...rows].join('\n'));
    await sheet(`C1,${A},a.mid,A`);
    await sheet(`C1,${B},b.mid,B`);
    await sheet(`C1,${A},a.mid,A2`, `C1,${B},b.mid,B2`);
    expect(await each('title')).toEqual({ C1: 'A2', [B]: 'B2' });
  });
});

describe('a second run of an import', () => {
  it.concurrent('shows in a dry run each field that it would change', async () => {
    const { send, each } = await tenant();
    await send('sku,file,title,price\n1,a.mid,Bells,1');
    const { report } = await send('sku,title,price\n1,Chimes,1', '?dryRun');
    expect(report[0].changes).toEqual({ title: { old: 'Bells', new: 'Chimes' } });
    expect(await each('title')).toEqual({ 1: 'Bells' });
  });

  it.concurrent('corrects the tones that the first made, and copies none', async () => {
    const { client, send, each } = await tenant();
    const done = await send('Nr,Pos,file\n1,2,a.mid\n2,1,b.mid');
    const ids = await each('id');
    await actOn(client, done, 'retry?columns=Nr=sku');
    expect(await each('id')).toEqual({ 1: ids['a.mid'], 2: ids['b.mid'] });
    await actOn(client, done, 'retry?columns=Pos=sku');
    expect(await each('id')).toEqual({ 2: ids['a.mid'], 1: ids['b.mid'] });
    expect(await each('custom')).toEqual({ 2: { Nr: '1' }, 1: { Nr: '2' } });
    const cleared = await actOn(client, done, 'retry?columns=');
    expect([cleared.options, cleared.counts.created, await each('id')]).toEqual([{}, 2, ids]);
  });

  it.concurrent(
    'gives back a tone that the wrong key hit, and drops a copy of one that the right key finds',
    async () => {
      const { client, send, each } = await tenant();
      await send('sku,file,title\n1,a.mid,Old\n7,b.mid,Seven');
      const done = await send('id,Nr,file,title\n1,5,c.mid,New\n2,7,b.mid,Seven again');
      await actOn(client, done, 'retry?columns=Nr=sku');
      expect(await each('title')).toEqual({ 1: 'Old', 5: 'New', 7: 'Seven again' });
      expect((await each('original'))[1].sha256).toBe(sha256Of(FILES['a.mid']));
    },
  );

  it.concurrent('with a currency leaves later edits, and revives no deleted tone', async () => {
    const { client, send } = await tenant();
    const done = await send('sku,file,title,price\n1,a.mid,A,1\n2,b.mid,B,1\n3,c.mid,C,1');
    const tones = await tonesOf(client);
    await editTone(client, tones[1], { title: 'Edited', price: 5 });
    await editTone(client, tones[2], { currency: 'GBP' });
    await client.fetch(`/v1/tones/${tones[3].id}`, { method: 'DELETE' });
    const { report } = await actOn(client, done, 'retry?currency=EUR');
    const after = Object.values(await tonesOf(client)).map(({ title, price, currency }) => [title, price, currency]);
    expect(after).toEqual([
      ['Edited', 5, 'EUR'],
      ['B', 1, 'GBP'],
    ]);
    expect(report.slice(1)).toMatchObject([{ note: 'Left as edited since: currency' }, { outcome: 'skipped' }]);
  });
});

describe('undoing an import', () => {
  it.concurrent('removes what it made, returns what it changed, and lists what was edited since', async () => {
    const { client, send, each } = await tenant();
    const first = await send('sku,file,title\n1,a.mid,Old');
    const second = await send('sku,file,title\n1,b.mid,New\n2,b.mid,Two\n3,c.mid,Three');
    expect(await each('title', `?importId=${first.id}`)).toEqual({ 1: 'New' });
    const edited = await editTone(client, (await tonesOf(client))[3], { price: 1 });
    const { undo, report } = await actOn(client, second, 'undo');
    expect(undo).toMatchObject({ removed: 1, reverted: 1, tonesLeftAlone: [{ toneId: edited.id, outcome: 'edited' }] });
    expect(report.map((line) => line.undo)).toEqual(['reverted', 'removed', 'edited']);
    expect(await each('title')).toEqual({ 1: 'Old', 3: 'Three' });
    expect(await client.bytes((await each('original'))[1].url)).toEqual(FILES['a.mid']);
    expect((await actOn(client, second, 'undo')).undo).toEqual(undo);
    expect(await refusal(client.fetch(`/v1/imports/${second.id}/retry`, { method: 'POST' }))).toBe('409 import-undone');
  });

  it.concurrent('goes on in steps', async () => {
    const { client, each } = await tenant();
    const done = await deliver(client, Object.fromEntries(Array.from({ length: 101 }, (_, n) => [`${n}.mid`, 'x'])));
    expect([(await actOn(client, done, 'undo')).undo.removed, await each('id')]).toEqual([101, {}]);
  });
});

describe('a DDEX release', () => {
  const recordings = [
    { isrc: A, files: [{ name: 'a.mid', md5: createHash('md5').update(FILES['a.mid']).digest('hex') }] },
    { isrc: B, files: [{ name: 'b.mid' }] },
  ];
  const delivery = newRelease({ recordings, deals: [{ territories: ['GB'] }], cover: { name: 'c.png' } });

  it.concurrent('goes from delivery through update to takedown, and no older message undoes that', async () => {
    const { client, each, ...rest } = await tenant();
    const mirrors = [new Mirror(client), new Mirror(await storefrontOf(client))];
    const mirrored = async (step) => {
      const outcome = await step;
      for (const mirror of mirrors) await mirror.expectEqual();
      return outcome;
    };
    const send = (...delivered) => mirrored(rest.send(...delivered));
    await send(delivery, '', { 'c.png': COVER });
    const { id, artwork } = (await tonesOf(client))[A];
    expect(artwork.sha256).toBe(sha256Of(COVER));
    const linkIn = (territory) => client.fetch(`/v1/tones/${id}/links`, { json: { target: 'smf', territory } });
    const { url } = await (await linkIn('GB')).json();
    const download = async () => (await client.fetch(url.replace(/^https?:\/\/[^/]*/, ''), { key: null })).status;
    expect(await download()).toBe(200);

    const retitled = [{ isrc: A, title: 'Peal', files: [{ name: 'unsent.mid' }] }];
    await send(newRelease({ sentAt: '2026-02-01', recordings: retitled, deals: [{ territories: ['DE', 'GB'] }] }));
    expect((await send(delivery)).counts).toMatchObject({ total: 0, skipped: 2 });
    expect(await tonesOf(client)).toMatchObject({
      [A]: {
        id,
        title: 'Peal',
        territories: ['DE', 'GB'],
        publication: 'published',
        artwork: { sha256: artwork.sha256 },
      },
      [B]: { publication: 'withdrawn', offers: [] },
    });

    const takedown = await send(newRelease({ sentAt: '2026-03-01', recordings: retitled, deals: [] }));
    expect([await each('id', '?available=true'), await download()]).toEqual([{}, 403]);
    expect(mirrors.map(({ tones }) => Object.keys(tones).length)).toEqual([2, 0]);
    await mirrored(actOn(client, takedown, 'undo'));
    expect(await download()).toBe(200);
    await send(purge('2026-04-01'));
    await send(newRelease({ sentAt: '2026-03-15', recordings }));
    expect(await each('publication')).toEqual({ [A]: 'withdrawn', [B]: 'withdrawn' });
    await send(newRelease({ sentAt: '2026-05-01', recordings }));
    expect(await each('publication')).toEqual({ [A]: 'published', [B]: 'published' });
  });

  it.concurrent('is not sold if its purge came first, nor from a file with a wrong hash sum', async () => {
    const { send, each } = await tenant();
    await send(purge('2026-04-01'));
    await send(delivery);
    const later = newRelease({ sentAt: '2026-05-01', recordings: recordings.slice(0, 1) });
    expect((await send(later, '', { 'a.mid': shortTone(9) })).report[0].code).toBe('import-wrong-hash');
    expect(await each('id')).toEqual({});
  });

  it.concurrent('leaves a recording on sale where another release still has it', async () => {
    const { client, send, each } = await tenant();
    await send(delivery);
    await send(
      newRelease({ upc: '999999999999', recordings: recordings.slice(0, 1), deals: [{ territories: ['JP'] }] }),
    );
    expect((await each('territories'))[A]).toEqual(['GB', 'JP']);
    await send(purge('2026-04-01'));
    expect(await tonesOf(client)).toMatchObject({
      [A]: { publication: 'published', territories: ['JP'] },
      [B]: { publication: 'withdrawn' },
    });
  });
});

describe('an export', () => {
  async function exported(client, json = {}) {
    const view = await client.settled(`/v1/exports/${(await client.json('/v1/exports', { json })).id}`);
    const zip = await client.bytes(view.parts[0].url);
    const entries = await readZipDirectory(bufferSource(zip), { maxEntries: 99, maxUnpackedBytes: 1e6 });
    return { ...view, zip, paths: nameEntries(entries).map(({ path }) => path) };
  }

  it.concurrent.each(['json', 'csv'])('carries rights, credits, artwork and paths through %s', async (format) => {
    const [{ client, send }, copy] = [await tenant(), await tenant()];
    const sheet = [
      'sku,file,label,album,upc,version,explicit,artwork,territory,price,action',
      '1,pop/x.mid,Acme,Towers,012345678905,Intro,no,c.png,WW ex US,1 GBP,',
      '1,pop/x.mid,,,,,,,DE,2 EUR,',
      '2,b.mid,,,,,,,None,,Takedown',
    ];
    await send(sheet.join('\n'), '?provider=acme', {
      'pop/x.mid': shortTone(5),
      'c.png': COVER,
      'new/y.mid': shortTone(6),
    });
    const { zip, paths } = await exported(client, { format });
    expect(paths).toEqual([`manifest.${format}`, 'pop/x.mid', 'artwork/c.png', 'b.mid', 'new/y.mid']);
    await importZip(copy.client, zip);
    for (const field of 'provider publication offers label album upc versionTitle explicit path'.split(' ')) {
      const original = Object.entries(await tonesOf(client)).map(([key, tone]) => [key, tone[field]]);
      expect(await copy.each(field)).toEqual(Object.fromEntries(original));
    }
    expect((await tonesOf(copy.client))[1]).toMatchObject({ explicit: false, artwork: { sha256: sha256Of(COVER) } });
  });

  it.concurrent('finishes without a lost original, names it and fails, until an import brings it again', async () => {
    const { client, send } = await tenant();
    const again = () => send('sku,file\n1,lost.mid\n2,b.mid', '', { 'lost.mid': shortTone(77) });
    await again();
    const store = await openStore(loadSettings(stack.env));
    await store.delete(contentKey(sha256Of(shortTone(77)))).finally(() => store.close());
    expect(await exported(client)).toMatchObject({
      status: 'failed',
      error: { code: 'export-incomplete', message: expect.stringContaining('lost.mid') },
      missing: [{ sku: '1', role: 'original' }],
      paths: ['manifest.json', 'b.mid'],
    });
    await again();
    expect(await exported(client)).toMatchObject({ status: 'done', missing: [], parts: [{ tones: 2 }] });
  });
});
