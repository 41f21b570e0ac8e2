import { MemoryGauge } from './memory-gauge.js';
import type { MemoryReading } from './task.js';

const CHECK_MS = 50;

/** What the rest of the process may gain in a task's time, in limits: idle threads, the bank's waves, files in hand. */
const SLACK = 2;

/** `own`: the task was measured. `suspected`: the process grew in its time, by memory that no thread counts. */
export type Blame = 'own' | 'suspected';

interface Watched extends Omit<MemoryReading, 'bytes'> {
  residentAtStart: number;
  /** The most tasks that have run at once in its time. */
  company: number;
  stop: (blame: Blame) => void;
}

/**
 * Bounds the memory of each task. A thread's own limit covers only its JavaScript heap, so once the process has grown
 * by the limit in a task's time, the threads are asked what they hold in all.
 */
export class MemoryWatch {
  private readonly watched = new Set<Watched>();
  private timer?: NodeJS.Timeout;
  private gauge?: MemoryGauge;

  constructor(
    private readonly limitBytes: number,
    private readonly resident: () => number = () => process.memoryUsage.rss(),
  ) {}

  /** Calls `stop` if the task is blamed. Returns the function that ends the watch. */
  watch(which: Omit<MemoryReading, 'bytes'>, stop: Watched['stop']): () => void {
    const task = { ...which, residentAtStart: this.resident(), company: 0, stop };
    this.watched.add(task);
    for (const each of this.watched) each.company = Math.max(each.company, this.watched.size);
    this.timer ??= setInterval(() => this.check(), CHECK_MS);
    return () => this.forget(task);
  }

  private check(): void {
    const resident = this.resident();
    const tasks = [...this.watched];
    // Memory that an earlier task gives back must not become a later one's allowance.
    for (const task of tasks) task.residentAtStart = Math.min(task.residentAtStart, resident);
    const limitsSeenBy = ({ residentAtStart }: Watched): number => (resident - residentAtStart) / this.limitBytes;
    if (!tasks.some((task) => limitsSeenBy(task) > 1)) return;
    (this.gauge ??= new MemoryGauge(this.limitBytes, (reading) => this.judge(reading))).read();

    // A native library's memory is no thread's. All of this growth came in the time of the youngest that has seen it.
    const suspect = tasks.findLast((task) => limitsSeenBy(task) > 2 * task.company + SLACK);
    if (!suspect) return;
    for (const task of tasks) task.residentAtStart = resident;
    this.blame(suspect, 'suspected');
  }

  private judge({ threadId, task, bytes }: MemoryReading): void {
    const measured = [...this.watched].find((each) => each.threadId === threadId && each.task === task);
    if (measured && bytes > this.limitBytes) this.blame(measured, 'own');
  }

  private blame(task: Watched, blame: Blame): void {
    this.forget(task);
    task.stop(blame);
  }

  private forget(task: Watched): void {
    if (!this.watched.delete(task)) return;
    this.gauge?.close();
    this.gauge = undefined;
    if (this.watched.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
