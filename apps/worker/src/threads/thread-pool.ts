import { Refusal } from '#catalog';
import type { Party } from '#jobs';
import { type Effort, errorCode, errorMessage, type Settings } from '#platform';
import { Admission, SPARE_THREADS } from './admission.js';
import { type Blame, MemoryWatch } from './memory-watch.js';
import { TaskThread } from './task-thread.js';
import type { Task, TaskAnswer, ThreadData } from './task.js';

const PROGRESS_MS = 250;
const MIB = 2 ** 20;

/** One for the next task, and one for a task that comes while that runs. */
const THREADS_AT_REST = 2;
const IDLE_MS = 30_000;

export type PoolSettings = Pick<Settings, 'workerThreads' | 'jobTimeoutSeconds' | 'jobMemoryBytes'>;

/** The job that a task is part of. */
export interface TaskOwner extends Party {
  signal: AbortSignal;
  progress?: (fraction: number) => void;
}

/** Takes what a task emits, in order. If it fails, the task is stopped. */
export type PartTaker<Part> = (part: Part) => Promise<void>;

/** A task hung or crashed, or the process ran short of memory. That may be the machine's fault, so it is worth a few tries. */
export class TaskFault extends Error {
  override name = 'TaskFault';

  constructor(
    readonly code: 'job-timeout' | 'job-out-of-memory' | 'job-result-not-stored' | 'job-failed',
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

/** Runs CPU work on threads. A task that passes its time or memory limit has its thread killed and replaced. */
export class ThreadPool {
  /** The one that rested last comes last, and is taken first. */
  private idle: { thread: TaskThread; since: number; lastEffort?: Effort }[] = [];
  private readonly busy = new Set<TaskThread>();
  private readonly admission: Admission;
  private readonly memory: MemoryWatch;
  private readonly trimming = setInterval(() => this.trim(), IDLE_MS / 4).unref();
  private closed = false;

  constructor(
    private readonly settings: PoolSettings,
    private readonly data: ThreadData = { shared: undefined },
  ) {
    this.admission = new Admission(settings.workerThreads);
    this.memory = new MemoryWatch(settings.jobMemoryBytes);
    this.replenish();
  }

  /** Throws `Refusal` for what the task refuses, `TaskFault` if it fails, and the signal's reason if that aborts. */
  async run<Output, Part = never>(task: Task, owner: TaskOwner, take?: PartTaker<Part>): Promise<Output> {
    const leave = await this.admission.enter(owner, owner.signal);
    const thread = this.hire(owner.effort);
    try {
      const answer = await this.runBounded(thread, task, owner, take);
      if ('output' in answer) return answer.output as Output;
      throw 'refusal' in answer ? Refusal.from(answer.refusal) : this.faultOf(answer.error);
    } finally {
      this.release(thread, owner.effort);
      leave();
    }
  }

  async onApplicationShutdown(): Promise<void> {
    this.closed = true;
    clearInterval(this.trimming);
    await Promise.all([...this.busy, ...this.idle.map(({ thread }) => thread)].map((thread) => thread.end()));
  }

  private async runBounded<Part>(
    thread: TaskThread,
    task: Task,
    owner: TaskOwner,
    take?: PartTaker<Part>,
  ): Promise<TaskAnswer> {
    owner.signal.throwIfAborted();
    const { jobTimeoutSeconds } = this.settings;
    const stopped = new AbortController();
    const stop = (reason: unknown): void => {
      stopped.abort(reason);
      thread.stop();
    };
    const answering = thread.run(task, async (part) => {
      if (!stopped.signal.aborted) await take?.(part as Part).catch(stop);
    });
    const abort = (): void => stop(owner.signal.reason);
    const deadline = setTimeout(
      () => stop(new TaskFault('job-timeout', `The work took more than ${jobTimeoutSeconds} s`)),
      jobTimeoutSeconds * 1000,
    );
    const reports = setInterval(() => owner.progress?.(thread.progress), PROGRESS_MS);
    const unwatch = this.memory.watch({ threadId: thread.id, task: thread.task }, (blame) => {
      stopped.abort(this.tooLarge(blame));
      void thread.end();
    });
    owner.signal.addEventListener('abort', abort);
    const answer = await answering.catch((error: unknown) => ({ error }));
    clearTimeout(deadline);
    clearInterval(reports);
    unwatch();
    owner.signal.removeEventListener('abort', abort);
    stopped.signal.throwIfAborted();
    return answer;
  }

  /** A task that was measured would need as much again, so it is not tried twice. */
  private tooLarge(blame: Blame): Error {
    const message = `The work needed more than ${Math.round(this.settings.jobMemoryBytes / MIB)} MiB of memory`;
    return blame === 'own' ? new Refusal('job-out-of-memory', message) : new TaskFault('job-out-of-memory', message);
  }

  private faultOf(error: unknown): Error {
    if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY') return this.tooLarge('own');
    return new TaskFault('job-failed', `The work ended in an unexpected error: ${errorMessage(error)}`, error);
  }

  /** Long work leaves alone the thread that short work has warmed: it would keep it, and may get it killed. */
  private hire(effort: Effort): TaskThread {
    this.idle = this.idle.filter(({ thread }) => thread.isFit);
    const spared = effort === 'heavy' ? this.idle.findLast(({ lastEffort }) => lastEffort === 'light') : undefined;
    const chosen = this.idle.findLast((each) => each !== spared);
    this.idle = this.idle.filter((each) => each !== chosen);
    const thread = chosen?.thread ?? this.newThread();
    this.busy.add(thread);
    this.replenish();
    return thread;
  }

  private release(thread: TaskThread, lastEffort: Effort): void {
    this.busy.delete(thread);
    if (thread.isFit && !this.closed) this.idle.push({ thread, since: Date.now(), lastEffort });
    else void thread.end();
    this.replenish();
  }

  /** Keeps a thread loaded and free for whoever comes next. */
  private replenish(): void {
    const most = this.settings.workerThreads + SPARE_THREADS;
    const wanted = Math.min(most, Math.max(THREADS_AT_REST, this.busy.size + 1));
    while (!this.closed && this.busy.size + this.idle.length < wanted) {
      this.idle.unshift({ thread: this.newThread(), since: Date.now() });
    }
  }

  /** Gives back the memory of threads that have not been needed for a while. */
  private trim(): void {
    while (this.idle.length > THREADS_AT_REST && Date.now() - this.idle[0].since > IDLE_MS) {
      void this.idle.shift()?.thread.end();
    }
  }

  private newThread(): TaskThread {
    return new TaskThread(this.data, this.settings.jobMemoryBytes);
  }
}
