import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { AudioFormat, TargetName } from '#media';
import { type ApiKey, Database, errorCode, Prisma, sha256Of, type Tenant } from '#platform';
import { BriefCache } from '../brief-cache.js';
import { notFound, Refusal } from '../refusal.js';
import {
  type IssuedKey,
  type KeyView,
  type NewKey,
  type NewTenant,
  type Principal,
  SCOPES,
  type TenantSettings,
  type TenantView,
} from './access-schemas.js';

const FIRST_TENANT = 'default';
const DEFAULT_TARGETS: TargetName[] = ['smf', 'smaf', 'xmf'];
const CONFIGURED_KEY_NAME = 'CARILLON_ADMIN_KEY';
const RECOGNISED_MS = 100;
const HINT_LENGTH = 4;
const SHORTEST_HINTED_SECRET = 24;

/** Keys are random and long, so a slow password hash would add nothing. */
function hashOf(secret: string): string {
  return sha256Of(Buffer.from(secret));
}

function newSecret(): string {
  return `crl_${randomBytes(24).toString('base64url')}`;
}

function keyRow(tenantId: string, { name, scopes }: NewKey, secret: string): Prisma.ApiKeyUncheckedCreateInput {
  const widest = Math.max(...scopes.map((scope) => SCOPES.findIndex((each) => each === scope)));
  const hint = secret.length >= SHORTEST_HINTED_SECRET ? secret.slice(-HINT_LENGTH) : '';
  return {
    tenantId,
    name,
    scopes: widest < 0 ? ['storefront'] : SCOPES.slice(0, widest + 1),
    hash: hashOf(secret),
    hint,
  };
}

function presentKey({ id, name, hint, scopes, createdAt, revokedAt }: ApiKey): KeyView {
  return { id, name, hint, scopes, createdAt: createdAt.toISOString(), revokedAt: revokedAt?.toISOString() ?? null };
}

function presentTenant({ createdAt, targets, recordingTargets, previews, ...tenant }: Tenant): TenantView {
  return {
    ...tenant,
    targets: targets as TargetName[],
    recordingTargets: recordingTargets as TargetName[] | null,
    previews: previews as AudioFormat[],
  };
}

function settingColumns({
  targets,
  recordingTargets,
  previews,
  ...others
}: TenantSettings): Omit<Prisma.TenantCreateManyInput, 'name'> {
  return {
    ...others,
    targets: targets && [...new Set(targets)],
    recordingTargets: recordingTargets === null ? Prisma.DbNull : recordingTargets && [...new Set(recordingTargets)],
    previews: previews && [...new Set(previews)],
  };
}

/** Tenants and their API keys. */
@Injectable()
export class Access {
  private readonly recognised = new BriefCache<Principal | undefined>(RECOGNISED_MS);

  constructor(private readonly db: Database) {}

  /** Asks the database each time, so that a revocation holds at once in every process. */
  async authenticate(secret: string): Promise<Principal | undefined> {
    const [principal] = await this.db.$queryRaw<Principal[]>`
      SELECT json_build_object('id', t.id, 'name', t.name, 'operator', t.operator, 'targets', t.targets,
                               'recordingTargets', t.recording_targets,
                               'previews', t.previews, 'copyRestrictions', t.copy_restrictions,
                               'requireReview', t.require_review, 'requireTerritory', t.require_territory) AS tenant,
             json_build_object('id', k.id, 'name', k.name, 'scopes', k.scopes) AS key
      FROM api_keys k JOIN tenants t ON t.id = k.tenant_id
      WHERE k.hash = ${hashOf(secret)} AND k.revoked_at IS NULL`;
    return principal;
  }

  /** Like `authenticate`, but a key that another process has revoked may pass for a tenth of a second more. */
  recognise(secret: string): Promise<Principal | undefined> {
    return this.recognised.recall(secret, () => this.authenticate(secret));
  }

