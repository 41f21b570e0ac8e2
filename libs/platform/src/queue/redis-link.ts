import { once } from 'node:events';
import { createRedisBackend, type BackendFactory } from 'bullmq';
import { Redis } from 'ioredis';
import type { Settings } from '../settings/settings.js';
import type { QueueLink } from './queue-link.js';
import { redisOptionsOf } from './redis-options.js';

const PROBE_SECONDS = 10;

function createClient(url: string, settings: Settings): Redis {
  const client = new Redis(url, redisOptionsOf(new URL(url), settings));
  // Queues and checks report errors; ioredis would print any that has no listener.
  client.setMaxListeners(0).on('error', () => undefined);
  // Consumers wait on copies, each of which has to find its own way to the server.
  return Object.assign(client, { duplicate: () => createClient(url, settings) });
}

/** BullMQ's scripts use many keys at once, which a cluster allows only if they share a hash tag. */
function taggedPrefix(prefix: string): string {
  return /\{[^}]+\}/.test(prefix) ? prefix : `${prefix}:{queues}`;
}

/** The queue in Redis. It connects on first use. */
export class RedisLink implements QueueLink {
  private readonly prefix: string;
  private shared?: Redis;

  constructor(
    private readonly url: string,
    private readonly settings: Settings,
  ) {
    this.prefix = taggedPrefix(settings.redisPrefix);
  }

  private get client(): Redis {
    return (this.shared ??= createClient(this.url, this.settings));
  }

  readonly createBackend: BackendFactory = (name, given, use) => {
    // BullMQ would remember a failed check of the version for good.
    const options = { ...given, connection: this.client, prefix: this.prefix, skipVersionCheck: true };
    return createRedisBackend(name, options, use);
  };

  /** A replica, and a server that is out of memory, answer all but a write. */
  async check(): Promise<void> {
    const signal = AbortSignal.timeout(this.settings.serviceTimeoutSeconds * 1000);
    if (this.client.status !== 'ready') await once(this.client, 'ready', { signal });
    await this.client.set(`${this.prefix}:probe`, '', 'EX', PROBE_SECONDS);
  }

  close(): Promise<void> {
    this.shared?.disconnect();
    return Promise.resolve();
  }
}
