import { startApi } from '#api';
import { Access } from '#catalog';
import type { Settings } from '#platform';
import { atStart } from './at-start.js';
import { explainListenError } from './listen-errors.js';
import { runPart } from './part.js';

export function runApi(settings: Settings): Promise<void> {
  return runPart('api', settings, async (platform) => {
    // Before it listens: whoever sees it ready may use the key at once.
    const made = await atStart(() => new Access(platform.db).ensureAdminKey(settings.adminKey));
    // Apart from the log, which goes to standard output and holds no secrets.
    if (made && !settings.adminKey) console.error(`Admin key, shown only now: ${made}`);
    return startApi(platform).catch(explainListenError(settings.host, settings.port, '--port'));
  });
}
