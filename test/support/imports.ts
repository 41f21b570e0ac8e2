import { randomUUID } from 'node:crypto';
import { zipOf } from '../../libs/archives/src/testing/zip.js';
import { Client } from './stack.js';

export { zipOf };

export function chunk(id: string, data: number[]) {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(data.length);
  return Buffer.concat([Buffer.from(id), length, Buffer.from(data)]);
}

/** A short SMF, different for each seed, with `voices` notes at once. */
export function shortTone(seed: number, { notes = 3, voices = 1 } = {}) {
  const events = Array.from({ length: notes }, (_, index) => {
    const key = 48 + ((Math.floor(seed / 24 ** (index % 4)) + 5 * index) % 24);
    const keys = Array.from({ length: voices }, (_, voice) => key + 5 * voice);
    return [...keys.map((each) => [0, 0x90, each, 100]), ...keys.map((each, at) => [at ? 0 : 24, 0x80, each, 0])];
  });
  return Buffer.concat([chunk('MThd', [0, 0, 0, 1, 0, 96]), chunk('MTrk', [...events.flat(2), 0, 0xff, 0x2f, 0])]);
}

/** For tests of many tones that look at no preview. One is still rendered and stored, but encoding it costs nothing. */
export const QUICK_INGEST = { targets: ['smf'], previews: ['wav'] };

/** A client of a tenant of its own. */
export async function newTenant(stack: Client, settings: object = { targets: ['smf'] }) {
  const { id } = await stack.json('/v1/tenants', { json: { name: randomUUID(), ...settings } });
  const key = await stack.json(`/v1/tenants/${id}/keys`, {
    json: { name: 'test', scopes: ['read', 'write', 'admin'] },
  });
  return new Client(stack.url, key.secret);
}

/** Imports a ZIP, and waits for the end. */
export async function importZip(client: Client, body: BodyInit, query = '') {
  const { id } = await client.json(`/v1/imports${query}`, { body });
  return client.settled(`/v1/imports/${id}`);
}

/** Every item of a paged list. */
export async function allOf(client: Client, path: string, limit = 200) {
  const items = [];
  const query = `${path}${path.includes('?') ? '&' : '?'}limit=${limit}`;
  for (let cursor = ''; cursor !== null;) {
    const page = await client.json(cursor ? `${query}&cursor=${cursor}` : query);
    items.push(...page.items);
    cursor = page.nextCursor;
  }
  return items;
}

/** The status and code of a refusal. */
export async function refusal(answer: Promise<Response>) {
  const response = await answer;
  return `${response.status} ${(await response.json()).code}`;
}

/** Imports files by name, and gives the import with its report. */
export async function deliver(client: Client, files: Record<string, string | Uint8Array>, query = '') {
  return withReport(client, await importZip(client, zipOf(files), query));
}

/** Retries, runs or undoes an import, as in `retry?currency=EUR`, and waits for the end. */
export async function actOn(client: Client, { id }: { id: string }, action: string) {
  await client.json(`/v1/imports/${id}/${action}`, { method: 'POST' });
  return withReport(client, await client.settled(`/v1/imports/${id}`));
}

async function withReport(client: Client, view) {
  return { ...view, report: await allOf(client, `/v1/imports/${view.id}/report`) };
}

/** A tenant's tones, by sku or else by file name. */
export async function tonesOf(client: Client, query = '') {
  const tones = await allOf(client, `/v1/tones${query}`);
  return Object.fromEntries(tones.map((tone) => [tone.sku ?? tone.fileName, tone]));
}

export function editTone(client: Client, { id }: { id: string }, json: object) {
  return client.json(`/v1/tones/${id}`, { method: 'PATCH', json, headers: { 'if-match': '*' } });
}
