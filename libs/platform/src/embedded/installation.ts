import { existsSync } from 'node:fs';
import { SetupError } from '../errors.js';
import type { Settings } from '../settings/settings.js';
import { clusterFolder, clusterUrl } from './cluster.js';
import { EmbeddedPostgres } from './embedded-postgres.js';
import { FolderLock, holderOf } from './folder-lock.js';

/** A data folder that this process has to itself, with its database running. */
export class Installation {
  private constructor(
    /** With `databaseUrl` filled in. */
    readonly settings: Settings,
    private readonly lock: FolderLock,
    /** Absent when the database is an external one. */
    readonly postgres?: EmbeddedPostgres,
  ) {}

  /** `beforeStart` runs once the folder is ours and before anything slow, to fail early. */
  static async claim(settings: Settings, beforeStart?: () => Promise<void>): Promise<Installation> {
    const lock = await FolderLock.take(settings.data);
    let postgres: EmbeddedPostgres | undefined;
    try {
      await beforeStart?.();
      if (settings.databaseUrl) return new Installation(settings, lock);
      postgres = await EmbeddedPostgres.open(settings.data);
      await postgres.start();
      lock.holder.databasePort = Number(new URL(postgres.url).port);
      return new Installation({ ...settings, databaseUrl: postgres.url, databaseDirectUrl: undefined }, lock, postgres);
    } catch (error) {
      await postgres?.stop();
      await lock.release();
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.postgres?.stop();
    await this.lock.release();
  }
}

/** The settings that reach a database that already runs: the configured one, or that of `carillon serve`. */
export async function attachToDatabase(settings: Settings): Promise<Settings | undefined> {
  if (settings.databaseUrl) return settings;
  const port = (await holderOf(settings.data))?.databasePort;
  return port ? { ...settings, databaseUrl: clusterUrl(clusterFolder(settings.data), port) } : undefined;
}

/** Throws unless the data folder holds an embedded database, so that a mistyped path does not get a new, empty one. */
export function assertInstalled(settings: Settings): void {
  if (existsSync(clusterFolder(settings.data))) return;
  throw new SetupError(
    `There is no installation in ${settings.data}. Name one with --data, or set CARILLON_DATABASE_URL`,
  );
}

/** Runs `work` against the installation's database, which is started for the occasion if it is embedded and stopped. */
export async function withDatabase<T>(
  settings: Settings,
  work: (settings: Settings) => Promise<T>,
  { create = false } = {},
): Promise<T> {
  const attached = await attachToDatabase(settings);
  if (attached) return work(attached);
  if (!create) assertInstalled(settings);
  const installation = await Installation.claim(settings);
  try {
    return await work(installation.settings);
  } finally {
    await installation.close();
  }
}
