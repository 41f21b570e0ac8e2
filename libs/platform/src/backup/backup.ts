import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type pg from 'pg';
import { z } from 'zod';
import { connectionOf, withSession } from '../database/connection.js';
import { appliedMigrations, applyMigrations, readMigrations } from '../database/migrations.js';
import { errorMessage, SetupError } from '../errors.js';
import { migrate } from '../migrate.js';
import type { Settings } from '../settings/settings.js';
import type { ObjectStore } from '../store/object-store.js';
import { folderStore, openStore } from '../store/open-store.js';
import { copyObjects, type CopiedObjects } from './copy-objects.js';
import { dumpTables, firstTableInUse, loadTables } from './tables.js';

const MANIFEST_FILE = 'backup.json';

const manifestSchema = z.object({
  format: z.literal(1),
  createdAt: z.string(),
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string().regex(/^\w+$/), columns: z.array(z.string()), rows: z.number() })),
  sequences: z.record(z.string(), z.string()),
  objects: z.number(),
});

type Manifest = z.infer<typeof manifestSchema>;
type Snapshot = Pick<Manifest, 'migrations' | 'tables' | 'sequences'>;

/** What a backup, a restore or a move has copied. */
export interface Transfer {
  rows: number;
  objects: CopiedObjects;
}

function rowsIn({ tables }: Snapshot): number {
  return tables.reduce((sum, table) => sum + table.rows, 0);
}

async function withStore<T>(settings: Settings, work: (store: ObjectStore) => Promise<T>): Promise<T> {
  const store = await openStore(settings);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}

function takeSnapshot(settings: Settings, folder: string): Promise<Snapshot> {
  return withSession(connectionOf(settings), async (session) => {
    const migrations = [...(await appliedMigrations(session)).keys()];
    if (migrations.length === 0) throw new SetupError('The database holds no Carillon installation');
    return { migrations, ...(await dumpTables(session, folder)) };
  });
}

/** Gives an empty database the tables that the snapshot was taken from, which may be those of an older version. */
async function prepareFor(session: pg.ClientBase, snapshot: Snapshot): Promise<void> {
  const migrations = readMigrations().filter(({ name }) => snapshot.migrations.includes(name));
  if (migrations.length < snapshot.migrations.length)
    throw new SetupError('The data are from a newer version of Carillon');
  const used = await firstTableInUse(session);
  if (used) throw new SetupError(`The target database is not empty: table ${used} has rows`);
  const later = [...(await appliedMigrations(session)).keys()].find((name) => !snapshot.migrations.includes(name));
  if (later)
    throw new SetupError(
      `The target database already has migration ${later}, which these data predate: use a new database`,
    );
  await applyMigrations(session, migrations);
}

/** Objects go first and rows last, in one transaction, so an interrupted run can simply be repeated. */
async function install(
  target: Settings,
  snapshot: Snapshot,
  tablesFolder: string,
  fillStore: () => Promise<CopiedObjects>,
): Promise<Transfer> {
  await withSession(connectionOf(target), (session) => prepareFor(session, snapshot));
  const objects = await fillStore();
  await withSession(connectionOf(target), (session) => loadTables(session, tablesFolder, snapshot));
  await migrate(target);
  return { rows: rowsIn(snapshot), objects };
}

function copyInto(target: Settings, source: ObjectStore): Promise<CopiedObjects> {
  return withStore(target, async (store) => {
    await store.prepare();
    return copyObjects(source, store);
  });
}

/** Copies database and objects into a new folder. The service may be running: an object is stored before its row. */
export async function backUp(settings: Settings, folder: string): Promise<Transfer> {
  const existing = await mkdir(folder, { recursive: true, mode: 0o700 })
    .then(() => readdir(folder))
    .catch((error: unknown) => {
      throw new SetupError(`The folder ${folder} cannot be used: ${errorMessage(error)}`);
    });
  if (existing.length > 0) throw new SetupError(`The folder ${folder} is not empty`);
  const createdAt = new Date().toISOString();
  const snapshot = await takeSnapshot(settings, join(folder, 'tables'));
  const copy = folderStore(join(folder, 'objects'));
  await copy.prepare();
  const objects = await withStore(settings, async (store) => {
    await store.check();
    return copyObjects(store, copy);
  });
  // Written last: without it the folder is no backup.
  const manifest: Manifest = { format: 1, createdAt, ...snapshot, objects: objects.count };
  await writeFile(join(folder, MANIFEST_FILE), JSON.stringify(manifest, null, 2), { flush: true });
  return { rows: rowsIn(snapshot), objects };
}

export async function readBackupManifest(folder: string): Promise<Manifest> {
  try {
    return manifestSchema.parse(JSON.parse(await readFile(join(folder, MANIFEST_FILE), 'utf8')));
  } catch (cause) {
    throw new SetupError(`${folder} is not a finished backup: it has no readable ${MANIFEST_FILE}`, { cause });
  }
}

/** Fills an empty installation from a backup, and migrates it. `missing` counts objects that the backup has lost. */
export async function restore(settings: Settings, folder: string): Promise<Transfer & { missing: number }> {
  const manifest = await readBackupManifest(folder);
  const source = folderStore(join(folder, 'objects'));
  const transfer = await install(settings, manifest, join(folder, 'tables'), () => copyInto(settings, source));
  const { count, damaged } = transfer.objects;
  return { ...transfer, missing: Math.max(manifest.objects - count - damaged.length, 0) };
}

/** Copies a stopped installation to whichever of database and store differ in `target`. The source stays as it is. */
export async function moveInstallation(source: Settings, target: Settings): Promise<Transfer> {
  const fillStore = (): Promise<CopiedObjects> =>
    source.s3Endpoint === target.s3Endpoint
      ? Promise.resolve({ count: 0, bytes: 0, damaged: [] })
      : withStore(source, (store) => copyInto(target, store));
  if (source.databaseUrl === target.databaseUrl) return { rows: 0, objects: await fillStore() };

  const folder = await mkdtemp(join(source.data, 'moving-'));
  try {
    return await install(target, await takeSnapshot(source, folder), folder, fillStore);
  } finally {
    await rm(folder, { recursive: true });
  }
}
