import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it } from '@jest/globals';
import { fallsSilent } from './liveness.js';

it('leaves alone a process that answers each question only when the next has come', async () => {
  const waiting = [];
  const server = createServer((_, response) => {
    waiting.at(-1)?.end();
    waiting.push(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const isSilent = await fallsSilent(`http://127.0.0.1:${server.address().port}`, 1500, () => waiting.length < 8);
  server.close().closeAllConnections();
  expect(isSilent).toBe(false);
});
