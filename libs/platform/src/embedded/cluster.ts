import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, lchownSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { errorMessage, SetupError } from '../errors.js';
import type { Programs } from './programs.js';

type Program = Parameters<Programs['pathOf']>[0];

const ROLE = 'carillon';
const PASSWORD_FILE = 'carillon.password';

/** Under the plain C locale, text search ignores all that is not ASCII. The last choice needs nothing of the system. */
const LOCALES = [
  ['--locale=C.UTF-8'],
  ['--locale=en_US.UTF-8'],
  ['--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
];

export function clusterFolder(dataFolder: string): string {
  return join(dataFolder, 'postgres');
}

export function clusterUrl(folder: string, port: number): string {
  const password = readFileSync(join(folder, PASSWORD_FILE), 'utf8');
  return `postgresql://${ROLE}:${password}@127.0.0.1:${port}/postgres?sslmode=disable`;
}

/** The folder of one PostgreSQL server, and the way to run its programs on that folder. */
export class Cluster {
  constructor(
    readonly folder: string,
    readonly programs: Programs,
  ) {}

  /** Opens the cluster in the data folder, after making it if this is the first start. */
  static async open(dataFolder: string, programs: Programs): Promise<Cluster> {
    const cluster = new Cluster(clusterFolder(dataFolder), programs);
    if (programs.account && process.platform !== 'linux') chmodSync(dataFolder, 0o711);
    if (!existsSync(cluster.folder)) {
      // Made aside, so that an interrupted first start leaves nothing half made.
      const draft = new Cluster(`${cluster.folder}.new`, programs);
      await draft.initialise();
      renameSync(draft.folder, cluster.folder);
    }
    cluster.takeOwnership();
    const major = readFileSync(join(cluster.folder, 'PG_VERSION'), 'utf8').trim();
    if (major !== programs.major) {
      throw new SetupError(
        `${dataFolder} was written by PostgreSQL ${major}, and this version embeds ${programs.major}: ` +
          'back it up with the version that wrote it, and restore it with this one',
      );
    }
    return cluster;
  }

  urlAt(port: number): string {
    return clusterUrl(this.folder, port);
  }

  /** Starts a program in a process group of its own, out of reach of the terminal's Ctrl-C. */
  start(program: Program, args: string[], stdio: StdioOptions): ChildProcess {
    const { account } = this.programs;
    // Another account may not walk the path to our folder, as below root's home. It can still be put inside the folder
    // before it gives up root, and on Linux name the folder from there.
    const reachablePath = account && process.platform === 'linux' ? '/proc/self/cwd' : this.folder;
    const inherited = Object.entries(process.env).filter(([name]) => !/^(PG|LC_|LANG|CARILLON_)/.test(name));
    return spawn(this.programs.pathOf(program), args, {
      ...account,
      cwd: this.folder,
      env: { ...Object.fromEntries(inherited), LC_ALL: 'C', PGDATA: reachablePath },
      detached: true,
      windowsHide: true,
      stdio,
    });
  }

  /** Runs a program to its end, and returns its complaint if it failed. */
  async run(program: Program, args: string[], input?: string): Promise<string | undefined> {
    const child = this.start(program, args, [input ? 'pipe' : 'ignore', 'ignore', 'pipe']);
    child.stdin?.on('error', () => undefined).end(input);
    const [complaint] = await Promise.all([text(child.stderr!), once(child, 'exit')]);
    return child.exitCode === 0 ? undefined : errorMessage(new Error(complaint));
  }

  /** `smart` waits for clients to leave; `fast` ends their sessions. Both leave the data clean. */
  async shutDown(mode: 'smart' | 'fast', seconds: number): Promise<boolean> {
    return (await this.run('pg_ctl', ['stop', `--mode=${mode}`, `--timeout=${seconds}`])) === undefined;
  }

  private async initialise(): Promise<void> {
    const password = randomBytes(24).toString('hex');
    const durably = { mode: 0o600, flush: true };
    if (this.programs.needsPgCtl) {
      const file = `${this.folder}.password`;
      writeFileSync(file, password, durably);
      if (this.programs.account) lchownSync(file, this.programs.account.uid, this.programs.account.gid);
      await this.create([`--pwfile=${file}`]).finally(() => rmSync(file));
    } else {
      // Another account may be unable to reach a password file, so the password is set from inside instead.
      await this.create([]);
      const statement = `ALTER ROLE ${ROLE} PASSWORD '${password}'\n`;
      const complaint = await this.run('postgres', ['--single', '-c', 'exit_on_error=on', 'postgres'], statement);
      if (complaint !== undefined) {
        const reason = complaint.replaceAll(password, '[hidden]');
        throw new SetupError(`The embedded PostgreSQL could not be given its password: ${reason}`);
      }
    }
    writeFileSync(join(this.folder, 'pg_hba.conf'), `host all ${ROLE} 127.0.0.1/32 scram-sha-256\n`, durably);
    writeFileSync(join(this.folder, PASSWORD_FILE), password, durably);
  }

  private async create(options: string[]): Promise<void> {
    let complaint: string | undefined;
    for (const locale of LOCALES) {
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
      mkdirSync(this.folder, { mode: 0o700 });
      this.takeOwnership();
      const args = [`--username=${ROLE}`, '--encoding=UTF8', '--auth=reject', ...locale, ...options];
      complaint = await this.run('initdb', args);
      if (complaint === undefined) return;
    }
    throw new SetupError(`The embedded PostgreSQL could not be set up: ${complaint}`);
  }

  /** PostgreSQL insists on owning its folder alone, which a copy made by root does not preserve. */
  private takeOwnership(): void {
    const { account } = this.programs;
    chmodSync(this.folder, 0o700);
    if (!account || statSync(this.folder).uid === account.uid) return;
    const paths = readdirSync(this.folder, { recursive: true, encoding: 'utf8' });
    for (const path of [...paths, '.']) lchownSync(join(this.folder, path), account.uid, account.gid);
  }
}
