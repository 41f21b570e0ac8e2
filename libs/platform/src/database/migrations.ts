import { createHash, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { errorMessage, SetupError } from '../errors.js';
import { packagePath } from '../package-root.js';

export interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

/** The advisory lock that Prisma Migrate takes, so that the two never run at once. */
const MIGRATION_LOCK = 72_707_369;

/** Prisma Migrate's own ledger, so that its tools agree with this runner. */
const CREATE_LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id VARCHAR(36) PRIMARY KEY,
  checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ,
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
  applied_steps_count INTEGER NOT NULL DEFAULT 0
)`;

/** The migrations that ship with this version, oldest first. */
export function readMigrations(folder = packagePath('prisma', 'migrations')): Migration[] {
  return readdirSync(folder)
    .sort()
    .filter((name) => existsSync(join(folder, name, 'migration.sql')))
    .map((name) => {
      // Git may check the file out with CRLF, which must not count as an edit.
      const sql = readFileSync(join(folder, name, 'migration.sql'), 'utf8').replaceAll('\r\n', '\n');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    });
}

/** The checksum of each migration that the database has had, by name. */
export async function appliedMigrations(session: pg.ClientBase): Promise<Map<string, string>> {
  const ledger = await session.query(`SELECT 1 WHERE to_regclass('_prisma_migrations') IS NOT NULL`);
  if (ledger.rowCount === 0) return new Map();
  const { rows } = await session.query<{ migration_name: string; checksum: string }>(
    `SELECT migration_name, checksum FROM _prisma_migrations
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY migration_name`,
  );
  return new Map(rows.map((row) => [row.migration_name, row.checksum]));
}

export async function pendingMigrations(session: pg.ClientBase, migrations = readMigrations()): Promise<Migration[]> {
  const applied = await appliedMigrations(session);
  const edited = migrations.find(({ name, checksum }) => (applied.get(name) ?? checksum) !== checksum);
  if (edited) throw new SetupError(`Migration ${edited.name} has changed since it was applied to this database`);
  return migrations.filter(({ name }) => !applied.has(name));
}

/** Applies what is pending, each migration wholly or not at all, and returns the names. Safe to run concurrently. */
export async function applyMigrations(session: pg.ClientBase, migrations = readMigrations()): Promise<string[]> {
  await session.query('SELECT pg_advisory_lock($1)', [MIGRATION_LOCK]);
  try {
    await session.query(CREATE_LEDGER);
    const pending = await pendingMigrations(session, migrations);
    for (const migration of pending) await apply(session, migration);
    return pending.map(({ name }) => name);
  } finally {
    await session.query('SELECT pg_advisory_unlock($1)', [MIGRATION_LOCK]);
  }
}

async function apply(session: pg.ClientBase, { name, sql, checksum }: Migration): Promise<void> {
  await session.query('BEGIN');
  try {
    await session.query(sql);
    await session.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
    await session.query('COMMIT');
  } catch (error) {
    await session.query('ROLLBACK');
    throw new SetupError(`Migration ${name} failed and was rolled back: ${errorMessage(error)}`, { cause: error });
  }
}
