import { readFileSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { filesIn, writeOutput } from './files.mjs';

const KERNELS = 'libs/render/kernels';
const OUTPUT = 'libs/render/src/generated';
const FLAGS = '--enable simd --runtime stub --optimizeLevel 3 --shrinkLevel 0 --noAssert --use abort='.split(' ');

/**
 * Compiles `kernels/NAME/index.ts` into `src/generated/NAME-kernel.ts`.
 * The binary is embedded as text, so Node, tests and browsers load it alike and without I/O.
 */
export async function compileKernel(entry) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main([entry, '--outFile', 'kernel.wasm', ...FLAGS], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr.toString()}`);
  const source = `export const KERNEL_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`;
  writeOutput(`${OUTPUT}/${basename(dirname(entry))}-kernel.ts`, source);
}

/** Of src/, only `*layout.ts` is among the inputs in project.json, so a change to any other file would go unseen. */
function checkImports(file) {
  const stray = /from '(\.\.\/\.\.\/[^']*(?<!layout))'/.exec(readFileSync(file, 'utf8'));
  if (stray) throw new Error(`${file} imports ${stray[1]}, but a kernel may share only layout files with src/.`);
}

export async function compileKernels() {
  filesIn(KERNELS).forEach(checkImports);
  rmSync(OUTPUT, { recursive: true, force: true });
  for (const entry of filesIn(KERNELS).filter((file) => basename(file) === 'index.ts')) await compileKernel(entry);
}
