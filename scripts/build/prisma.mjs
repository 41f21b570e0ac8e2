import { filesIn, isStale, writeOutput } from './files.mjs';
import { runTool } from './tool.mjs';

const STAMP = 'libs/platform/src/generated/prisma/.built';

export function generatePrismaClient() {
  const schema = filesIn('prisma').filter((file) => file.endsWith('.prisma'));
  if (schema.length === 0 || !isStale(STAMP, schema)) return;
  runTool('prisma/build/index.js', ['generate', '--schema', 'prisma'], {
    quiet: true,
    // Generating never runs the native engine, but Prisma downloads it unless some executable is named.
    env: { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
  });
  writeOutput(STAMP, '');
}
