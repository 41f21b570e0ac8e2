import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Stands between the service and a server that the test started, so that the line can be cut in mid-transfer. */
export class Relay {
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer({ noDelay: true }, (client) => {
    if (this.refuses()) return void client.resetAndDestroy();
    const upstream = connect({ host: '127.0.0.1', port: this.upstreamPort, noDelay: true });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      this.sockets.add(from);
      from
        .on('error', () => to.destroy())
        .on('close', () => this.sockets.delete(from))
        .pipe(to);
    }
  });
  port = 0;
  /** Asked of each new connection. */
  refuses = () => false;

  /** A new `upstreamPort` is to connections that exist as a changed DNS name is: they stay where they are. */
  constructor(public upstreamPort: number) {}

  get connections() {
    return this.sockets.size / 2;
  }

  async open() {
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
    return this;
  }

  cut() {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }
}
