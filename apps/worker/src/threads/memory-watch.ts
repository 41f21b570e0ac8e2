const CHECK_MS = 50;

interface Watched {
  residentAtStart: number;
  stop: () => void;
}

/**
 * Bounds the memory of tasks. A thread's own limit covers only its JavaScript heap, not typed arrays or WebAssembly,
 * and Node cannot say which thread holds those. So this blames the youngest task that has seen the process grow by
 * the limit: all of that growth happened in its time.
 */
export class MemoryWatch {
  private readonly watched: Watched[] = [];
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly limitBytes: number,
    private readonly resident: () => number = () => process.memoryUsage.rss(),
  ) {}

  /** Calls `stop` if the task is blamed. Returns the function that ends the watch. */
  watch(stop: () => void): () => void {
    const task = { residentAtStart: this.resident(), stop };
    this.watched.push(task);
    this.timer ??= setInterval(() => this.check(), CHECK_MS);
    return () => this.forget(task);
  }

  private check(): void {
    const resident = this.resident();
    // Memory that an earlier task gives back must not become a later one's allowance.
    for (const task of this.watched) task.residentAtStart = Math.min(task.residentAtStart, resident);
    const culprit = this.watched.findLast(({ residentAtStart }) => resident - residentAtStart > this.limitBytes);
    if (!culprit) return;
    this.forget(culprit);
    for (const task of this.watched) task.residentAtStart = resident;
    culprit.stop();
  }

  private forget(task: Watched): void {
    const index = this.watched.indexOf(task);
    if (index >= 0) this.watched.splice(index, 1);
    if (this.watched.length > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
