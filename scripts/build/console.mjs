import { existsSync } from 'node:fs';
import { filesIn, isStale } from './files.mjs';
import { runTool } from './tool.mjs';

export function bundleConsole() {
  if (!existsSync('apps/console/index.html')) return;
  const inputs = ['apps/console', 'libs/formats/src', 'libs/render/src'].flatMap(filesIn);
  if (isStale('dist/console/index.html', inputs)) {
    runTool('vite/bin/vite.js', ['build', 'apps/console'], { quiet: true });
  }
}
