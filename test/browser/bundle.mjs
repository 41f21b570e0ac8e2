// Bundles FOLDER/main.js into FOLDER/out for a browser, with default settings: `bundle.mjs rolldown|vite FOLDER`.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/build/files.mjs';
import { PACKAGES, writePackage } from '../../scripts/build/packages.mjs';

const [bundler, folder] = process.argv.slice(2);
for (const name of Object.keys(PACKAGES)) writePackage(name, join(folder, 'node_modules/@carillon', name));
symlinkSync(root, join(folder, 'node_modules/carillon'), 'junction');

const input = join(folder, 'main.js');
if (bundler === 'vite') {
  const { build } = await import('vite');
  const rolldownOptions = { input, output: { entryFileNames: 'main.js' } };
  await build({ root: folder, configFile: false, logLevel: 'error', build: { outDir: 'out', rolldownOptions } });
} else {
  const { build } = await import('rolldown');
  await build({
    input,
    platform: 'browser',
    output: { dir: join(folder, 'out') },
    // Other bundlers stop at an import that they cannot resolve, even one that never runs.
    onLog: (level, log, handle) => handle(log.code === 'UNRESOLVED_IMPORT' ? 'error' : level, log),
  });
}
