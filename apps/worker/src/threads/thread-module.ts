import { pathToFileURL } from 'node:url';
import { packagePath } from '#platform';

/** A module for threads to run, as `bundleThreads` in scripts/build/engine-bundles.mjs names it. */
export function threadModule(name: 'entry' | 'engine' | 'manifest'): URL {
  return pathToFileURL(packagePath('dist', 'threads', `${name}.js`));
}
