import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** A webhook receiver on a free loopback port, which keeps what it gets. */
export async function startReceiver(answer = (_call, response) => response.end()) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const call = { path: request.url, headers: request.headers, body: await text(request) };
    calls.push(call);
    answer(call, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return { calls, port, url: `http://127.0.0.1:${port}`, close };
}
