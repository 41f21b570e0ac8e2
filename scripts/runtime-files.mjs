// Copies what a built checkout needs in order to run, and nothing else, into a new folder: `runtime-files.mjs FOLDER`.
// `npm prune` would keep Prisma's and TypeScript's tools, since @prisma/client names them as optional peers.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { root } from './build/files.mjs';

const OURS = ['package.json', 'THIRD-PARTY-NOTICES.md', 'bin', 'dist', 'prisma', 'samples'];

/** The default bank's package holds two more, one of them under the GPL. */
const UNUSED_BANK = /@librescore[\\/]sf3[\\/](TimGM6mb|MuseScore)/;

const target = resolve(process.argv[2]);
const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
const needed = Object.keys(packages).filter((path) => path && !packages[path].dev && !packages[path].devOptional);

// Packages inside a package have their own entries, and those of other platforms are not installed.
const filter = (path) => basename(path) !== 'node_modules' && !UNUSED_BANK.test(path);
for (const path of [...OURS, ...needed.filter((each) => existsSync(join(root, each)))])
  cpSync(join(root, path), join(target, path), { recursive: true, verbatimSymlinks: true, filter });
