import { availableParallelism } from 'node:os';
import { CarillonError, encodingNamed } from '#formats';
import { TARGET_INFO } from '#media';
import type { ConvertFlags } from './convert.js';
import { type Job, type OutputFlags, planOutputs } from './output.js';
import type { RenderFlags } from './render.js';
import { attempt, type Outcome, report } from './report.js';
import type { Task } from './task.js';

export type FileCommand = 'inspect' | 'validate' | 'convert' | 'render';

export type FileFlags = ConvertFlags & RenderFlags & OutputFlags & { json?: boolean; jobs?: number };

/** Says what is wrong with the command line, and ends the program. */
type Misuse = (message: string) => never;

/** A thread takes longer to start than this many ringtones take to convert. */
const FILES_WORTH_A_THREAD = { convert: 16, render: 2 };

async function extensionOf(command: Task['command'], flags: FileFlags): Promise<string> {
  if (command === 'render') return (await import('./render.js')).prepareRender(flags);
  return TARGET_INFO[flags.to].extension;
}

async function planJobs(command: Task['command'], files: string[], flags: FileFlags, misuse: Misuse): Promise<Job[]> {
  if (!flags.output && !flags.out) misuse('give -o FILE or --out DIR');
  if (flags.output && files.length > 1) misuse('-o takes one input; use --out DIR for several');
  try {
    return planOutputs(files, flags, await extensionOf(command, flags));
  } catch (error) {
    if (error instanceof CarillonError) misuse(error.message);
    throw error;
  }
}

async function* writeAll(command: Task['command'], jobs: Job[], flags: FileFlags): AsyncGenerator<Outcome> {
  const tasks = jobs.map((job) => ({ command, job, flags }));
  const worthwhile = Math.min(availableParallelism(), Math.floor(jobs.length / FILES_WORTH_A_THREAD[command]));
  const threads = Math.min(jobs.length, flags.jobs ?? worthwhile);
  if (threads > 1) {
    yield* (await import('./threads.js')).runOnThreads(tasks, threads);
    return;
  }
  const { default: runTask } = await import('./task.js');
  for (const task of tasks) yield await runTask(task);
}

/** Runs one of the file commands, and reports on each file in the order given. */
export async function runFileCommand(
  command: FileCommand,
  files: string[],
  flags: FileFlags,
  misuse: Misuse,
): Promise<void> {
  if (flags.encoding !== undefined && !encodingNamed(flags.encoding)) {
    misuse(`no text encoding is named "${flags.encoding}"`);
  }
  if (command === 'convert' || command === 'render') {
    const jobs = await planJobs(command, files, flags, misuse);
    for await (const outcome of writeAll(command, jobs, flags)) report(outcome, flags.json);
    return;
  }
  const examine =
    command === 'inspect' ? (await import('./inspect.js')).inspectFile : (await import('./validate.js')).validateFile;
  for (const file of files) report(await attempt(file, () => examine(file, flags)), flags.json);
}
