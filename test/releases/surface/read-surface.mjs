// Prints one part of a built checkout's surface: `read-surface.mjs PART ROOT [PINNED]`. It is a process of its own
// because it loads that checkout's code. PINNED is the snapshot that the result will be compared with.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Surface } from './surface.mjs';

async function readSettings({ load }, surface) {
  for (const variable of (await load('#platform')).SETTING_VARIABLES) surface.add(variable);
}

function readCodes({ root }, surface) {
  for (const section of readFileSync(join(root, 'docs/codes.md'), 'utf8').split(/^## /m)) {
    for (const [, code] of section.matchAll(/^\| `([^`]+)`/gm)) surface.add(code, section.split('\n', 1)[0]);
  }
}

const READERS = {
  exports: async () => (await import('./exports.mjs')).readExports,
  commands: async () => (await import('./commands.mjs')).readCommands,
  routes: async () => (await import('./routes.mjs')).readRoutes,
  settings: () => readSettings,
  codes: () => readCodes,
};

const [part, root, pinnedFile] = process.argv.slice(2);
const require = createRequire(join(root, 'package.json'));
const checkout = {
  root,
  manifest: require('./package.json'),
  load: (specifier) => import(pathToFileURL(require.resolve(specifier))),
};
const surface = new Surface();
const read = await READERS[part]();
await read(checkout, surface, pinnedFile && Surface.parse(readFileSync(pinnedFile, 'utf8')));
process.stdout.write(String(surface));
