import { createHmac } from 'node:crypto';
import { afterEach, beforeEach, describe, expect, it } from '@jest/globals';
import { DestinationPolicy } from '#catalog';
import { startReceiver } from './testing/receiver.js';
import { WebhookSender } from './webhook-sender.js';

const KEY = Buffer.from('twenty-four bytes of key');

describe('WebhookSender', () => {
  let receiver;
  beforeEach(async () => {
    receiver = await startReceiver(({ path }, response) => {
      if (path === '/moved') response.writeHead(307, { location: `${receiver.url}/elsewhere` });
      response.end();
    });
  });
  afterEach(() => receiver.close());

  /** Every name resolves to the receiver. */
  async function send(allowed, url) {
    const sender = new WebhookSender(new DestinationPolicy(allowed), async () => [{ address: '127.0.0.1', family: 4 }]);
    const result = await sender.send({
      id: 'msg_1',
      url,
      secret: `whsec_${KEY.toString('base64')}`,
      body: '{"a":"着"}',
    });
    await sender.close();
    return result;
  }

  it('signs the id, the time and the body', async () => {
    expect(await send(['127.0.0.0/8'], `http://hooks.test:${receiver.port}`)).toEqual({ responseStatus: 200 });
    const [{ headers, body }] = receiver.calls;
    const digest = createHmac('sha256', KEY).update(`msg_1.${headers['webhook-timestamp']}.${body}`).digest('base64');
    expect(headers).toMatchObject({ 'webhook-id': 'msg_1', 'webhook-signature': `v1,${digest}` });
  });

  it.each(['127.0.0.1', 'hooks.test'])('does not call a private address as %s', async (host) => {
    expect((await send([], `http://${host}:${receiver.port}`)).error).toContain('is not a public address');
    expect(receiver.calls).toEqual([]);
  });

  it('does not follow a redirect', async () => {
    expect(await send(['127.0.0.1'], `${receiver.url}/moved`)).toMatchObject({
      responseStatus: 307,
      error: expect.stringContaining('redirect'),
    });
    expect(receiver.calls.map((call) => call.path)).toEqual(['/moved']);
  });
});
