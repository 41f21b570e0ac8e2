import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort, TestProcess, waitFor } from '../../support/processes.js';

const USER = 'carillon';
const ACCESS_KEY = 'carillon-test';
const SECRET_KEY = 's3-test-secret-key';

function configuration(folder: string, id: string, monitor: string, port: number) {
  return `[global]
fsid = ${id}
mon host = ${monitor}
public addr = 127.0.0.1
cluster addr = 127.0.0.1
auth cluster required = none
auth service required = none
auth client required = none
ms mon client mode = crc
ms bind msgr1 = false
run dir = ${folder}
admin socket =
log file = ${folder}/$name.log
mon cluster log file = ${folder}/cluster.log
crash dir = ${folder}
mon data = ${folder}/mon
mon data avail crit = 0
paxos propose interval = 0.05
osd data = ${folder}/osd
osd objectstore = memstore
memstore device bytes = ${4 * 2 ** 30}
osd pool default size = 1
osd pool default min size = 1
osd pool default pg num = 1
osd pool default pgp num = 1
osd pool default pg autoscale mode = off
osd crush chooseleaf type = 0
rgw data = ${folder}
rgw frontends = beast endpoint=127.0.0.1:${port} tcp_nodelay=1
rgw thread pool size = 16
rgw override bucket index max shards = 1
rgw enable lc threads = false
rgw bucket quota ttl = 0
`;
}

/** A real S3 server: Debian's Ceph gateway, with one monitor and one OSD that keeps its objects in memory. */
export class CephGateway {
  readonly folder = mkdtempSync(join(tmpdir(), 'carillon-ceph-'));
  private readonly daemons: TestProcess[] = [];

  /** Resolves to the settings that reach it. */
  async start() {
    const id = randomUUID();
    const monitor = `[v2:127.0.0.1:${await freePort()}]`;
    const port = await freePort();
    const map = join(this.folder, 'monmap');
    writeFileSync(join(this.folder, 'ceph.conf'), configuration(this.folder, id, monitor, port));
    mkdirSync(join(this.folder, 'osd'));

    await this.run('monmaptool', '--create', '--fsid', id, '--addv', 'a', monitor, map);
    await this.run('ceph-mon', '--mkfs', '-i', 'a', '--monmap', map);
    this.daemon('ceph-mon', '-i', 'a');
    const osd = randomUUID();
    await this.run('ceph', 'osd', 'new', osd);
    await this.run('ceph-osd', '-i', '0', '--mkfs', '--osd-uuid', osd);
    this.daemon('ceph-osd', '-i', '0');
    const keys = [`--access-key=${ACCESS_KEY}`, `--secret=${SECRET_KEY}`];
    await this.run('radosgw-admin', 'user', 'create', `--uid=${USER}`, `--display-name=${USER}`, ...keys);
    this.daemon('radosgw');

    const endpoint = `http://127.0.0.1:${port}`;
    await waitFor(() => fetch(endpoint).catch(() => undefined), 'the Ceph gateway');
    return { CARILLON_S3_ENDPOINT: endpoint, CARILLON_S3_ACCESS_KEY: ACCESS_KEY, CARILLON_S3_SECRET_KEY: SECRET_KEY };
  }

  async stop() {
    await Promise.all(this.daemons.map((daemon) => daemon.stop('SIGKILL')));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private run(program: string, ...args: string[]) {
    return runCeph(this.folder, program, args);
  }

  private daemon(program: string, ...args: string[]) {
    this.daemons.push(new TestProcess(program, ['-c', join(this.folder, 'ceph.conf'), '-f', ...args]));
  }
}

function runCeph(folder: string, program: string, args: string[]) {
  return promisify(execFile)(program, ['-c', join(folder, 'ceph.conf'), ...args], { timeout: 180_000 });
}

/** Makes the shared gateway refuse every write to `bucket` as over its quota, or take writes again. */
export async function setBucketFull(bucket: string, full: boolean) {
  const admin = (...args: string[]) =>
    runCeph(process.env.TEST_CEPH_FOLDER!, 'radosgw-admin', [
      'quota',
      ...args,
      '--quota-scope=bucket',
      `--bucket=${bucket}`,
    ]);
  if (full) await admin('set', '--max-objects=1');
  await admin(full ? 'enable' : 'disable');
}

/** Adds a user of the shared gateway, who may do nothing to others' buckets. Resolves to the settings with its keys. */
export async function addS3User(name: string) {
  const args = [
    'user',
    'create',
    `--uid=${name}`,
    `--display-name=${name}`,
    `--access-key=${name}`,
    `--secret=${SECRET_KEY}`,
  ];
  await runCeph(process.env.TEST_CEPH_FOLDER!, 'radosgw-admin', args);
  return { CARILLON_S3_ACCESS_KEY: name, CARILLON_S3_SECRET_KEY: SECRET_KEY };
}
