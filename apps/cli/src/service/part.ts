import { collectDefaultMetrics } from 'prom-client';
import { assertMigrated, attachToDatabase, Platform, SetupError, withDeadline, type Settings } from '#platform';
import { atStart } from './at-start.js';
import { stopRequest, whenAborted } from './stop-request.js';

/** An API or a worker that has started. */
export interface RunningPart {
  /** Where it answers `/healthz`, `/readyz` and `/metrics`. */
  url: string;
  close(): Promise<void>;
}

/** What a part sends to `carillon serve` once it works. */
export interface ReadyMessage {
  url: string;
}

/** The life of one API or worker process: connect, start, and on a signal finish the work in hand and exit. */
export async function runPart(
  role: 'api' | 'worker',
  given: Settings,
  start: (platform: Platform) => Promise<RunningPart>,
): Promise<void> {
  const stopping = stopRequest();
  // `serve` was killed. Leaving at once frees the port for the next start, and loses nothing that was accepted.
  process.once('disconnect', () => process.exit(1));
  // There is no work in hand yet, and a silent service would hold the process for all of its tries.
  const leave = (): never => process.exit();
  stopping.addEventListener('abort', leave);

  const settings = await attachToDatabase(given);
  if (!settings)
    throw new SetupError('CARILLON_DATABASE_URL is not set. Set it, or run `carillon serve` for an embedded database');
  await atStart(() => assertMigrated(settings));
  const platform = await Platform.open(settings, role);
  const { log } = platform;
  await atStart(() => platform.store.prepare());
  collectDefaultMetrics({ register: platform.metrics, eventLoopMonitoringPrecision: 100 });

  process.on('unhandledRejection', (error) => log.error({ err: error }, 'Unhandled rejection'));
  process.on('uncaughtException', (error) => {
    log.fatal({ err: error }, 'Uncaught exception');
    process.exit(1);
  });

  stopping.removeEventListener('abort', leave);
  const part = await start(platform);
  platform.health.watch();
  log.info({ url: part.url }, 'Started');
  process.send?.({ url: part.url } satisfies ReadyMessage);

  await whenAborted(stopping);
  try {
    await withDeadline(
      part.close().then(() => platform.close()),
      settings.shutdownSeconds * 1000,
    );
    log.info('Stopped');
  } catch (error) {
    log.warn({ err: error }, 'Stopped with work in hand, which will be tried again');
  }
  process.exit();
}
