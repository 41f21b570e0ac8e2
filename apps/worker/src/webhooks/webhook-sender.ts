import { lookup as systemLookup } from 'node:dns/promises';
import type { LookupAddress } from 'node:dns';
import type { LookupFunction } from 'node:net';
import { Webhook } from 'standardwebhooks';
import { Agent, request } from 'undici';
import type { DestinationPolicy } from '#catalog';

export interface WebhookMessage {
  /** The same on every attempt, so that the receiver can tell a repeat. */
  id: string;
  url: string;
  secret: string;
  body: string;
}

export interface SendResult {
  responseStatus?: number;
  /** Absent when the receiver took the message. */
  error?: string;
}

const SEND_TIMEOUT_MS = 15_000;

type Resolver = (host: string) => Promise<LookupAddress[]>;

/** Checks the very addresses that the socket will use, so that a name cannot change its answer after the check. */
function guardedLookup(policy: DestinationPolicy, resolve: Resolver): LookupFunction {
  return (host, options, done) => {
    resolve(host).then(
      (found) => {
        const allowed = found.filter(({ address }) => policy.refusalOfAddress(host, address) === undefined);
        if (allowed.length === 0) done(new Error(policy.refusalOfAddress(host, found[0].address)), []);
        else if (options.all) done(null, allowed);
        else done(null, allowed[0].address, allowed[0].family);
      },
      (error: Error) => done(error, []),
    );
  };
}

/** Posts messages signed to the Standard Webhooks scheme. A redirect is a failure, and is never followed. */
export class WebhookSender {
  private readonly agent: Agent;

  constructor(
    private readonly policy: DestinationPolicy,
    resolve: Resolver = (host) => systemLookup(host, { all: true }),
  ) {
    this.agent = new Agent({ connect: { lookup: guardedLookup(policy, resolve) } });
  }

  async send({ id, url, secret, body }: WebhookMessage, stop?: AbortSignal): Promise<SendResult> {
    const refusal = this.policy.refusalOfUrl(url);
    if (refusal) return { error: refusal };
    const now = new Date();
    const headers = {
      'content-type': 'application/json',
      'user-agent': 'Carillon',
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
      'webhook-signature': new Webhook(secret).sign(id, now, body),
    };
    const timeout = AbortSignal.timeout(SEND_TIMEOUT_MS);
    try {
      const signal = stop ? AbortSignal.any([timeout, stop]) : timeout;
      const response = await request(url, { method: 'POST', headers, body, signal, dispatcher: this.agent });
      await response.body.dump().catch(() => undefined);
      const responseStatus = response.statusCode;
      if (responseStatus < 300) return { responseStatus };
      const remark = responseStatus < 400 ? ', and redirects are not followed' : '';
      return { responseStatus, error: `The receiver answered ${responseStatus}${remark}` };
    } catch (error) {
      // This use also keeps the timer alive: `AbortSignal.any` holds its sources weakly.
      const { message, code } = (timeout.reason ?? error) as NodeJS.ErrnoException;
      return { error: message || code || 'The connection failed' };
    }
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
