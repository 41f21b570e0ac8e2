import { resolve } from 'node:path';
import { z } from 'zod';
import { SetupError } from '../errors.js';
import { tokenFor } from '../token.js';
import { SETTING_DEFINITIONS } from './definitions.js';

const schema = z.object(SETTING_DEFINITIONS);
const NAMES = Object.keys(SETTING_DEFINITIONS);

/** Read by the command-line client, so no mistake in a server's environment. */
const CLIENT_VARIABLES = ['CARILLON_URL', 'CARILLON_API_KEY'];

/** The checked configuration of one process. */
export type Settings = Readonly<z.output<typeof schema>>;
export const Settings = tokenFor<Settings>('Settings');

export type Environment = Readonly<Record<string, string | undefined>>;

/** The environment variable behind a setting. */
export function variableOf(name: string): string {
  return `CARILLON_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export const SETTING_VARIABLES: readonly string[] = NAMES.map(variableOf);

/** Reads all settings, or throws one error that names each bad variable. Values may be secret, and are never quoted. */
export function loadSettings(env: Environment = process.env): Settings {
  // Compose and shells pass a variable that was left blank as an empty string.
  const given = NAMES.map((name) => [name, env[variableOf(name)]?.trim() || undefined]);
  const result = schema.safeParse(Object.fromEntries(given));
  const problems = result.success
    ? conflictsIn(result.data)
    : result.error.issues.map((issue) => `${variableOf(String(issue.path[0]))} ${issue.message}`);
  if (!result.success || problems.length > 0) throw new SetupError(problems.join('; '));
  return { ...result.data, data: resolve(result.data.data) };
}

function conflictsIn({ s3Endpoint, s3AccessKey, s3SecretKey, countryHeader, trustedProxies }: Settings): string[] {
  const conflicts: string[] = [];
  const parts = [s3Endpoint, s3AccessKey, s3SecretKey];
  if (parts.some(Boolean) && !parts.every(Boolean)) {
    conflicts.push('CARILLON_S3_ENDPOINT, CARILLON_S3_ACCESS_KEY and CARILLON_S3_SECRET_KEY must be set together');
  }
  if (countryHeader && trustedProxies.length === 0) {
    conflicts.push('CARILLON_COUNTRY_HEADER needs CARILLON_TRUSTED_PROXIES, or any client could name its own country');
  }
  return conflicts;
}

/** `CARILLON_*` variables that nothing reads: most likely misspelt. */
export function unknownVariables(env: Environment = process.env): string[] {
  const known = new Set([...SETTING_VARIABLES, ...CLIENT_VARIABLES]);
  return Object.keys(env).filter((name) => name.startsWith('CARILLON_') && !known.has(name));
}

/** The values that must never reach a log. */
export function secretsOf(settings: Settings): string[] {
  const passwords = [settings.databaseUrl, settings.redisUrl].map((url) => url && new URL(url).password);
  const keys = Object.entries(settings).flatMap(([name, value]) => (/(Key|Secret)s?$/.test(name) ? value : []));
  return [...passwords, ...keys].filter((secret): secret is string => typeof secret === 'string' && secret !== '');
}
