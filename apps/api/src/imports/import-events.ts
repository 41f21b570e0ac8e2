import { setTimeout as sleep } from 'node:timers/promises';
import type { ImportView } from '#catalog';

const LOOK_EVERY_MS = 500;
/** Proxies close a stream that stays silent for long. */
const LOOKS_PER_KEEP_ALIVE = 30;

/** An import as a server-sent event each time it changes, until it ends or the client goes. */
export async function* importEvents(
  first: ImportView,
  look: () => Promise<ImportView>,
  gone: AbortSignal,
): AsyncIterable<string> {
  let sent = '';
  for (let view = first, looks = 1; !gone.aborted; view = await look(), looks++) {
    const data = JSON.stringify(view);
    if (data !== sent) yield `data: ${(sent = data)}\n\n`;
    else if (looks % LOOKS_PER_KEEP_ALIVE === 0) yield ':\n\n';
    if (view.status !== 'running') return;
    await sleep(LOOK_EVERY_MS);
  }
}
