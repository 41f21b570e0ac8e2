import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startReceiver } from '../../../apps/worker/src/webhooks/testing/receiver.js';
import { allOf, importZip, newTenant, shortTone, zipOf } from '../../support/imports.js';
import { ROOT } from '../../support/processes.js';
import { startStack, waitFor, type Stack } from '../../support/stack.js';
import { addTone, formOf, melodyFile } from '../../support/tones.js';

const POST = { method: 'POST' };
const ASYNC = { prefer: 'respond-async' };
const THIRTY_YEARS = 30 * 365 * 86_400;
const SETTINGS = {
  CARILLON_MAX_LINK_SECONDS: String(THIRTY_YEARS + 60),
  CARILLON_WEBHOOK_ALLOW_PRIVATE: '127.0.0.1',
  CARILLON_WEBHOOK_RETRY_SECONDS: '60,60',
};
const MANIFEST = [
  'file,sku,title,artist,price,currency,tags,territories,available from,available until,Label',
  'a.mid,001,着信 One,North,1.5,EUR,春;pop,JP;DE,2020-03-25,2999-01-01,Bells',
  'b.mid,002,=1+1,,120,JPY,,,,,',
].join('\n');

const sample = (name: string) => readFileSync(join(ROOT, 'samples', name));
const pathOf = (url: string) => url.replace(/^http:\/\/[^/]+/, '');

async function addCatalog(stack: Stack) {
  await stack.json('/v1/tenant', { method: 'PATCH', json: { targets: ['smf', 'smaf-ma2'] } });
  const metadata = { sku: 'S-1', title: "Sakura (rock 'n' roll) & さくら!", tags: ['folk'], custom: { shelf: '7' } };
  const sakura = await addTone(stack, sample('sakura.mid'), { name: 'sakura.mid', metadata });
  const greensleeves = await addTone(stack, sample('greensleeves.mmf'), { name: 'greensleeves.mmf' });
  const edit = { method: 'PATCH', json: { artist: 'Traditional' }, headers: { 'if-match': '*' } };
  await stack.json(`/v1/tones/${greensleeves.id}`, edit);
  await stack.bytes(`/v1/tones/${greensleeves.id}/files/smf`);
  const files = { 'a.mid': shortTone(1), 'b.mid': shortTone(2), 'bad.mid': 'no music', 'manifest.csv': MANIFEST };
  const imported = await importZip(stack, zipOf(files));
  return { tone: `/v1/tones/${sakura.id}`, imported: `/v1/imports/${imported.id}` };
}

async function addKeys(stack: Stack) {
  const create = (name: string) => stack.json('/v1/keys', { json: { name, scopes: ['read'] } });
  const [reader, revoked] = [await create('reader'), await create('revoked')];
  await stack.bytes(`/v1/keys/${revoked.id}`, { method: 'DELETE' });
  const neighbour = await newTenant(stack);
  await addTone(neighbour, melodyFile([60, 64], { title: 'Next door' }));
  return { admin: stack.key, reader: reader.secret, revoked: revoked.secret, neighbour: neighbour.key };
}

async function addLinks(stack: Stack, tone: string) {
  const json = { expiresIn: THIRTY_YEARS };
  const link = async (target: string, options = {}) =>
    pathOf((await stack.json(`${tone}/links`, { json: { ...json, target, options } })).url);
  const original = await link('original');
  await stack.json('/v1/signing-keys', { json: {} });
  const handset = await stack.json(`${tone}/handset-links`, { json });
  return {
    original,
    rendition: await link('smaf-ma2'),
    preview: await link('preview.wav', { duration: 1 }),
    handset: pathOf(handset.url),
    descriptor: pathOf(handset.descriptorUrl),
  };
}

