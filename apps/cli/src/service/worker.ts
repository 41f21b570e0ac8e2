import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Platform, Settings } from '#platform';
import { startWorker } from '#worker';
import { httpUrl } from './banner.js';
import { explainListenError } from './listen-errors.js';
import { runPart } from './part.js';

interface Answer {
  status: number;
  type: string;
  body: string;
}

function json(status: number, value: object): Answer {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}

async function answer({ health, metrics }: Platform, path: string): Promise<Answer> {
  if (path === '/healthz') return json(200, { status: 'ok' });
  if (path === '/metrics') return { status: 200, type: metrics.contentType, body: await metrics.metrics() };
  if (path !== '/readyz')
    return json(404, { code: 'not-found', detail: 'A worker has /healthz, /readyz and /metrics' });
  const readiness = await health.check();
  return json(readiness.status === 'ready' ? 200 : 503, readiness);
}

/** A worker has no API, but probes and Prometheus need to reach it all the same. */
async function listenForProbes(platform: Platform): Promise<Server> {
  const { host, workerPort } = platform.settings;
  const server = createServer((request, response) => {
    answer(platform, (request.url ?? '').split('?')[0]).then(
      ({ status, type, body }) => response.writeHead(status, { 'content-type': type }).end(body),
      (error: Error) => response.destroy(error),
    );
  });
  await once(server.listen(workerPort, host), 'listening').catch(
    explainListenError(host, workerPort, 'CARILLON_WORKER_PORT'),
  );
  return server;
}

export function runWorker(settings: Settings): Promise<void> {
  return runPart('worker', settings, async (platform) => {
    const probes = await listenForProbes(platform);
    const worker = await startWorker(platform);
    return { url: httpUrl(settings.host, (probes.address() as AddressInfo).port), close: () => worker.close() };
  });
}
