import { Piscina } from 'piscina';
import { shareBank } from '#render/node';
import type { ThreadData } from './bank.js';
import { attempt, type Outcome } from './report.js';
import type { Task } from './task.js';

/** Runs tasks on several threads that share one bank, and gives their outcomes in order. */
export async function* runOnThreads(tasks: readonly Task[], threads: number): AsyncGenerator<Outcome> {
  const { command, flags } = tasks[0];
  // A bank that cannot be loaded is tried again for each file, whose outcome then says why.
  const bank = command === 'render' && !flags.fm ? await shareBank(flags.bank).catch(() => undefined) : undefined;
  const pool = new Piscina<Task, Outcome>({
    filename: new URL('task.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    workerData: { bank } satisfies ThreadData,
  });
  try {
    for (const outcome of tasks.map((task) => attempt(task.job.file, () => pool.run(task)))) yield await outcome;
  } finally {
    await pool.destroy();
  }
}
