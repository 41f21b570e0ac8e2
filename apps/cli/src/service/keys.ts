import { Access } from '#catalog';
import { Scope, SetupError, type Settings } from '#platform';
import { withPlatform } from './with-platform.js';

interface KeyOptions {
  tenant: string;
  json?: boolean;
}

interface NewKeyOptions extends KeyOptions {
  name: string;
  scopes: string;
  newTenant?: boolean;
}

function scopesIn(list: string): Scope[] {
  const known: string[] = Object.values(Scope);
  const scopes = list.split(',').map((scope) => scope.trim());
  const unknown = scopes.find((scope) => !known.includes(scope));
  if (unknown !== undefined) throw new SetupError(`There is no scope "${unknown}": choose among ${known.join(', ')}`);
  return [...new Set(scopes)] as Scope[];
}

export async function createKey(settings: Settings, options: NewKeyOptions): Promise<void> {
  const scopes = scopesIn(options.scopes);
  const key = await withPlatform(settings, async (platform) => {
    const access = new Access(platform.db);
    const tenant = await (options.newTenant
      ? access.createTenant({ name: options.tenant })
      : access.tenantNamed(options.tenant));
    return access.createKey(tenant.id, { name: options.name, scopes });
  });
  console.log(options.json ? JSON.stringify(key) : key.secret);
}

export async function listKeys(settings: Settings, options: KeyOptions): Promise<void> {
  const keys = await withPlatform(settings, async (platform) => {
    const access = new Access(platform.db);
    return access.listKeys((await access.tenantNamed(options.tenant)).id);
  });
  for (const key of keys) {
    const columns = [key.id, `...${key.hint}`, key.revokedAt ? 'revoked' : key.scopes.join(','), key.name];
    console.log(options.json ? JSON.stringify(key) : columns.join('  '));
  }
}

export async function revokeKey(settings: Settings, options: KeyOptions, id: string): Promise<void> {
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id))
    throw new SetupError('Name the key by the id that `carillon keys list` shows');
  await withPlatform(settings, async (platform) => {
    const access = new Access(platform.db);
    await access.revokeKey((await access.tenantNamed(options.tenant)).id, id);
  });
  console.log(options.json ? JSON.stringify({ id, revoked: true }) : `Revoked ${id}`);
}
