// Requests a second over 16 connections. Ours also checks the signature, sets the security headers and logs each request.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Pool } from 'undici';
import { Links, newSaleId } from '#catalog';
import { interleave } from '../measure.mjs';
import { addTone, startStack } from '../support/service.mjs';

const CONNECTIONS = 16;
const SECONDS = 1.5;
const LINKS_IN_HAND = 30_000;
const SAMPLE = new URL('../../samples/ode-to-joy.mid', import.meta.url);

/** Stops early if `paths` are given, and run out. */
async function requestsPerSecond(url, size, { headers, paths } = {}) {
  const { origin, pathname, search } = new URL(url);
  const pool = new Pool(origin, { connections: CONNECTIONS });
  const start = performance.now();
  let answered = 0;
  const client = async () => {
    for (; performance.now() - start < SECONDS * 1000 && paths?.length !== 0; answered++) {
      const path = paths?.pop() ?? pathname + search;
      const { statusCode, body } = await pool.request({ method: 'GET', path, headers });
      let received = 0;
      for await (const piece of body) received += piece.length;
      if (statusCode !== 200 || received !== size) throw new Error(`${pathname} answered ${statusCode}`);
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client)).finally(() => pool.destroy());
  return (answered * 1000) / (performance.now() - start);
}

/** The key is also counted against its rate limit, which is set out of reach. */
async function byKey(stack, id) {
  const { url } = await stack.json(`/v1/tones/${id}/links`, { json: { target: 'preview.mp3' } });
  const { length } = await stack.bytes(url);
  const headers = { authorization: `Bearer ${stack.key}` };
  const contenders = {
    key: () => requestsPerSecond(`${stack.url}/v1/tones/${id}/preview.mp3`, length, { headers }),
    link: () => requestsPerSecond(url, length),
  };
  await interleave(contenders, 1);
  const { key, link } = await interleave(contenders);
  return {
    work: 'Cached preview by API key, wall time',
    against: 'the same by signed URL',
    ours: `${Math.round(key)}/s`,
    peer: `${Math.round(link)}/s`,
    ratio: key / link,
    atLeast: 0.7,
  };
}

/** Gives a round in which each request has a link of its own, as each sale has, and a check of what was counted. */
async function seller(stack) {
  const { id } = await addTone(stack, readFileSync(SAMPLE), { metadata: { sku: 'sold', price: 1, currency: 'EUR' } });
  const { url } = await stack.json(`/v1/tones/${id}/links`, { json: { target: 'smf' } });
  const { length } = await stack.bytes(`/v1/tones/${id}/files/smf`);
  const [key] = await stack.sql('SELECT id, secret FROM signing_keys');
  const links = new Links({ signingKey: { findFirst: () => key } }, { maxLinkSeconds: Infinity });
  const sign = () => links.sign('', `${new URL(url).pathname}?sale=${newSaleId()}`, new Date(Date.now() + 3_600_000));
  const paths = [];
  let signed = 0;
  return {
    async round() {
      for (; paths.length < LINKS_IN_HAND; signed++) paths.push(await sign());
      return requestsPerSecond(url, length, { paths });
    },
    async uncounted() {
      const { total } = await stack.json(`/v1/reports/downloads?toneId=${id}`);
      return signed - paths.length - total.downloads;
    },
  };
}

async function counting(stack) {
  const without = await startStack({ env: { CARILLON_COUNT_DOWNLOADS: 'false' } });
  try {
    const sellers = { on: await seller(stack), off: await seller(without) };
    const contenders = { on: sellers.on.round, off: sellers.off.round };
    await interleave(contenders, 3);
    const { on, off } = await interleave(contenders, 9);
    const uncounted = await sellers.on.uncounted();
    if (uncounted !== 0) throw new Error(`${uncounted} downloads were not counted`);
    return {
      work: 'Cached file by a new signed URL each time, counted, wall time',
      against: 'the same, not counted',
      ours: `${Math.round(on)}/s`,
      peer: `${Math.round(off)}/s`,
      ratio: on / off,
      atLeast: 0.9,
    };
  } finally {
    await without.stop();
  }
}

export default async function* signedLinks() {
  const stack = await startStack({ env: { CARILLON_RATE_LIMIT: '1000000000' } });
  const folder = mkdtempSync(join(tmpdir(), 'carillon-bench-'));
  const peerServer = fork(new URL('../support/static-server.mjs', import.meta.url), [folder]);
  try {
    const [peerOrigin] = await once(peerServer, 'message');
    // First, while this service is no warmer than the one that it is compared with.
    yield await counting(stack);
    const { id } = await addTone(stack, readFileSync(SAMPLE));
    for (const target of ['smf', 'preview.mp3']) {
      const { url } = await stack.json(`/v1/tones/${id}/links`, { json: { target } });
      const file = await stack.bytes(url);
      writeFileSync(join(folder, target), file);
      const contenders = {
        ours: () => requestsPerSecond(url, file.length),
        peer: () => requestsPerSecond(`${peerOrigin}/${target}`, file.length),
      };
      await interleave(contenders, 1);
      const { ours, peer } = await interleave(contenders);
      yield {
        work: `Cached file of ${Math.ceil(file.length / 1000)} kB by signed URL, wall time`,
        against: '@fastify/static',
        ours: `${Math.round(ours)}/s`,
        peer: `${Math.round(peer)}/s`,
        ratio: ours / peer,
        atLeast: 0.6,
      };
    }
    yield await byKey(stack, id);
  } finally {
    peerServer.kill();
    rmSync(folder, { recursive: true, force: true });
    await stack.stop();
  }
}
