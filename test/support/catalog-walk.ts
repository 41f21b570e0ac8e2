import { expect } from '@jest/globals';
import fc from 'fast-check';
import { sha256Of } from './store.js';
import { CatalogModel } from './catalog-model.js';
import { actOn, allOf, deliver, editTone, newTenant, QUICK_INGEST, shortTone, tonesOf } from './imports.js';
import { type Stack, waitFor } from './stack.js';

const ACTIONS = 'import import import import retry retry undo undo edit edit edit delete restore restore collect';
const SKUS = ['A', 'B', 'C'];
const KINDS = ['file', 'file', 'file', 'text', 'damaged', 'ambiguous', 'takedown'];

/** Does each random step to the service and to the model. A step gives false where there is nothing to do it to. */
class Walk {
  model = new CatalogModel();
  /** For each tone's id, its link and the state of each version that has been seen. */
  seen = new Map();
  log = [];

  constructor(stack, client, seed) {
    this.stack = stack;
    this.client = client;
    this.seed = seed;
    this.draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5000 });
  }

  pick(choices) {
    return choices[this.draws.pop() % choices.length];
  }

  async import() {
    const skus = SKUS.filter((_, at) => at === this.log.length % 3 || this.pick([true, false]));
    const rows = skus.map((sku, at) => {
      const kind = this.pick(KINDS);
      // Each walk has files of its own, so that another's tones do not keep them from collection.
      const file = 1000 * this.seed + 3 * this.log.length + at;
      return { sku, file, title: `T${file}`, kind: kind === 'damaged' && !this.model.holder(sku) ? 'file' : kind };
    });
    const withFiles = rows.filter(({ kind }) => kind !== 'text' && kind !== 'takedown');
    const lines = rows.map((row) => {
      const [name, price] = [withFiles.includes(row) ? `${row.file}.mid` : '', row.kind === 'ambiguous' ? '1,250' : ''];
      return [row.sku, name, row.title, price, row.kind === 'takedown' ? 'Takedown' : ''].join(';');
    });
    const files = withFiles.map(({ kind, file }) => [
      `${file}.mid`,
      kind === 'damaged' ? 'junk' : shortTone(file, { notes: 4 }),
    ]);
    const manifest = ['sku;file;title;price;action', ...lines].join('\n');
    const { id, counts } = await deliver(this.client, { ...Object.fromEntries(files), 'manifest.csv': manifest });
    const made = Object.assign(this.model.import(rows), { id });
    expect(counts.rejected).toBe(made.failed.length);
    return manifest;
  }

  async retry() {
    // A damaged file under a free sku would be kept as a rejected tone, which the model does not have.
    const isModelled = ({ kind, sku }) => kind !== 'damaged' || this.model.holder(sku);
    const made = this.pick(this.model.imports.filter(({ undone, failed }) => !undone && failed.every(isModelled)));
    if (!made) return false;
    const { counts } = await actOn(this.client, made, 'retry?decimal=comma');
    this.model.retry(made);
    expect(counts.rejected).toBe(made.failed.length);
    return this.model.imports.indexOf(made);
  }

  async undo() {
    const made = this.pick(this.model.imports.filter(({ undone }) => !undone).slice(-3));
    if (!made) return false;
    const { undo } = await actOn(this.client, made, 'undo');
    const left = this.model.undo(made).map(({ id }) => id);
    expect(undo.tonesLeftAlone.map(({ toneId }) => toneId).sort()).toEqual(left.sort());
    return this.model.imports.indexOf(made);
  }

  async edit() {
    const tone = this.pick(this.model.live);
    if (!tone) return false;
    const publications = ['draft', 'withdrawn', 'published', 'published'].map((publication) => ({ publication }));
    const change = this.pick([{ title: `E${this.log.length}` }, { price: this.log.length }, ...publications]);
    await editTone(this.client, tone, change);
    this.model.write(tone, { ...tone.state, ...change });
    return [tone.sku, change];
  }

  async delete() {
    const tone = this.pick(this.model.live);
    if (!tone) return false;
    await this.client.bytes(`/v1/tones/${tone.id}`, { method: 'DELETE' });
    this.model.write(tone, undefined);
    return tone.sku;
  }

  async restore() {
    const tone = this.pick(this.model.tones.filter(({ state, sku }) => state || !this.model.holder(sku)));
    if (!tone) return false;
    const [version, state] = this.pick([...this.seen.get(tone.id).versions]);
    await this.client.json(`/v1/tones/${tone.id}/restore`, { json: { version, publication: state.publication } });
    await this.client.settled(`/v1/tones/${tone.id}`);
    this.model.write(tone, state);
    return [tone.sku, version];
  }

  /** Waits until the collector, which runs every second throughout, has judged all that is in the store now. */
  async collect() {
    const [{ now }] = await this.stack.sql('SELECT now()');
    const due = "SELECT FROM objects WHERE keep_until < $1::timestamptz + interval '1 second'";
    await waitFor(async () => (await this.stack.sql(due, [now])).length === 0, 'the collection');
    return true;
  }

  async check() {
    const tones = await tonesOf(this.client);
    const expected = this.model.live.map(({ sku, state: { file, ...state } }) => {
      return [sku, { ...state, status: 'ready', original: { sha256: sha256Of(shortTone(file, { notes: 4 })) } }];
    });
    expect(Object.keys(tones).sort()).toEqual(expected.map(([sku]) => sku).sort());
    expect(tones).toMatchObject(Object.fromEntries(expected));
    for (const tone of this.model.live) {
      const { id, version } = tones[tone.sku];
      expect((tone.id ??= id)).toBe(id);
      const link = () => this.client.json(`/v1/tones/${id}/links`, { json: { target: 'original' } });
      if (!this.seen.has(id)) this.seen.set(id, { url: (await link()).url, versions: new Map() });
      this.seen.get(id).versions.set(version, tone.state);
    }
    for (const { id, state } of this.model.tones) {
      const response = await this.client.fetch(this.seen.get(id).url, { key: null });
      const body = Buffer.from(await response.arrayBuffer());
      expect(response.status).toBe(state ? (state.publication === 'published' ? 200 : 403) : 404);
      if (response.ok) expect(body).toEqual(shortTone(state.file, { notes: 4 }));
    }
  }

  /** Brings back every file that a tone has ever had, under no sku, since another tone may hold that. */
  async recoverAll() {
    for (const [id, { versions }] of this.seen) {
      for (const [file, version] of new Map([...versions].map(([number, state]) => [state.file, number]))) {
        await this.client.json(`/v1/tones/${id}/restore`, { json: { version, sku: null } });
        expect(await this.client.bytes(`/v1/tones/${id}/files/original`)).toEqual(shortTone(file, { notes: 4 }));
      }
      const history = await allOf(this.client, `/v1/tones/${id}/history`);
      expect(history.map(({ version }) => version)).toEqual(expect.arrayContaining([...versions.keys()]));
    }
  }
}

/** Takes seeded random steps on a service whose objects have a grace of one second, and checks it after each. */
export async function walkCatalog(stack: Stack, seed: number, steps: number) {
  const walk = new Walk(stack, await newTenant(stack, QUICK_INGEST), seed);
  try {
    while (walk.log.length < steps) {
      const action = walk.pick(ACTIONS.split(' '));
      const done = await walk[action]();
      if (done === false) continue;
      walk.log.push(`${action} ${JSON.stringify(done)}`);
      await walk.check();
    }
    await walk.collect();
    await walk.recoverAll();
  } catch (error) {
    throw new Error(`${error.message}\n\nAfter:\n${walk.log.join('\n')}`, { cause: error });
  }
}
