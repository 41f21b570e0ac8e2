import { createLogger, freePort, Installation, migrate, type Settings } from '#platform';
import { atStart } from './at-start.js';
import { banner, httpUrl } from './banner.js';
import { explainListenError } from './listen-errors.js';
import { stopRequest, whenAborted } from './stop-request.js';
import { Supervisor } from './supervisor.js';

/** Resolves to the API's address. */
async function startParts(supervisor: Supervisor, settings: Settings): Promise<string> {
  const env = { CARILLON_DATABASE_URL: settings.databaseUrl, CARILLON_DATA: settings.data };
  const workers = Array.from({ length: settings.workers }, (_, index) => {
    const port = String(settings.workerPort && settings.workerPort + index);
    return supervisor.run('worker', { ...env, CARILLON_WORKER_PORT: port }, 'CARILLON_WORKER_PORT');
  });
  const [url] = await Promise.all([supervisor.run('api', env, 'CARILLON_PORT'), ...workers]);
  return httpUrl(settings.host, new URL(url).port || 80);
}

/** Runs a whole installation until it is asked to stop. */
export async function serve(given: Settings): Promise<void> {
  const stopping = stopRequest();
  const installation = await Installation.claim(given, async () => {
    await freePort(given.host, given.port).catch(explainListenError(given.host, given.port, '--port'));
  });
  const { settings, postgres } = installation;
  const supervisor = new Supervisor(createLogger(settings, 'serve'), settings);
  try {
    if (postgres?.server) void supervisor.keepAlive('postgres', postgres.server, () => postgres.start());
    await atStart(() => migrate(settings));
    // The API stores a key that is given, so only a key of our own needs the database client here.
    const key = settings.adminKey
      ? undefined
      : await atStart(async () => (await import('./admin-key.js')).savedAdminKey(settings));
    if (stopping.aborted) return;
    console.log(banner(settings, await startParts(supervisor, settings), key));
    await whenAborted(stopping);
  } catch (error) {
    if (!stopping.aborted) throw error;
  } finally {
    await supervisor.stopParts(settings.shutdownSeconds * 1000);
    await installation.close();
  }
}
