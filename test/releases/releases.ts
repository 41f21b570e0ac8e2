import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/processes.js';

const FOLDER = join(ROOT, 'test/releases');

export const SURFACE_PARTS = ['exports', 'commands', 'routes', 'settings', 'codes'];

export function pinnedFile(release: string, name = '') {
  return join(FOLDER, release, name);
}

/** Each has a folder here, which `npm run pin` wrote. */
export const RELEASES = readdirSync(FOLDER).filter((name) => existsSync(pinnedFile(name, 'exports.tsv')));

/** One part of the surface of the built checkout in `root`, as text. */
export function readSurface(part: string, root: string, comparedWith?: string) {
  const args = [join(FOLDER, 'surface/read-surface.mjs'), part, root, ...(comparedWith ? [comparedWith] : [])];
  return execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 26 });
}
