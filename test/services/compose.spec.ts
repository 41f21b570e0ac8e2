import { spawnSync } from 'node:child_process';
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
function resolveComposeFile(secrets: Env) {
  const env = { PATH: process.env.PATH, ...secrets };
  // From another folder, so that a developer's own .env is not read.
  const project = ['--project-directory', join(ROOT, 'samples'), '--file', join(ROOT, 'docker-compose.yml')];
  return spawnSync('docker-compose', [...project, 'config'], { cwd: join(ROOT, 'samples'), env, encoding: 'utf8' });
}

it('is valid, and gives Carillon settings that it accepts', () => {
  const { status, stdout, stderr } = resolveComposeFile(SECRETS);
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
  });
});

it.each(Object.keys(SECRETS))('has no default for %s', (name) => {
  const { status, stderr } = resolveComposeFile({ ...SECRETS, [name]: undefined });
  expect(status).toBe(1);
  expect(stderr).toContain('set it in .env');
});
