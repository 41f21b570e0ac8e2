// Type-checks the source, without tests: of the projects named, or of all.
import { projects, root } from './build/files.mjs';
import { runTool } from './build/tool.mjs';

process.chdir(root);
const named = process.argv.slice(2);
for (const project of named.length > 0 ? named : projects()) {
  const buildInfo = `.cache/${project.replaceAll('/', '-')}.tsbuildinfo`;
  runTool('typescript/bin/tsc', ['-p', project, '--incremental', '--tsBuildInfoFile', buildInfo]);
}
