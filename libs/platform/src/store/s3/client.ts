import http from 'node:http';
import https from 'node:https';
import { Client, type ClientOptions } from 'minio';
import { errorCode, errorMessage } from '../../errors.js';
import { retrying } from '../../retry.js';
import type { Settings } from '../../settings/settings.js';
import { RoleCredentials } from './role-credentials.js';

/** Joining the parts of a large upload keeps a server silent for much longer than anything else. */
const SILENCE_IN_SERVICE_TIMEOUTS = 6;

const UNREAD_STATUSES = new Set<unknown>([408, 429, 499, 500, 502, 503, 504, 520]);

/** The minio client has no timeout of its own, so a frozen server would hold a request for ever. */
function transportWithTimeout(base: typeof http | typeof https, ms: number): Pick<typeof http, 'request'> {
  const request = (options: http.RequestOptions, onResponse: (response: http.IncomingMessage) => void): unknown => {
    const outgoing = base.request({ ...options, timeout: ms }, (response) => {
      // The client leaves these unread, which would keep the socket from being used again.
      if (UNREAD_STATUSES.has(response.statusCode)) response.resume();
      onResponse(response);
    });
    return outgoing.on('timeout', () => {
      // A download also falls silent when its own reader is slow, and then has data waiting.
      if (outgoing.socket?.isPaused()) return void outgoing.socket.setTimeout(ms);
      outgoing.destroy(new Error(`The S3 server was silent for ${ms} ms`));
    });
  };
  return { request: request as typeof http.request };
}

export function createAgent(endpoint: URL): http.Agent {
  return new (endpoint.protocol === 'https:' ? https : http).Agent({ keepAlive: true });
}

function credentialsOf(settings: Settings): Partial<ClientOptions> {
  const { s3Role, s3AccessKey, s3SecretKey, s3SessionToken } = settings;
  if (!s3Role) return { accessKey: s3AccessKey, secretKey: s3SecretKey, sessionToken: s3SessionToken };
  // The package does not export the class that it declares here, and calls only `getCredentials`.
  const provider: unknown = new RoleCredentials(s3Role, { settings, env: process.env });
  return { credentialsProvider: provider as ClientOptions['credentialsProvider'] };
}

export function createClient(endpoint: URL, settings: Settings, agent: http.Agent): Client {
  const useSSL = endpoint.protocol === 'https:';
  const silenceMs = settings.serviceTimeoutSeconds * 1000 * SILENCE_IN_SERVICE_TIMEOUTS;
  return new Client({
    ...credentialsOf(settings),
    endPoint: endpoint.hostname.replace(/^\[|\]$/g, ''),
    port: Number(endpoint.port) || undefined,
    useSSL,
    region: settings.s3Region,
    pathStyle: settings.s3PathStyle,
    transport: transportWithTimeout(useSSL ? https : http, silenceMs),
    transportAgent: agent,
    // Its own retry prints to the console, and resends a body that is already spent.
    retryOptions: { disableRetry: true },
  });
}

const PASSING_CODES = new Set<unknown>([
  'ECONNRESET',
  'EPIPE',
  'InternalError',
  'SlowDown',
  'RequestTimeout',
  'OperationAborted',
]);

/** How the client reports a status that it leaves unread. */
const PASSING_STATUS = /Retryable HTTP status: (\d+)/;

function isPassing(error: unknown): boolean {
  return PASSING_CODES.has(errorCode(error)) || PASSING_STATUS.test(errorMessage(error));
}

/** S3 may report a failure inside a 200, as when it joins parts. The client then throws the bare fields. */
function throwAsError(thrown: unknown): never {
  const { Code: code, Message: message } = thrown as { Code?: string; Message?: string };
  throw code && !errorCode(thrown) ? Object.assign(new Error(message), { code }) : thrown;
}

const BACKOFF = { tries: 5, pauseMs: 200, isPassing };

/** Runs a request, and again for up to three seconds while the server stumbles or asks us to slow down. */
export async function withBackoff<T>(request: () => Promise<T>): Promise<T> {
  try {
    return await retrying(BACKOFF, () => request().catch(throwAsError));
  } catch (error) {
    const status = PASSING_STATUS.exec(errorMessage(error))?.[1];
    if (!status) throw error;
    const name = status === '503' ? 'SlowDown or ServiceUnavailable' : http.STATUS_CODES[status];
    throw new Error(`S3 answered ${status} (${name}) to the last of ${BACKOFF.tries} tries`, { cause: error });
  }
}
