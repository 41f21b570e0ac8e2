import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

/** Listens for a moment, and returns the port: `port` itself, or a free one for 0. Throws what `listen` throws. */
export async function freePort(host = '127.0.0.1', port = 0): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await once(server, 'listening');
  const address = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return address.port;
}
