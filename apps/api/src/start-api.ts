import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { nestLogger, Refusal } from '#catalog';
import type { Platform } from '#platform';
import { AppModule } from './app.module.js';
import { acceptBodies } from './http/bodies.js';
import { sendRefusal } from './http/problems.js';
import { serveDocumentation } from './openapi.js';
import { createHttpAdapter } from './operations/index.js';

/** A percent-encoded file name in the path is up to twelve times as long as it reads. */
const LONGEST_PATH_SEGMENT = 2048;
const IDLE_SWEEP_MS = 100;

export interface RunningApi {
  url: string;
  /** Lets requests in hand finish for a while, then cuts them off. */
  close(): Promise<void>;
}

async function closeGently(app: NestFastifyApplication, graceMs: number): Promise<void> {
  const server = app.getHttpServer();
  const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
  const deadline = setTimeout(() => server.closeAllConnections(), graceMs);
  await app.close().finally(() => {
    clearInterval(sweep);
    clearTimeout(deadline);
  });
}

/** Starts the HTTP API on the configured address. */
export async function startApi(platform: Platform): Promise<RunningApi> {
  const { host, port, shutdownSeconds } = platform.settings;
  const adapter = createHttpAdapter(platform, {
    routerOptions: { maxParamLength: LONGEST_PATH_SEGMENT },
    frameworkErrors: (error, _request, reply) => sendRefusal(reply, new Refusal('invalid-request', error.message)),
  });
  await acceptBodies(adapter.getInstance());
  const app = await NestFactory.create<NestFastifyApplication>(AppModule.on(platform), adapter, {
    logger: nestLogger(platform.log),
    bodyParser: false,
    abortOnError: false,
  });
  serveDocumentation(app);
  await app.listen(port, host);
  const address = app.getHttpServer().address() as AddressInfo;
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${address.port}`,
    close: () => closeGently(app, (shutdownSeconds * 1000) / 2),
  };
}