  /**
   * Makes the first tenant and its admin key. A `given` key replaces the one given before, and stays revoked once it is.
   * Resolves to the secret if one had to be made up.
   */
  ensureAdminKey(given?: string): Promise<string | undefined> {
    return this.db.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('carillon.first-tenant'))`;
      const { id: tenantId } =
        (await tx.tenant.findFirst({ where: { operator: true } })) ??
        (await tx.tenant.create({ data: { name: FIRST_TENANT, operator: true, targets: DEFAULT_TARGETS } }));
      if (given === undefined) {
        if (await tx.apiKey.count({ where: { tenantId, revokedAt: null, scopes: { has: 'admin' } } })) return undefined;
        const secret = newSecret();
        await tx.apiKey.create({ data: keyRow(tenantId, { name: 'First key', scopes: ['admin'] }, secret) });
        return secret;
      }
      const data = keyRow(tenantId, { name: CONFIGURED_KEY_NAME, scopes: ['admin'] }, given);
      await tx.apiKey.deleteMany({ where: { tenantId, name: data.name, revokedAt: null, hash: { not: data.hash } } });
      await tx.apiKey.createMany({ data, skipDuplicates: true });
      return undefined;
    });
  }

  async createTenant({ name, targets = DEFAULT_TARGETS, ...settings }: NewTenant): Promise<TenantView> {
    try {
      const data = { name, ...settingColumns({ targets, ...settings }) };
      return presentTenant(await this.db.tenant.create({ data }));
    } catch (error) {
      if (errorCode(error) !== 'P2002') throw error;
      throw new Refusal('name-taken', `There is already a tenant named ${JSON.stringify(name)}`);
    }
  }

  async listTenants(): Promise<TenantView[]> {
    return (await this.db.tenant.findMany({ orderBy: { name: 'asc' } })).map(presentTenant);
  }

  async tenant(id: string): Promise<TenantView> {
    return presentTenant((await this.db.tenant.findUnique({ where: { id } })) ?? notFound('tenant'));
  }

  async tenantNamed(name: string = FIRST_TENANT): Promise<TenantView> {
    return presentTenant((await this.db.tenant.findUnique({ where: { name } })) ?? notFound(`tenant: ${name}`));
  }

  async configure(id: string, settings: TenantSettings): Promise<TenantView> {
    const data = settingColumns(settings);
    return presentTenant(await this.db.tenant.update({ where: { id }, data }));
  }

  async createKey(tenantId: string, key: NewKey): Promise<IssuedKey> {
    const { id } = await this.tenant(tenantId);
    const secret = newSecret();
    return { ...presentKey(await this.db.apiKey.create({ data: keyRow(id, key, secret) })), secret };
  }

  async listKeys(tenantId: string): Promise<KeyView[]> {
    return (await this.db.apiKey.findMany({ where: { tenantId }, orderBy: { createdAt: 'asc' } })).map(presentKey);
  }

  /** With `keepAnAdmin`, refuses to leave the tenant unable to make keys. */
  revokeKey(tenantId: string, id: string, { keepAnAdmin = false } = {}): Promise<KeyView> {
    return this.db
      .$transaction(async (tx) => {
        await tx.$executeRaw`SELECT FROM tenants WHERE id = ${tenantId}::uuid FOR NO KEY UPDATE`;
        const keys = await tx.apiKey.findMany({ where: { tenantId } });
        const key = keys.find((candidate) => candidate.id === id) ?? notFound('key');
        if (key.revokedAt) return presentKey(key);
        const admins = keys.filter(({ scopes, revokedAt }) => scopes.includes('admin') && !revokedAt);
        if (keepAnAdmin && admins.length === 1 && admins[0] === key) {
          throw new Refusal('last-admin-key', 'This is the last admin key; make another before revoking it');
        }
        return presentKey(await tx.apiKey.update({ where: { id }, data: { revokedAt: new Date() } }));
      })
      .finally(() => this.recognised.clear());
  }
}
