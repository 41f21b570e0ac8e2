import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Folder } from './finding/candidate.js';
import type { Tone } from './finding/finder.js';
import { type Job, type OutputFlags, PARTIAL_RESULT, realPathOf } from './output.js';

const ARCHIVE_EXTENSION = /(?<=[^.])\.(zip|jar|apk)$/i;
/** An archive's names may hold what Windows forbids in a file's. */
const FORBIDDEN = process.platform === 'win32' ? /[<>:"|?*\\]/g : /\0/g;

function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes the unfinished results of runs that were stopped. */
function sweep(folder: string): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  for (const name of readdirSync(folder)) {
    const pid = PARTIAL_RESULT.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
  }
}

/** The names given out in one folder of results. Where two would be the same in any letter case, the later is numbered. */
class ResultFolder {
  private readonly taken = new Set<string>();

  constructor(readonly path: string) {}

  claim(wanted: string, extension: string): string {
    const stem = wanted.replace(FORBIDDEN, '_');
    let name = stem + extension;
    for (let number = 2; this.taken.has(name.toLowerCase()); number++) name = `${stem}-${number}${extension}`;
    this.taken.add(name.toLowerCase());
    return join(this.path, name);
  }
}

/** Names each result after its input, in the same tree. Equal inputs get equal names, so a run can be resumed. */
export class ResultNamer {
  private readonly folders = new WeakMap<Folder, ResultFolder>();
  private readonly inputs: Set<string>;
  private readonly inputFolders: string[];

  constructor(
    files: readonly string[],
    private readonly flags: OutputFlags,
    private readonly extension: string,
  ) {
    this.inputs = new Set(files.map(realPathOf));
    this.inputFolders = [...this.inputs].filter((path) => existsSync(path) && statSync(path).isDirectory());
  }

  /** The folder of results is not searched where it lies inside an input. */
  holdsResults(realPath: string): boolean {
    return this.flags.out !== undefined && realPath === realPathOf(this.flags.out);
  }

  jobFor(tone: Tone): Job {
    const output = this.flags.output ?? this.pathFor(tone);
    return { ...tone.input, output, overwritesInput: existsSync(output) && this.isInput(realPathOf(output)) };
  }

  private pathFor({ input, folder, stem }: Tone): string {
    const results = this.resultsOf(folder);
    const own = join(results.path, `${stem}.${this.extension}`);
    // Among its inputs, an earlier run's result is its own result, and is not converted again under a new number.
    const isItself = this.inputFolders.length > 0 && existsSync(own) && realPathOf(own) === realPathOf(input.file);
    return isItself ? own : results.claim(stem, `.${this.extension}`);
  }

  private resultsOf(folder: Folder): ResultFolder {
    const known = this.folders.get(folder);
    if (known) return known;
    const { name = '', parent } = folder;
    const path = parent
      ? this.resultsOf(parent).claim(name.replace(ARCHIVE_EXTENSION, ''), '')
      : (this.flags.out ?? '.');
    if (this.flags.clobber === false) sweep(path);
    const results = new ResultFolder(path);
    this.folders.set(folder, results);
    return results;
  }

  private isInput(path: string): boolean {
    const out = this.flags.out === undefined ? undefined : realPathOf(this.flags.out);
    const isSearched = (folder: string): boolean =>
      isWithin(path, folder) && !(out !== undefined && out !== folder && isWithin(out, folder));
    return this.inputs.has(path) || this.inputFolders.some(isSearched);
  }
}
