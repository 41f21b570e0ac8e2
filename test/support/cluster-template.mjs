// Jest's global setup. Most stacks start on a copy of one new database; serve.spec.ts and a restore start on none.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMMAND = fileURLToPath(new URL('../../bin/carillon.js', import.meta.url));

export default function makeClusterTemplate() {
  const data = mkdtempSync(join(tmpdir(), 'carillon-template-'));
  process.once('exit', () => rmSync(data, { recursive: true, force: true }));
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('CARILLON_')));
  execFileSync(process.execPath, [COMMAND, 'migrate', '--data', data], { env });
  process.env.TEST_CLUSTER = join(data, 'postgres');
  // No test cuts the power.
  appendFileSync(join(data, 'postgres', 'postgresql.conf'), 'fsync = off\n');
}
