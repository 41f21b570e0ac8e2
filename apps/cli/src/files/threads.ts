import { Piscina } from 'piscina';
import { shareBank } from '#render/node';
import type { ThreadData } from './bank.js';
import { attempt, type Outcome } from './report.js';
import type { Task } from './task.js';

/** For each thread: enough that one long song does not leave the others idle. */
const TASKS_AHEAD = 8;

/** Runs tasks on several threads that share one bank, and gives their outcomes in order. */
export async function* runOnThreads(
  { command, flags }: Task,
  steps: AsyncIterable<Task | Outcome>,
  threads: number,
): AsyncGenerator<Outcome, void> {
  // A bank that cannot be loaded is tried again for each file, whose outcome then says why.
  const bank = command === 'render' && !flags.fm ? await shareBank(flags.bank).catch(() => undefined) : undefined;
  const pool = new Piscina<Task, Outcome>({
    filename: new URL('task.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    workerData: { bank } satisfies ThreadData,
  });
  try {
    const started: Promise<Outcome>[] = [];
    for await (const step of steps) {
      started.push('json' in step ? Promise.resolve(step) : attempt(step.job.file, () => pool.run(step)));
      for (const oldest of started.splice(0, started.length - threads * TASKS_AHEAD)) yield await oldest;
    }
    for (const outcome of started) yield await outcome;
  } finally {
    await pool.destroy();
  }
}
