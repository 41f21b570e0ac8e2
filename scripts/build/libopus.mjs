import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { writeOutput } from './files.mjs';

/** Embeds libopus as text, like the kernels, so that a browser bundle needs no rule for WebAssembly files. */
export function embedLibopus() {
  const binary = readFileSync(createRequire(import.meta.url).resolve('@evan/opus/wasm/simd.wasm'));
  const source = `export const LIBOPUS_BASE64 = '${binary.toString('base64')}';\n`;
  writeOutput('dist/libs/render/src/encoders/libopus-binary.mjs', source);
}
