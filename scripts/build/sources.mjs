import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn, isStale, isTestCode, projects, writeOutput } from './files.mjs';
import { swcOptions } from './swc-options.mjs';
import { runTool } from './tool.mjs';

const PUBLISHED_LIBRARIES = ['libs/formats', 'libs/render', 'libs/transcode'];
const TYPES_STAMP = 'dist/.types';

function sourcesOf(project) {
  return filesIn(join(project, 'src')).filter((file) => /(?<!\.d)\.ts$/.test(file) && !isTestCode(file));
}

/** Compiles changed sources into the same paths below dist/, and drops the output of deleted ones. */
export async function compileSources() {
  for (const project of projects().filter((folder) => folder !== 'apps/console')) {
    const sourceOf = new Map(sourcesOf(project).map((file) => [join('dist', file.replace(/\.ts$/, '.js')), file]));
    for (const output of filesIn(join('dist', project))) {
      if (!sourceOf.has(output.replace(/\.d\.ts$/, '.js'))) rmSync(output);
    }
    for (const [output, source] of sourceOf) {
      if (!isStale(output, [source])) continue;
      const { transformFileSync } = await import('@swc/core');
      writeOutput(output, transformFileSync(source, swcOptions).code);
    }
  }
}

export function emitDeclarations() {
  if (!isStale(TYPES_STAMP, PUBLISHED_LIBRARIES.flatMap(sourcesOf))) return;
  runTool('typescript/bin/tsc', ['-p', 'tsconfig.types.json']);
  writeOutput(TYPES_STAMP, '');
}
