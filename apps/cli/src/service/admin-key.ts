import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Access } from '#catalog';
import { Platform, sha256Of, type Settings } from '#platform';

/** The key that the first start made, for as long as it is valid. It is kept so that every start can print it. */
export async function savedAdminKey(settings: Settings): Promise<string | undefined> {
  const platform = await Platform.open(settings, 'serve');
  try {
    const file = join(settings.data, 'admin-key');
    const made = await new Access(platform.db).ensureAdminKey();
    if (made) await writeFile(file, `${made}\n`, { mode: 0o600, flush: true });
    const key = (await readFile(file, 'utf8').catch(() => '')).trim();
    const valid = await platform.db.apiKey.count({ where: { hash: sha256Of(Buffer.from(key)), revokedAt: null } });
    return valid ? key : undefined;
  } finally {
    await platform.close();
  }
}
