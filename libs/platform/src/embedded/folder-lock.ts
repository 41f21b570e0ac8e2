import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, realpathSync, rmSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { errorCode, errorMessage, SetupError } from '../errors.js';

/** What the process that holds a data folder tells those who ask. */
export interface Holder {
  pid: number;
  /** Of the embedded database, once it runs. */
  databasePort?: number;
}

/** The shortest limit on a socket's path among the systems that Node runs on. */
const MAX_SOCKET_PATH = 103;
const ANSWER_MS = 5000;

interface Address {
  path: string;
  close(): void;
}

function addressOf(folder: string): Address {
  const inFolder = join(folder, 'lock');
  const name = `carillon-${createHash('sha256').update(realpathSync(folder)).digest('hex').slice(0, 24)}`;
  if (process.platform === 'win32') return { path: `\\\\.\\pipe\\${name}`, close: () => undefined };
  if (Buffer.byteLength(inFolder) <= MAX_SOCKET_PATH) return { path: inFolder, close: () => undefined };
  if (process.platform !== 'linux') return { path: join(tmpdir(), name), close: () => undefined };
  const descriptor = openSync(folder, 'r');
  return { path: `/proc/self/fd/${descriptor}/lock`, close: () => closeSync(descriptor) };
}

/** The process that holds `folder`, if any. */
export async function holderOf(folder: string): Promise<Holder | undefined> {
  let address: Address | undefined;
  try {
    address = addressOf(folder);
    return (await json(connect({ path: address.path, signal: AbortSignal.timeout(ANSWER_MS) }))) as Holder;
  } catch (error) {
    const code = errorCode(error);
    if (code === 'ABORT_ERR')
      throw new SetupError(`The data folder ${folder} is in use by a process that does not answer`);
    if (code === 'EACCES') throw new SetupError(`The data folder ${folder} belongs to another user`);
    return undefined;
  } finally {
    address?.close();
  }
}

/** One process's claim on a data folder. It is a listening socket, so it ends with the process however that ends. */
export class FolderLock {
  readonly holder: Holder = { pid: process.pid };
  private readonly server: Server = createServer((socket) => {
    socket.on('error', () => undefined).end(JSON.stringify(this.holder));
  });

  private constructor(private readonly address: Address) {}

  static async take(folder: string): Promise<FolderLock> {
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      const lock = new FolderLock(addressOf(folder));
      while (!(await lock.listen())) {
        const holder = await holderOf(folder);
        if (holder)
          throw new SetupError(`The data folder ${folder} is in use by another Carillon (process ${holder.pid})`);
        rmSync(lock.address.path, { force: true });
      }
      return lock;
    } catch (error) {
      if (error instanceof SetupError) throw error;
      throw new SetupError(`The data folder ${folder} cannot be used: ${errorMessage(error)}`);
    }
  }

  async release(): Promise<void> {
    await once(this.server.close(), 'close');
    this.address.close();
  }

  private async listen(): Promise<boolean> {
    try {
      await once(this.server.listen(this.address.path).unref(), 'listening');
      return true;
    } catch (error) {
      if (errorCode(error) === 'EADDRINUSE') return false;
      throw error;
    }
  }
}
