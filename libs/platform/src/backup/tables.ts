import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { errorMessage, SetupError } from '../errors.js';

export interface TableDump {
  name: string;
  columns: string[];
  rows: number;
}

export interface DatabaseDump {
  tables: TableDump[];
  /** The last value that each sequence gave out. */
  sequences: Record<string, string>;
}

const quote = pg.escapeIdentifier;

/** Logged tables only: an unlogged one holds nothing that is meant to last. */
const TABLES = `
  SELECT c.relname::text AS name, array_agg(a.attname::text ORDER BY a.attnum) AS columns
  FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = ''
  WHERE c.relnamespace = current_schema()::regnamespace AND c.relkind = 'r' AND c.relpersistence = 'p'
    AND c.relname <> '_prisma_migrations'
  GROUP BY c.relname ORDER BY c.relname`;

const SEQUENCES = `
  SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
  WHERE schemaname = current_schema() AND last_value IS NOT NULL`;

const FOREIGN_KEYS = `
  SELECT conrelid::regclass::text AS "table", conname AS name, pg_get_constraintdef(oid) AS definition
  FROM pg_constraint WHERE contype = 'f' AND connamespace = current_schema()::regnamespace`;

async function listTables(session: pg.ClientBase): Promise<Omit<TableDump, 'rows'>[]> {
  return (await session.query<Omit<TableDump, 'rows'>>(TABLES)).rows;
}

function copyTarget({ name, columns }: Omit<TableDump, 'rows'>): string {
  return `${quote(name)} (${columns.map(quote).join(', ')})`;
}

/** The name of a table that has rows, if any has. */
export async function firstTableInUse(session: pg.ClientBase): Promise<string | undefined> {
  for (const { name } of await listTables(session)) {
    if ((await session.query(`SELECT 1 FROM ${quote(name)} LIMIT 1`)).rowCount) return name;
  }
  return undefined;
}

/** Writes every table as of one instant, in COPY's text form. The embedded PostgreSQL comes without pg_dump. */
export async function dumpTables(session: pg.ClientBase, folder: string): Promise<DatabaseDump> {
  await mkdir(folder, { recursive: true });
  await session.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL DateStyle = ISO`);
  const tables: TableDump[] = [];
  for (const table of await listTables(session)) {
    const rows = session.query(copyTo(`COPY ${copyTarget(table)} TO STDOUT`));
    await pipeline(rows, createGzip(), createWriteStream(join(folder, `${table.name}.tsv.gz`), { flush: true }));
    tables.push({ ...table, rows: rows.rowCount });
  }
  const sequences = await session.query<{ name: string; value: string }>(SEQUENCES);
  await session.query('COMMIT');
  return { tables, sequences: Object.fromEntries(sequences.rows.map(({ name, value }) => [name, value])) };
}

async function loadTable(session: pg.ClientBase, folder: string, table: TableDump): Promise<void> {
  const rows = session.query(copyFrom(`COPY ${copyTarget(table)} FROM STDIN`));
  try {
    await pipeline(createReadStream(join(folder, `${table.name}.tsv.gz`)), createGunzip(), rows);
    if (rows.rowCount !== table.rows) throw new Error(`it has ${rows.rowCount} of ${table.rows} rows`);
  } catch (error) {
    throw new SetupError(`Table ${table.name} could not be loaded: ${errorMessage(error)}`, { cause: error });
  }
}

/** Loads a dump into empty tables in one transaction, which a failure leaves to be rolled back with the session. */
export async function loadTables(session: pg.ClientBase, folder: string, dump: DatabaseDump): Promise<void> {
  await session.query('BEGIN');
  // Rows refer to each other in no fixed order, and only a superuser could suspend the checks instead.
  const keys = (await session.query<{ table: string; name: string; definition: string }>(FOREIGN_KEYS)).rows;
  for (const key of keys) await session.query(`ALTER TABLE ${key.table} DROP CONSTRAINT ${quote(key.name)}`);
  for (const table of dump.tables) await loadTable(session, folder, table);
  for (const key of keys)
    await session.query(`ALTER TABLE ${key.table} ADD CONSTRAINT ${quote(key.name)} ${key.definition}`);
  for (const [name, value] of Object.entries(dump.sequences))
    await session.query('SELECT setval($1, $2)', [quote(name), value]);
  await session.query('COMMIT');
  for (const table of dump.tables) await session.query(`ANALYZE ${quote(table.name)}`);
}
