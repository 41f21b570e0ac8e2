import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from '@jest/globals';
import { withSession } from '#platform';
import { EmbeddedPostgres } from '../../libs/platform/src/embedded/embedded-postgres.js';
import { findPrograms } from '../../libs/platform/src/embedded/programs.js';
import { isAlive, waitFor } from '../support/processes.js';
import { startStack } from '../support/stack.js';

it('`serve` replaces a process that stops answering', async () => {
  const stack = await startStack({ embedded: true, env: { CARILLON_UNRESPONSIVE_SECONDS: '8' } });
  try {
    const frozen = (['api', 'worker'] as const).map((role) => ({ role, ...stack.started(role).at(-1)! }));
    for (const { pid } of frozen) process.kill(pid, 'SIGSTOP');
    for (const { role, pid, url } of frozen) {
      await waitFor(() => stack.started(role).at(-1)!.pid !== pid, `a new ${role}`);
      expect(isAlive(pid)).toBe(false);
      expect(stack.logs()).toContainEqual(
        expect.objectContaining({ process: role, msg: expect.stringMatching(/answer/) }),
      );
      await waitFor(async () => (await fetch(`${url}/readyz`).catch(() => undefined))?.ok, `the ${role} to be ready`);
    }
  } finally {
    await stack.stop();
  }
});

describe('the embedded PostgreSQL', () => {
  const programs = findPrograms();
  let data: string;
  beforeEach(() => chmodSync((data = mkdtempSync(join(tmpdir(), 'carillon-embedded-'))), 0o755));
  afterEach(() => rmSync(data, { recursive: true }));

  /** A `postgres` that refuses to run, as the real one does for an administrator of Windows. */
  function withRefusingServer() {
    const path = join(data, 'refusing');
    writeFileSync(path, '#!/bin/sh\necho "Execution by an administrator" >&2\necho "is not permitted." >&2\nexit 1\n', {
      mode: 0o755,
    });
    return { ...programs, pathOf: (name) => (name === 'postgres' ? path : programs.pathOf(name)) };
  }

  it('is made, started and stopped without running `postgres` itself, as Windows needs', async () => {
    const postgres = await EmbeddedPostgres.open(data, { ...withRefusingServer(), needsPgCtl: true });
    const server = await postgres.start();
    const ended = once(server, 'exit');
    const { rows } = await withSession({ connectionString: postgres.url }, (session) =>
      session.query('SHOW listen_addresses'),
    ).finally(() => postgres.stop());
    await ended;
    expect(rows).toEqual([{ listen_addresses: '127.0.0.1' }]);
    expect(readdirSync(data).sort()).toEqual(['postgres', 'postgres.log', 'refusing']);

    const direct = await EmbeddedPostgres.open(data, withRefusingServer());
    await expect(direct.start()).rejects.toThrow('did not start: Execution by an administrator is not permitted.');
  });

  it('says why it could not be set up', () =>
    expect(EmbeddedPostgres.open(data, withRefusingServer())).rejects.toThrow('administrator is not permitted'));
});
