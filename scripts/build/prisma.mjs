import { runTool } from './tool.mjs';

export function generatePrismaClient() {
  runTool('prisma/build/index.js', ['generate', '--schema', 'prisma'], {
    quiet: true,
    // Generating never runs the native engine, but Prisma downloads it unless some executable is named.
    env: { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
  });
}
