import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { filesIn, isStale, writeOutput } from './files.mjs';

const KERNELS = 'libs/render/kernels';
const FLAGS = '--enable simd --runtime stub --optimizeLevel 3 --shrinkLevel 0 --noAssert --use abort='.split(' ');

/** A kernel's own files, and those that they import from elsewhere, such as a memory layout shared with TypeScript. */
function sourcesOf(entry) {
  return filesIn(dirname(entry)).flatMap((file) => {
    const imports = [...readFileSync(file, 'utf8').matchAll(/from '(\.\.\/[^']+)'/g)];
    return [file, ...imports.map(([, path]) => join(dirname(file), `${path}.ts`))];
  });
}

async function compile(entry) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main([entry, '--outFile', 'kernel.wasm', ...FLAGS], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr.toString()}`);
  return binary;
}

/**
 * Compiles each `kernels/NAME/index.ts` into `src/generated/NAME-kernel.ts`.
 * The binary is embedded as text, so Node, tests and browsers load it alike and without I/O.
 */
export async function compileKernels() {
  for (const entry of filesIn(KERNELS).filter((file) => basename(file) === 'index.ts')) {
    const output = `libs/render/src/generated/${basename(dirname(entry))}-kernel.ts`;
    if (!isStale(output, sourcesOf(entry))) continue;
    const base64 = Buffer.from(await compile(entry)).toString('base64');
    writeOutput(output, `export const KERNEL_BASE64: string = '${base64}';\n`);
  }
}
