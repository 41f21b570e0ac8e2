import { closeSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, parse, resolve } from 'node:path';
import { threadId } from 'node:worker_threads';
import { CarillonError } from '#formats';
import { describeSystemError } from './terminal.js';

export interface OutputFlags {
  output?: string;
  out?: string;
}

/** One input and where its result goes. */
export interface Job {
  file: string;
  output: string;
  /** Set when `output` is one of the inputs. */
  overwritesInput: boolean;
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Names each result after its input. Where two would share a name, in any letter case, the later is numbered. */
export function planOutputs(files: readonly string[], flags: OutputFlags, extension: string): Job[] {
  const inputs = new Set(files.map(realPathOf));
  const taken = new Set<string>();
  const nameFor = (file: string): string => {
    const stem = parse(file).name;
    let name = `${stem}.${extension}`;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem}-${number}.${extension}`;
    taken.add(name.toLowerCase());
    return join(flags.out ?? '.', name);
  };
  return files.map((file) => {
    const output = flags.output ?? nameFor(file);
    return { file, output, overwritesInput: inputs.has(realPathOf(output)) };
  });
}

function writing<Result>(output: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw new CarillonError('output-unwritable', `Cannot write ${output}: ${describeSystemError(error)}`);
  }
}

/** Writes a result that appears whole or not at all. A device or pipe, which cannot be replaced, is written in place. */
export async function writeResult<Result>(
  { output, overwritesInput }: Job,
  produce: (write: (bytes: Uint8Array) => void) => Promise<Result> | Result,
): Promise<Result> {
  if (overwritesInput) throw new CarillonError('output-is-input', `${output} is an input; choose another output`);
  const destination = realPathOf(output);
  const inPlace = writing(output, () => statSync(output, { throwIfNoEntry: false })?.isFile() === false);
  const path = inPlace ? output : join(dirname(destination), `.carillon-${process.pid}-${threadId}.part`);
  const descriptor = writing(output, () => {
    mkdirSync(dirname(path), { recursive: true });
    return openSync(path, 'w');
  });
  try {
    let result: Result;
    try {
      result = await produce((bytes) => writing(output, () => writeFileSync(descriptor, bytes)));
    } finally {
      closeSync(descriptor);
    }
    if (!inPlace) writing(output, () => renameSync(path, destination));
    return result;
  } finally {
    if (!inPlace) rmSync(path, { force: true });
  }
}
