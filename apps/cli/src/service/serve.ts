import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createLogger, freePort, Installation, migrate, Platform, sha256Of, type Settings } from '#platform';
import { atStart } from './at-start.js';
import { banner, httpUrl } from './banner.js';
import { explainListenError } from './listen-errors.js';
import { stopRequest, whenAborted } from './stop-request.js';
import { Supervisor } from './supervisor.js';

/** The key that the first start made, for as long as it is valid. It is kept so that every start can print it. */
async function savedAdminKey(settings: Settings): Promise<string | undefined> {
  // The API stores a key that is given.
  if (settings.adminKey) return undefined;
  const { Access } = await import('#catalog');
  const platform = await Platform.open(settings, 'serve');
  try {
    const file = join(settings.data, 'admin-key');
    const made = await new Access(platform.db).ensureAdminKey(undefined);
    if (made) await writeFile(file, `${made}\n`, { mode: 0o600, flush: true });
    const key = (await readFile(file, 'utf8').catch(() => '')).trim();
    const valid = await platform.db.apiKey.count({ where: { hash: sha256Of(Buffer.from(key)), revokedAt: null } });
    return valid ? key : undefined;
  } finally {
    await platform.close();
  }
}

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
    const key = await atStart(() => savedAdminKey(settings));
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
