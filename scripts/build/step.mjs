// Runs one step of the build: `step.mjs STEP [PROJECT]`. Nx decides which steps are due, and in what order.
import { bundleConsole, generateApiTypes } from './console.mjs';
import { bundleFileCommands, bundleThreads } from './engine-bundles.mjs';
import { root } from './files.mjs';
import { compileKernels } from './kernels.mjs';
import { embedLibopus } from './libopus.mjs';
import { generatePrismaClient } from './prisma.mjs';
import { bundleServiceCommands } from './service-commands.mjs';
import { compileSources, emitDeclarations } from './sources.mjs';

const STEPS = {
  prisma: [generatePrismaClient],
  kernels: [compileKernels],
  sources: [compileSources],
  library: [compileSources, emitDeclarations],
  render: [compileSources, embedLibopus, emitDeclarations],
  worker: [compileSources, bundleThreads],
  commands: [compileSources, bundleFileCommands, bundleServiceCommands],
  'api-types': [generateApiTypes],
  console: [bundleConsole],
};

const [step, project] = process.argv.slice(2);
process.chdir(root);
for (const run of STEPS[step]) await run(project);
