import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import type pg from 'pg';
import { ROOT } from './processes.js';

function readSchemaFiles() {
  const names = readdirSync(join(ROOT, 'prisma')).filter((name) => name.endsWith('.prisma'));
  return names.map((path) => ({ path, content: readFileSync(join(ROOT, 'prisma', path), 'utf8') }));
}

/** The SQL that Prisma itself would run to make its schema in an empty database. */
export async function sqlOfPrismaSchema(connectionString: string) {
  const glue = createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm/schema_engine_bg');
  const wasm = await WebAssembly.instantiate(readFileSync(glue.replace(/\.js$/, '.wasm')), {
    './schema_engine_bg.js': bindings,
  });
  bindings.__wbg_set_wasm(wasm.instance.exports);
  wasm.instance.exports.__wbindgen_start();

  const files = readSchemaFiles();
  const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaPg({ connectionString }));
  const engine = await bindings.SchemaEngine.new(
    { datamodels: files.map(({ path, content }) => [path, content]) },
    () => undefined,
    adapter,
  );
  const { stdout } = await engine.diff({
    from: { tag: 'empty' },
    to: { tag: 'schemaDatamodel', files },
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  return stdout as string;
}

/** Storage parameters tune an index without changing it, and Prisma cannot express them. */
const DESCRIPTION = String.raw`
  SELECT format('column %s.%s %s%s%s', c.relname, a.attname, format_type(a.atttypid, a.atttypmod),
    CASE WHEN a.attnotnull THEN ' not null' END, ' default ' || pg_get_expr(d.adbin, d.adrelid)) AS line
  FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (c.oid, a.attnum)
  WHERE c.relnamespace = 'public'::regnamespace AND c.relkind = 'r'
  UNION ALL
  SELECT regexp_replace(indexdef, ' WITH \(.*?\)', '') FROM pg_indexes WHERE schemaname = 'public'
  UNION ALL
  SELECT format('constraint %s.%s %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
  FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
  UNION ALL
  SELECT format('enum %s %s', enumtypid::regtype, array_agg(enumlabel ORDER BY enumsortorder))
  FROM pg_enum GROUP BY enumtypid
  ORDER BY 1`;

/** One line for each column, index, constraint and enum of a database. */
export async function describeDatabase(session: pg.ClientBase): Promise<string[]> {
  const { rows } = await session.query(DESCRIPTION);
  return rows.map(({ line }) => line).filter((line) => !line.includes('_prisma_migrations'));
}
