import { readFileSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import ts from 'typescript';
import { filesIn, isTestCode } from '../build/files.mjs';

const isFolder = (node) => node.endsWith(sep);

/** The two siblings, each a file or a folder, at which the paths of an importer and its import part. */
function siblingsOf(file, specifier) {
  const paths = [file, resolve(dirname(file), specifier)].map((path) => path.replace(/\.[jt]sx?$/, '').split(sep));
  const depth = paths[0].findIndex(
    (name, index) => name !== paths[1][index] || paths.some((path) => index === path.length - 1),
  );
  return paths.map((path) => path.slice(0, depth + 1).join(sep) + (depth < path.length - 1 ? sep : ''));
}

/** Which files and folders below one `src` import which of their siblings. Type imports count: they tie code too. */
export class FolderGraph {
  #imports = new Map();

  constructor(sourceRoot) {
    const isSource = (file) => /\.tsx?$/.test(file) && !isTestCode(file) && !file.includes(`${sep}generated${sep}`);
    for (const file of filesIn(sourceRoot).filter(isSource)) {
      for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
        if (!fileName.startsWith('.')) continue;
        const [from, to] = siblingsOf(file, fileName);
        this.#imports.set(from, (this.#imports.get(from) ?? new Set()).add(to));
      }
    }
  }

  /** The shortest cycle that this import closes, if it runs through two folders or more. */
  cycleThrough(file, specifier) {
    const [from, to] = siblingsOf(file, specifier);
    const paths = [[from, to]];
    const seen = new Set([to]);
    for (const path of paths) {
      for (const next of this.#imports.get(path.at(-1)) ?? []) {
        if (next === from && path.filter(isFolder).length > 1) return [...path, from];
        if (next !== from && !seen.has(next)) paths.push([...path, next]);
        seen.add(next);
      }
    }
    return undefined;
  }
}
