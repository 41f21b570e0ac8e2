// Pins a release for the tests in test/releases: `npm run pin -- NAME CHECKOUT`, where CHECKOUT is that release, built.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { register } from 'node:module';
import { resolve } from 'node:path';

register('../test/support/typescript-hooks.mjs', import.meta.url);
const { pinnedFile, readSurface, SURFACE_PARTS } = await import('../test/releases/releases.js');
const { storeInstallation } = await import('../test/releases/installation/store-installation.js');

const [release, checkout] = process.argv.slice(2);
if (!checkout) throw new Error('Usage: npm run pin -- NAME CHECKOUT');
process.env.TEST_COMMAND = resolve(checkout, 'bin/carillon.js');

mkdirSync(pinnedFile(release), { recursive: true });
for (const part of SURFACE_PARTS)
  writeFileSync(pinnedFile(release, `${part}.tsv`), readSurface(part, resolve(checkout)));
// Its ids and keys differ each time, so one that exists is kept.
const archive = pinnedFile(release, 'installation.tar.xz');
if (!existsSync(archive)) await storeInstallation(archive);
