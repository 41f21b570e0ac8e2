// Builds whatever is out of date. `--code` leaves out the type declarations and the console.
import { bundleConsole } from './build/console.mjs';
import { bundleFileCommands } from './build/file-commands.mjs';
import { root } from './build/files.mjs';
import { compileKernels } from './build/kernels.mjs';
import { generatePrismaClient } from './build/prisma.mjs';
import { compileSources, emitDeclarations } from './build/sources.mjs';

process.chdir(root);
generatePrismaClient();
await compileKernels();
await compileSources();
await bundleFileCommands();
if (!process.argv.includes('--code')) {
  emitDeclarations();
  await bundleConsole();
}
