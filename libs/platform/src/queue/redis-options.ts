import { createConnection, isIP, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import { AbstractConnector, type RedisOptions } from 'ioredis';
import type { Settings } from '../settings/settings.js';
import { RECONNECT_MS } from './queue-link.js';

/** A master that has become a replica, and a cluster that cannot serve. Another connection may lead elsewhere. */
const WRONG_SERVER = /\b(READONLY|CLUSTERDOWN|MASTERDOWN)\b/;
const MOVED = /^MOVED \d+ (.*):(\d+)/;
const SENTINEL_PORT = 26379;

/** How long a consumer's request for a job stays unanswered while there is none. */
export const BLOCK_SECONDS = 5;

interface Address {
  host: string;
  port: number;
}

function addressOf(url: URL, usualPort: number): Address {
  return { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) || usualPort };
}

/** SNI, which Node sends only when told to, and which may not be an IP address. */
function tlsFor(...hosts: string[]): ConnectionOptions {
  return { servername: hosts.find((host) => !isIP(host)) };
}

/**
 * All our keys share one slot, so a cluster takes no more than going where it sends us. Each connection starts
 * from the configured address again, unless a redirection is what ended the last.
 */
function serverOptions(url: URL): RedisOptions {
  const configured = addressOf(url, 6379);
  let redirection: Address | undefined;

  class Connector extends AbstractConnector {
    constructor(private readonly options: RedisOptions) {
      super(options.disconnectTimeout ?? 0);
    }

    connect(): Promise<Socket> {
      const address = { ...(redirection ?? configured), family: this.options.family };
      redirection = undefined;
      this.connecting = true;
      this.stream = this.options.tls
        ? connectTls({ ...address, ...tlsFor(address.host, configured.host) })
        : createConnection(address);
      return Promise.resolve(this.stream.once('error', (error: Error) => (this.firstError = error)));
    }
  }

  return {
    Connector: Connector as RedisOptions['Connector'],
    reconnectOnError: ({ message }) => {
      const [moved, host, port] = MOVED.exec(message) ?? [];
      if (!moved) return WRONG_SERVER.test(message);
      redirection = { host: host || configured.host, port: Number(port) };
      // Sends the command again.
      return 2;
    },
  };
}

function sentinelOptions(url: URL, settings: Settings): RedisOptions {
  const sentinels = settings.redisSentinels.map((each) => addressOf(new URL(`redis://${each}`), SENTINEL_PORT));
  const tls = tlsFor(...sentinels.map(({ host }) => host));
  return {
    name: decodeURIComponent(url.hostname),
    sentinels,
    sentinelPassword: settings.redisSentinelPassword,
    sentinelRetryStrategy: () => RECONNECT_MS,
    sentinelCommandTimeout: settings.serviceTimeoutSeconds * 1000,
    failoverDetector: true,
    reconnectOnError: ({ message }) => WRONG_SERVER.test(message),
    ...(url.protocol === 'rediss:' && { tls, sentinelTLS: tls, enableTLSForSentinelMode: true }),
  };
}

/** For one connection that outlasts restarts and failovers: of a single server, under Sentinel, or in a cluster. */
export function redisOptionsOf(url: URL, settings: Settings): Omit<RedisOptions, 'replyMapping'> {
  const timeoutMs = settings.serviceTimeoutSeconds * 1000;
  return {
    retryStrategy: () => RECONNECT_MS,
    maxRetriesPerRequest: null,
    connectTimeout: timeoutMs,
    // A server that has vanished closes no connection.
    socketTimeout: BLOCK_SECONDS * 1000 + timeoutMs,
    ...(settings.redisSentinels.length > 0 ? sentinelOptions(url, settings) : serverOptions(url)),
  };
}
