import { pino, type DestinationStream } from 'pino';
import { secretsOf, type Settings } from '../settings/settings.js';
import { tokenFor } from '../token.js';
import { currentRequestId } from './request-id.js';

export type Logger = pino.Logger;
export const Logger = tokenFor<Logger>('Logger');

const HIDDEN = '[hidden]';
const SECRET_FIELDS = ['authorization', 'cookie', 'password', 'secret', 'token', 'apiKey'];
const URL_PASSWORD = /(:\/\/[^\s:/@"\\]*:)[^\s/@"\\]+@/g;

/** Shorter values, such as the password `postgres`, are ordinary words: hiding them everywhere would garble the log. */
const SHORTEST_HIDDEN_VALUE = 9;

/** JSON lines on standard output, with the current request id and without secrets. */
export function createLogger(settings: Settings, role: string, destination?: DestinationStream): Logger {
  const secrets = secretsOf(settings)
    .filter((secret) => secret.length >= SHORTEST_HIDDEN_VALUE)
    .map((secret) => JSON.stringify(secret).slice(1, -1));
  return pino(
    {
      level: settings.logLevel,
      base: { role, pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      mixin: () => ({ requestId: currentRequestId() }),
      redact: { paths: SECRET_FIELDS.flatMap((field) => [field, `*.${field}`]), censor: HIDDEN },
      hooks: {
        // Drivers quote their connection settings in error messages, where no field name gives them away.
        streamWrite: (line) =>
          secrets.reduce((text, secret) => text.replaceAll(secret, HIDDEN), line.replace(URL_PASSWORD, `$1${HIDDEN}@`)),
      },
    },
    destination,
  );
}
