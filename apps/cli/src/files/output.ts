import { closeSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { threadId } from 'node:worker_threads';
import { CarillonError } from '#formats';
import type { Input } from './input.js';
import { describeSystemError } from './terminal.js';

export interface OutputFlags {
  output?: string;
  out?: string;
  clobber?: boolean;
}

/** One input and where its result goes. */
export interface Job extends Input {
  output: string;
  /** Set when `output` is one of the inputs. */
  overwritesInput: boolean;
}

/** The name of a result that is being written, with the id of its process. */
export const PARTIAL_RESULT = /^\.carillon-(\d+)-\d+\.part$/;

export function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

export function peaksPathOf(output: string): string {
  return `${output.slice(0, output.length - extname(output).length)}.peaks.json`;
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
