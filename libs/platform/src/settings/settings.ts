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

/** Settings that would be ignored without another, or unsafe for the `reason` given. */
const NEEDS: [setting: keyof Settings, needed: keyof Settings, reason?: string][] = [
  ['countryHeader', 'trustedProxies', ', or any client could name its own country'],
  ['databaseDirectUrl', 'databaseUrl'],
  ['redisSentinels', 'redisUrl'],
  ['redisSentinelPassword', 'redisSentinels'],
  ['s3SessionToken', 's3AccessKey'],
  ['s3Role', 's3Endpoint'],
  ['s3RoleEndpoint', 's3Role'],
];

function s3Conflicts({ s3Endpoint, s3AccessKey, s3SecretKey, s3Role }: Settings): string[] {
  if (s3Role) return s3AccessKey || s3SecretKey ? ['CARILLON_S3_ROLE takes the place of the two S3 keys'] : [];
  const parts = [s3Endpoint, s3AccessKey, s3SecretKey];
  if (parts.every(Boolean) || !parts.some(Boolean)) return [];
  return [
    'CARILLON_S3_ENDPOINT, CARILLON_S3_ACCESS_KEY and CARILLON_S3_SECRET_KEY must be set together, ' +
      'or the endpoint with CARILLON_S3_ROLE',
  ];
}

function conflictsIn(settings: Settings): string[] {
  const isSet = (name: keyof Settings): boolean => [settings[name] ?? []].flat().length > 0;
  const unmet = NEEDS.filter(([name, needed]) => isSet(name) && !isSet(needed));
  return [
    ...s3Conflicts(settings),
    ...unmet.map(([name, needed, reason = '']) => `${variableOf(name)} needs ${variableOf(needed)}${reason}`),
  ];
}

/** `CARILLON_*` variables that nothing reads: most likely misspelt. */
export function unknownVariables(env: Environment = process.env): string[] {
  const known = new Set([...SETTING_VARIABLES, ...CLIENT_VARIABLES]);
  return Object.keys(env).filter((name) => name.startsWith('CARILLON_') && !known.has(name));
}

/** The values that must never reach a log. */
export function secretsOf(settings: Settings): string[] {
  const passwords = [settings.databaseUrl, settings.databaseDirectUrl, settings.redisUrl].map(
    (url) => url && new URL(url).password,
  );
  const keys = Object.entries(settings).flatMap(([name, value]) =>
    /(Key|Secret|Password|Token)s?$/.test(name) ? value : [],
  );
  return [...passwords, ...keys].filter((secret): secret is string => typeof secret === 'string' && secret !== '');
}
