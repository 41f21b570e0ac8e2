// Becomes dist/service-commands/main.js. It loads the bundle's chunks, and keeps what V8 compiles of them for the next
// process, which then loads in half the time. Where the folder cannot be written, nothing is kept.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';

const FOLDER = dirname(fileURLToPath(import.meta.url));
const LEAST_CHARACTERS = 50_000;
/** By then a process has started, and so compiled what a start needs. */
const KEEP_AFTER_MS = 4000;

const requirePackage = createRequire(import.meta.url);
const chunks = new Map();
const unkept = [];

function keepCompiled() {
  for (const { script, file, tag } of unkept.splice(0)) {
    // V8 would refuse code from after a change of its flags.
    if (tag !== cachedDataVersionTag() || existsSync(file)) continue;
    try {
      // V8 does not check what it is given, so no file may ever be seen half written.
      writeFileSync(`${file}.${process.pid}`, script.createCachedData(), { flush: true });
      renameSync(`${file}.${process.pid}`, file);
    } catch {
      return;
    }
  }
}

function readIfThere(file) {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

function compile(filename) {
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  const tag = cachedDataVersionTag();
  const file = `${filename}.${process.arch}-${tag}.compiled`;
  const cachedData = readIfThere(file);
  const script = new Script(source, { filename, cachedData });
  if (!cachedData && source.length >= LEAST_CHARACTERS) unkept.push({ script, file, tag });
  return script.runInThisContext();
}

function load(request) {
  if (!/^\.\/[^/]+\.cjs$/.test(request)) return requirePackage(request);
  if (!chunks.has(request)) {
    const [filename, module] = [join(FOLDER, request), { exports: {} }];
    chunks.set(request, module);
    compile(filename)(module.exports, Object.assign(load, requirePackage), module, filename, FOLDER);
  }
  return chunks.get(request).exports;
}

setTimeout(keepCompiled, KEEP_AFTER_MS).unref();
process.once('exit', keepCompiled);
await load('./program.cjs').finished;
