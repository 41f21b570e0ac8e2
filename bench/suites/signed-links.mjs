// Requests a second over 16 connections. Ours also checks the signature, sets the security headers and logs each request.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Pool } from 'undici';
import { interleave } from '../measure.mjs';
import { addTone, startStack } from '../support/service.mjs';

const CONNECTIONS = 16;
const SECONDS = 1.5;
const SAMPLE = new URL('../../samples/ode-to-joy.mid', import.meta.url);

async function requestsPerSecond(url, size, headers) {
  const { origin, pathname, search } = new URL(url);
  const pool = new Pool(origin, { connections: CONNECTIONS });
  const start = performance.now();
  let answered = 0;
  const client = async () => {
    for (; performance.now() - start < SECONDS * 1000; answered++) {
      const { statusCode, body } = await pool.request({ method: 'GET', path: pathname + search, headers });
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
    key: () => requestsPerSecond(`${stack.url}/v1/tones/${id}/preview.mp3`, length, headers),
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

export default async function* signedLinks() {
  const stack = await startStack({ env: { CARILLON_RATE_LIMIT: '1000000000' } });
  const folder = mkdtempSync(join(tmpdir(), 'carillon-bench-'));
  const peerServer = fork(new URL('../support/static-server.mjs', import.meta.url), [folder]);
  try {
    const [peerOrigin] = await once(peerServer, 'message');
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
