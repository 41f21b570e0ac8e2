// Type-checks the source, without tests: of the projects named, or of all.
import { root } from './build/files.mjs';
import { runTool } from './build/tool.mjs';

/** The projects that run in Node are one program, so that the libraries are not checked again for each. */
const EVERYTHING = ['tsconfig.check.json', 'apps/console'];

process.chdir(root);
const named = process.argv.slice(2);
for (const project of named.length > 0 ? named : EVERYTHING) {
  const buildInfo = `.cache/${project.replaceAll('/', '-')}.tsbuildinfo`;
  runTool('typescript/bin/tsc', ['-p', project, '--incremental', '--tsBuildInfoFile', buildInfo]);
}
