import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { CarillonError, encodingNamed } from '#formats';
import { TARGET_INFO } from '#media';
import type { ConvertFlags } from './convert.js';
import type { ArchiveFlags } from './finding/archive.js';
import { Finder, type Found } from './finding/finder.js';
import { ResultNamer } from './naming.js';
import { type Job, type OutputFlags, peaksPathOf } from './output.js';
import { Progress } from './progress.js';
import type { RenderFlags } from './render.js';
import { attempt, type Outcome } from './report.js';
import type { Task } from './task.js';

export type FileCommand = 'inspect' | 'validate' | 'convert' | 'render';

export type FileFlags = ConvertFlags & RenderFlags & OutputFlags & ArchiveFlags & { json?: boolean; jobs?: number };

/** Says what is wrong with the command line, and ends the program. */
type Misuse = (message: string) => never;

/** A thread takes longer to start than this many ringtones take to convert. */
const FILES_WORTH_A_THREAD = { convert: 16, render: 2 };
const FILES_OF_A_LONG_RUN = 100;
const ONE_INPUT = '-o takes one input; use --out DIR for several';

/** Left alone, V8 lets garbage grow to several times what is in use, and the more so the longer a program runs. */
function keepHeapSmall(): void {
  for (const flag of ['--heap-growing-percent=30', '--semi-space-growth-factor=1']) setFlagsFromString(flag);
}

async function extensionOf(command: Task['command'], flags: FileFlags): Promise<string> {
  if (command === 'render') return (await import('./render.js')).prepareRender(flags);
  (await import('./convert.js')).checkFlags(flags);
  return TARGET_INFO[flags.to].extension;
}

async function namerFor(
  command: Task['command'],
  files: string[],
  flags: FileFlags,
  misuse: Misuse,
): Promise<ResultNamer> {
  if (!flags.output && !flags.out) misuse('give -o FILE or --out DIR');
  if (flags.output && files.length > 1) misuse(ONE_INPUT);
  try {
    return new ResultNamer(files, flags, await extensionOf(command, flags));
  } catch (error) {
    if (error instanceof CarillonError) misuse(error.message);
    throw error;
  }
}

function isThere({ output }: Job, flags: FileFlags): boolean {
  return existsSync(output) && (!flags.peaks || existsSync(peaksPathOf(output)));
}

async function* tasksOf(
  command: Task['command'],
  found: AsyncIterable<Found>,
  namer: ResultNamer,
  flags: FileFlags,
): AsyncGenerator<Task | Outcome, void> {
  for await (const tone of found) {
    if ('json' in tone) {
      yield tone;
      continue;
    }
    const job = namer.jobFor(tone);
    const { file, output } = job;
    if (flags.clobber !== false || !isThere(job, flags)) yield { command, job, flags };
    else yield { json: { file, ok: true, output, kept: true }, lines: [`${file} -> ${output}: already there`] };
  }
}

/** Looks ahead just far enough to know how many threads are worth starting. */
async function* writeAll(steps: AsyncGenerator<Task | Outcome, void>, misuse: Misuse): AsyncGenerator<Outcome> {
  const ahead: (Task | Outcome)[] = [];
  const tasks: Task[] = [];
  let threads = 0;
  for (let step = await steps.next(); !step.done; step = await steps.next()) {
    if ('json' in step.value && tasks.length === 0) {
      yield step.value;
      continue;
    }
    ahead.push(step.value);
    if ('json' in step.value) continue;
    const { command, flags } = step.value;
    if (tasks.push(step.value) > 1 && flags.output) misuse(ONE_INPUT);
    threads = flags.jobs ? tasks.length : Math.floor(tasks.length / FILES_WORTH_A_THREAD[command]);
    if (!flags.output && threads >= (flags.jobs ?? availableParallelism())) break;
  }
  const all = (async function* () {
    yield* ahead.splice(0);
    yield* steps;
  })();
  if (threads > 1) return yield* (await import('./threads.js')).runOnThreads(tasks.splice(0)[0], all, threads);
  const { default: runTask } = await import('./task.js');
  for await (const step of all) yield 'json' in step ? step : await runTask(step);
}

async function* examineAll(
  command: FileCommand,
  found: AsyncIterable<Found>,
  flags: FileFlags,
): AsyncGenerator<Outcome, void> {
  const examine =
    command === 'inspect' ? (await import('./inspect.js')).inspectFile : (await import('./validate.js')).validateFile;
  for await (const tone of found) {
    yield 'json' in tone ? tone : await attempt(tone.input.file, () => examine(tone.input, flags));
  }
}

/** Runs one of the file commands, and reports on each tone in the order found. */
export async function runFileCommand(
  command: FileCommand,
  files: string[],
  flags: FileFlags,
  misuse: Misuse,
): Promise<void> {
  if (flags.encoding !== undefined && !encodingNamed(flags.encoding)) {
    misuse(`no text encoding is named "${flags.encoding}"`);
  }
  const writes = command === 'convert' || command === 'render';
  const namer = writes ? await namerFor(command, files, flags, misuse) : undefined;
  const progress = new Progress(flags.json);
  const finder = new Finder({
    ...flags,
    whole: flags.output !== undefined,
    isLeftOut: (path) => namer?.holdsResults(path) ?? false,
    onPassedOver: (file, looksLikeTone) => progress.passOver(file, looksLikeTone),
  });
  const found = finder.find(files);
  const outcomes =
    writes && namer ? writeAll(tasksOf(command, found, namer, flags), misuse) : examineAll(command, found, flags);
  let count = 0;
  for await (const outcome of outcomes) {
    if (++count === FILES_OF_A_LONG_RUN) keepHeapSmall();
    await progress.add(outcome);
  }
  progress.end(finder.hasSearched);
}