/** A webhook whose one message has been refused once. */
async function addWebhook(stack: Stack) {
  const receiver = await startReceiver((_, response) => response.writeHead(503).end());
  const { id, secret } = await stack.json('/v1/webhooks', { json: { url: receiver.url, events: ['tone.rejected'] } });
  const rejected = await addTone(stack, Buffer.from('no music either'));
  const deliveries = `/v1/webhooks/${id}/deliveries`;
  await waitFor(async () => (await allOf(stack, deliveries))[0]?.responseStatus).finally(receiver.close);
  return { secret, deliveries, messageId: receiver.calls[0].headers['webhook-id'], toneId: rejected.id };
}

/** Leaves one job running on a worker that has died, and others that no worker has seen. */
async function addUnfinishedWork(stack: Stack) {
  const request = { body: sample('ode-to-joy.mid'), headers: ASYNC };
  const render = `/v1/jobs/${(await stack.json('/v1/render?format=opus', request)).id}`;
  await stack.settled(render, ['running']);
  process.kill(stack.started('worker')[0].pid, 'SIGKILL');
  await stack.process.stop();
  await stack.start({ CARILLON_WORKERS: '0' });
  const started = async (path: string, call: object) => (await stack.json(path, call)).id;
  return {
    render,
    convert: `/v1/jobs/${await started('/v1/convert?to=gm-lite', request)}`,
    tone: `/v1/tones/${await started('/v1/tones', { body: formOf(melodyFile([67, 69], { title: 'Late' })) })}`,
    import: `/v1/imports/${await started('/v1/imports', { body: zipOf({ 'c.mid': shortTone(3) }) })}`,
    export: `/v1/exports/${await started('/v1/exports', POST)}`,
  };
}

async function fill(stack: Stack, folder: string) {
  const { tone, imported } = await addCatalog(stack);
  const keys = await addKeys(stack);
  await stack.json('/v1/handsets', { json: { name: 'Acme X1', userAgent: 'Acme-X1', targets: ['smaf-ma2'] } });
  const links = await addLinks(stack, tone);
  const exported = await stack.settled(`/v1/exports/${(await stack.json('/v1/exports', POST)).id}`);
  writeFileSync(join(folder, 'export.zip'), await stack.bytes(exported.parts[0].url));
  const exportedTones = await allOf(stack, '/v1/tones?status=ready');
  const webhook = await addWebhook(stack);
  const unfinished = await addUnfinishedWork(stack);

  const lists = ['tones', 'tones?q=さくら', 'tones?q=gren', 'tenant', 'tenants', 'keys', 'signing-keys', 'handsets'];
  const paths = [...lists.map((list) => `/v1/${list}`), imported, `${imported}/report`, `/v1/exports/${exported.id}`];
  const answers = {};
  for (const path of [...paths, ...Object.values(unfinished)]) answers[path] = await stack.json(path);
  return { storedAt: new Date(), keys, tone, links, webhook, unfinished, exportedTones, answers };
}

/**
 * Uses a service as a customer would, and packs what it stored: `data/`, `backup/`, `export.zip`, and `record.json`
 * with the keys, the links and what the service answered.
 */
export async function storeInstallation(archive: string) {
  const folder = mkdtempSync(join(tmpdir(), 'carillon-pin-'));
  const stack = await startStack({ embedded: true, env: SETTINGS });
  try {
    writeFileSync(join(folder, 'record.json'), JSON.stringify(await fill(stack, folder), null, 2));
    const backup = await stack.carillon(['backup', join(folder, 'backup')]);
    if (backup.status !== 0) throw new Error(backup.stderr);
    await stack.process.stop();
    // These two name paths of the machine, and are written afresh at each start.
    const filter = (path: string) => !/(postgres\.log|postmaster\.opts)$/.test(path);
    cpSync(stack.data, join(folder, 'data'), { recursive: true, filter });
    const options = ['--use-compress-program=xz -9', '--owner=0', '--group=0', '--numeric-owner'];
    execFileSync('tar', [...options, '-cf', `${archive}.part`, '-C', folder, '.']);
    renameSync(`${archive}.part`, archive);
  } finally {
    await stack.stop();
    rmSync(folder, { recursive: true });
  }
}
