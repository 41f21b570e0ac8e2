import { FORMAT_INFO, holdsMusic } from '#media';
import type { ParsedFile } from './core/index.js';
import { EventKind } from './song/index.js';

/** Whether a file has music of its own. A bank has not, and a dump only if notes were recorded in it. */
export function isTone({ format, song }: ParsedFile): boolean {
  return holdsMusic(FORMAT_INFO[format.name]) || song.events.kind.includes(EventKind.Note);
}
