import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, it } from '@jest/globals';

it('stops on SIGTERM while it waits for a silent database at start', async () => {
  const silent = createServer((socket) => socket.on('error', () => undefined).resume()).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  const env = {
    CARILLON_DATABASE_URL: `postgresql://carillon@127.0.0.1:${(silent.address() as AddressInfo).port}/carillon`,
    CARILLON_SERVICE_TIMEOUT_SECONDS: '20',
  };
  const worker = spawn(process.execPath, ['bin/carillon.js', 'worker'], { env, stdio: 'inherit' });
  const ended = once(worker, 'exit');
  await Promise.race([once(silent, 'connection'), ended]);
  worker.kill('SIGTERM');
  const [status] = await ended;
  silent.close();
  expect(status).toBe(0);
});
