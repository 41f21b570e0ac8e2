import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TestProcess, waitFor } from '../../support/processes.js';

/** Runs one of Debian's daemons, which are not on a user's PATH, in a folder that holds only `files`. */
async function startDaemon(program: string, args: string[], files: Record<string, string>, ready: RegExp) {
  const cwd = mkdtempSync(join(tmpdir(), `carillon-${program}-`));
  chmodSync(cwd, 0o755);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const daemon = new TestProcess(program, args, { cwd, env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  void daemon.ended.then(() => rmSync(cwd, { recursive: true }));
  await waitFor(() => {
    if (!daemon.running) throw new Error(`${program} ended early:\n${daemon.stderr}`);
    return ready.test(daemon.stderr);
  }, program);
  return daemon;
}

/** PgBouncer in transaction mode, and otherwise as it comes, in front of the server of `url`. */
export function startPgBouncer(port: number, url: URL) {
  const configuration = `[databases]
* = host=127.0.0.1 port=${url.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
default_pool_size = 4
; Whatever counts on its session then fails every time, and not only when the pool hands it another.
server_reset_query_always = 1
`;
  const files = { 'pgbouncer.ini': configuration, 'users.txt': `"${url.username}" "${url.password}"\n` };
  const account = process.getuid?.() === 0 ? ['--user=nobody'] : [];
  return startDaemon('pgbouncer', [...account, 'pgbouncer.ini'], files, /process up/);
}

export function startNginx(port: number, locations: string) {
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const configuration = `daemon off; pid nginx.pid; error_log stderr notice; events {}
http { access_log off; ${scratch.join(' ')} server { listen 127.0.0.1:${port}; ${locations} } }`;
  const args = ['-p', './', '-e', 'stderr', '-c', 'nginx.conf'];
  return startDaemon('nginx', args, { 'nginx.conf': configuration }, /start worker process/);
}
