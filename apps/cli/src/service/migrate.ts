import { migrate, withDatabase, type Settings } from '#platform';

export async function runMigrate(settings: Settings): Promise<void> {
  const applied = await withDatabase(settings, migrate, { create: true });
  console.log(applied.map((name) => `Applied ${name}`).join('\n') || 'The database is up to date');
}
