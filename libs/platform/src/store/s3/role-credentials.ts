import { readFile } from 'node:fs/promises';
import { XMLParser } from 'fast-xml-parser';
import { z } from 'zod';
import { errorMessage } from '../../errors.js';
import type { Environment, Settings } from '../../settings/settings.js';

const INSTANCE_SERVICE = 'http://169.254.169.254';
const CONTAINER_SERVICE = 'http://169.254.170.2';
const ROLES_PATH = '/latest/meta-data/iam/security-credentials/';

/** AWS has the next credentials ready at least this long before the last expire. */
const RENEW_MS = 5 * 60_000;
const BETWEEN_TRIES_MS = 10_000;

const grantSchema = z.object({
  AccessKeyId: z.string(),
  SecretAccessKey: z.string(),
  Token: z.string().optional(),
  SessionToken: z.string().optional(),
  Expiration: z.coerce.date(),
});

type Grant = z.infer<typeof grantSchema>;

interface Source {
  settings: Settings;
  env: Environment;
}

function required(env: Environment, name: string): string {
  const value = env[name];
  if (!value) throw new Error(`${name} is not set`);
  return value;
}

/** `CARILLON_S3_ROLE_ENDPOINT` takes the place of whichever host would be asked. */
async function ask({ settings }: Source, address: string, init: RequestInit): Promise<string> {
  const { origin, pathname, search } = new URL(address);
  const url = new URL(pathname + search, settings.s3RoleEndpoint ?? origin);
  const signal = AbortSignal.timeout(settings.serviceTimeoutSeconds * 1000);
  const response = await fetch(url, { ...init, signal, redirect: 'error' });
  const body = await response.text();
  if (response.ok) return body;
  throw new Error(`${url.origin} answered ${response.status} ${/<Code>(\w+)</.exec(body)?.[1] ?? ''}`);
}

async function fromInstance(source: Source): Promise<unknown> {
  const lifetime = { 'x-aws-ec2-metadata-token-ttl-seconds': '60' };
  const token = await ask(source, `${INSTANCE_SERVICE}/latest/api/token`, { method: 'PUT', headers: lifetime });
  const get = (path: string): Promise<string> =>
    ask(source, INSTANCE_SERVICE + path, { headers: { 'x-aws-ec2-metadata-token': token } });
  const [role] = (await get(ROLES_PATH)).trim().split('\n');
  return JSON.parse(await get(ROLES_PATH + role));
}

async function fromContainer(source: Source): Promise<unknown> {
  const { AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: path, AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: file } = source.env;
  const address = path ? CONTAINER_SERVICE + path : required(source.env, 'AWS_CONTAINER_CREDENTIALS_FULL_URI');
  const token = file ? (await readFile(file, 'utf8')).trim() : source.env.AWS_CONTAINER_AUTHORIZATION_TOKEN;
  return JSON.parse(await ask(source, address, { headers: token ? { authorization: token } : {} }));
}

async function fromWebIdentity(source: Source): Promise<unknown> {
  const { env, settings } = source;
  const body = new URLSearchParams({
    Action: 'AssumeRoleWithWebIdentity',
    Version: '2011-06-15',
    RoleArn: required(env, 'AWS_ROLE_ARN'),
    RoleSessionName: env.AWS_ROLE_SESSION_NAME ?? 'carillon',
    WebIdentityToken: (await readFile(required(env, 'AWS_WEB_IDENTITY_TOKEN_FILE'), 'utf8')).trim(),
  });
  const address = `https://sts.${env.AWS_REGION ?? settings.s3Region}.amazonaws.com/`;
  const answer = new XMLParser({ parseTagValue: false }).parse(
    await ask(source, address, { method: 'POST', body }),
  ) as {
    AssumeRoleWithWebIdentityResponse?: { AssumeRoleWithWebIdentityResult?: { Credentials?: unknown } };
  };
  return answer.AssumeRoleWithWebIdentityResponse?.AssumeRoleWithWebIdentityResult?.Credentials;
}

const SOURCES = { instance: fromInstance, container: fromContainer, 'web-identity': fromWebIdentity };

/** What the minio client asks of credentials. */
export interface Credentials {
  getAccessKey(): string;
  getSecretKey(): string;
  getSessionToken(): string | undefined;
}

/**
 * A role's short-lived credentials, renewed before they expire. It has the sources of minio's `IamAwsProvider`, which
 * reads `AccessKeyID` where AWS sends `AccessKeyId`, has no timeout, and cannot be given another STS endpoint.
 */
export class RoleCredentials {
  private grant?: Grant;
  private renewal?: Promise<Grant>;
  private askedAt = 0;

  constructor(
    private readonly role: keyof typeof SOURCES,
    private readonly source: Source,
  ) {}

  async getCredentials(): Promise<Credentials> {
    const grant = await this.current();
    return {
      getAccessKey: () => grant.AccessKeyId,
      getSecretKey: () => grant.SecretAccessKey,
      getSessionToken: () => grant.Token ?? grant.SessionToken,
    };
  }

  /** Credentials that still hold are used meanwhile, also when the renewal fails. */
  private current(): Grant | Promise<Grant> {
    const leftMs = this.grant ? this.grant.Expiration.getTime() - Date.now() : 0;
    if (!this.grant || leftMs <= BETWEEN_TRIES_MS) return this.renew();
    if (leftMs < RENEW_MS && Date.now() - this.askedAt > BETWEEN_TRIES_MS) this.renew().catch(() => undefined);
    return this.grant;
  }

  private renew(): Promise<Grant> {
    this.askedAt = Date.now();
    return (this.renewal ??= this.fetchGrant().finally(() => (this.renewal = undefined)));
  }

  private async fetchGrant(): Promise<Grant> {
    try {
      const { data } = grantSchema.safeParse(await SOURCES[this.role](this.source));
      if (!data) throw new Error('the answer holds no credentials');
      return (this.grant = data);
    } catch (error) {
      // The parser's message would quote the answer, which may hold a secret.
      const reason =
        error instanceof SyntaxError ? 'the answer is not JSON' : errorMessage((error as Error).cause ?? error);
      throw new Error(`The ${this.role} role gave no credentials: ${reason}`, { cause: error });
    }
  }
}
