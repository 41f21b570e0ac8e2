// Brings a checkout to a runnable state: installs when the lock file asks for something else, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { root } from './build/files.mjs';

function readJson(file) {
  return JSON.parse(readFileSync(file, 'utf8'));
}

function isInstalled() {
  // npm writes this file last, so an interrupted install lacks it.
  if (!existsSync('node_modules/.package-lock.json')) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  const wanted = readJson('package-lock.json').packages;
  return Object.keys({ ...wanted[''].dependencies, ...wanted[''].devDependencies }).every(
    (name) => installed[`node_modules/${name}`]?.version === wanted[`node_modules/${name}`].version,
  );
}

process.chdir(root);
if (!isInstalled()) {
  console.error('Installing dependencies...');
  // No dependency needs its install script, and some of those scripts download from outside the registry.
  const install = spawnSync('npm install --no-save --include=dev --ignore-scripts --loglevel=error', {
    shell: true,
    stdio: 'inherit',
  });
  if (install.status !== 0) process.exit(install.status ?? 1);
}
await import('./build.mjs');
