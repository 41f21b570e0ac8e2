import { setImmediate } from 'node:timers/promises';
import { expect, it } from '@jest/globals';
import { loadSettings } from '../settings/settings.js';
import { createLogger } from './logger.js';
import { withRequestId } from './request-id.js';

function recorded(env = {}) {
  const lines: string[] = [];
  return { lines, log: createLogger(loadSettings(env), 'api', { write: (line) => void lines.push(line) }) };
}

it('keeps the ids of interleaved requests apart', async () => {
  const { log, lines } = recorded();
  await Promise.all(['a', 'b'].map((id) => withRequestId(id, () => setImmediate().then(() => log.info(id)))));
  log.info('neither');
  expect(lines.map((line) => JSON.parse(line)).map(({ msg, requestId }) => [msg, requestId])).toEqual([
    ['a', 'a'],
    ['b', 'b'],
    ['neither', undefined],
  ]);
});

it('hides secrets by field, by value and inside URLs', () => {
  const { log, lines } = recorded({
    CARILLON_ADMIN_KEY: 'the"admin-key',
    CARILLON_DATABASE_URL: 'postgres://u:long-password@db/x',
  });
  const err = new Error('redis://:pw@cache refused the"admin-key, then long-password');
  log.error({ err, headers: { authorization: 'Bearer tenant-key' }, secret: 'whsec_1' }, 'failed');
  expect(lines[0]).not.toMatch(/admin-key|long-password|:pw@|tenant-key|whsec_1/);
  expect(JSON.parse(lines[0]).err.message).toBe('redis://:[hidden]@cache refused [hidden], then [hidden]');
});
