import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { loadSettings, unknownVariables } from '#platform';
import { ROOT, type Env } from '../support/processes.js';

const SECRETS = {
  POSTGRES_PASSWORD: 'one',
  REDIS_PASSWORD: 'two',
  STORE_PASSWORD: 'three',
  CARILLON_ADMIN_KEY: 'four',
};

/** Checks the file and fills in its variables, which needs no engine. */
function resolveComposeFile(variables: Env) {
  const cwd = mkdtempSync(join(tmpdir(), 'carillon-compose-'));
  copyFileSync(join(ROOT, 'docker-compose.yml'), join(cwd, 'docker-compose.yml'));
  const lines = Object.entries(variables).flatMap(([name, value]) => (value ? `${name}=${value}\n` : []));
  writeFileSync(join(cwd, '.env'), lines.join(''));
  const result = spawnSync('docker-compose', ['config'], { cwd, env: { PATH: process.env.PATH }, encoding: 'utf8' });
  rmSync(cwd, { recursive: true });
  return result;
}

it('is valid, and gives Carillon settings that it accepts', () => {
  const { status, stdout, stderr } = resolveComposeFile({ ...SECRETS, CARILLON_JOB_TRIES: '7', CARILLON_PORT: '8080' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const env = Object.fromEntries(
    [...stdout.matchAll(/^ +(CARILLON_\w+): '?(.*?)'?$/gm)].map((match) => match.slice(1)),
  );
  expect(unknownVariables(env)).toEqual([]);
  expect(loadSettings(env)).toMatchObject({
    databaseUrl: 'postgresql://carillon:one@postgres:5432/carillon',
    redisUrl: 'redis://:two@redis:6379',
    s3SecretKey: 'three',
    adminKey: 'four',
    jobTries: 7,
    port: 3000,
  });
  expect(stdout.match(/CARILLON_JOB_TRIES/g)).toHaveLength(3);
  expect(stdout).toMatch(/8080:3000|published: "?8080/);
});

it.each(Object.keys(SECRETS))('has no default for %s', (name) => {
  const { status, stderr } = resolveComposeFile({ ...SECRETS, [name]: undefined });
  expect(status).toBe(1);
  expect(stderr).toContain('set it in .env');
});
