// Jest loads every module anew for each test file. So a test gets the engine's other libraries from bundles, which
// this global setup makes from their sources. A library's own tests import its files themselves.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDER = join(ROOT, '.cache', 'test-bundles');
const { paths } = JSON.parse(readFileSync(join(ROOT, 'tsconfig.base.json'), 'utf8')).compilerOptions;

const nameOf = (alias) => alias.slice(1).replace('/', '-');
const bundled = Object.keys(paths).filter((alias) => /^#(media|formats|render|transcode)/.test(alias));

/** The file for each alias, as Jest's `moduleNameMapper` wants them. */
export function librariesFor(usesBundles) {
  const fileOf = (alias) =>
    usesBundles && bundled.includes(alias) ? join(FOLDER, `${nameOf(alias)}.mjs`) : join(ROOT, paths[alias][0]);
  return Object.fromEntries(Object.keys(paths).map((alias) => [`^${alias}$`, fileOf(alias)]));
}

export default async function bundleLibraries() {
  const { build } = await import('rolldown');
  const draft = `${FOLDER}-${process.pid}`;
  const sources = Object.fromEntries(bundled.map((alias) => [alias, join(ROOT, paths[alias][0])]));
  await build({
    input: Object.fromEntries(bundled.map((alias) => [nameOf(alias), sources[alias]])),
    platform: 'node',
    external: (id) => !/^(\.|\/|[A-Z]:|#)/.test(id),
    plugins: [{ name: 'aliases', resolveId: (id) => sources[id] }],
    resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
    logLevel: 'silent',
    output: { dir: draft, comments: false, entryFileNames: '[name].mjs', chunkFileNames: '[name]-part.mjs' },
  });
  // File by file, since another run may be reading them.
  mkdirSync(FOLDER, { recursive: true });
  for (const file of readdirSync(draft)) renameSync(join(draft, file), join(FOLDER, file));
  rmSync(draft, { recursive: true });
}
