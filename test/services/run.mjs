// Runs the fault tests and the end-to-end suite against Debian's redis-server and Ceph gateway. Arguments go to jest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { register } from 'node:module';

register('../support/typescript-hooks.mjs', import.meta.url);
const { ROOT } = await import('../support/processes.js');
const { CephGateway } = await import('./support/ceph.js');
const { RedisServer } = await import('./support/redis.js');

const JEST = ['--experimental-vm-modules', '--no-warnings', 'node_modules/jest/bin/jest.js'];
const PROJECTS = ['--selectProjects=services', '--selectProjects=e2e'];

// Ctrl-C reaches jest and the servers by itself; this process stays to clear up.
process.on('SIGINT', () => undefined);

const redis = await new RedisServer().start();
const ceph = new CephGateway();
try {
  const settings = { CARILLON_REDIS_URL: redis.url, ...(await ceph.start()) };
  // While TEST_SERVICES is set, every stack that a test starts uses these servers, with two workers.
  const env = { ...process.env, TEST_SERVICES: JSON.stringify(settings), TEST_CEPH_FOLDER: ceph.folder };
  const jest = spawn(process.execPath, [...JEST, ...process.argv.slice(2), ...PROJECTS], {
    cwd: ROOT,
    env,
    stdio: 'inherit',
  });
  const [status] = await once(jest, 'exit');
  process.exitCode = status ?? 1;
} finally {
  await Promise.all([redis.stop(), ceph.stop()]);
}
