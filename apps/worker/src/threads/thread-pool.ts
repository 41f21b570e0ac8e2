import { Piscina } from 'piscina';
import { Refusal } from '#catalog';
import { errorCode, errorMessage, type Lane, packagePath, type Settings } from '#platform';
import { Admission } from './admission.js';
import { MemoryWatch } from './memory-watch.js';
import type { Task, TaskAnswer, TaskMessage } from './task.js';

const PROGRESS_MS = 250;
const MIB = 2 ** 20;
const ENTRY = packagePath('dist/apps/worker/src/threads/thread-entry.js');

export type PoolSettings = Pick<Settings, 'workerThreads' | 'jobTimeoutSeconds' | 'jobMemoryBytes'>;

/** The job that a task is part of. */
export interface TaskOwner {
  lane: Lane;
  signal: AbortSignal;
  progress?: (fraction: number) => void;
}

/** A task hung, ran out of memory or crashed. That may be the machine's fault, so it is worth a few tries. */
export class TaskFault extends Error {
  override name = 'TaskFault';

  constructor(
    readonly code: 'job-timeout' | 'job-out-of-memory' | 'job-failed',
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

/** Runs CPU work on threads. A task that passes its time or memory limit has its thread killed and replaced. */
export class ThreadPool {
  private readonly threads: Piscina<TaskMessage, TaskAnswer>;
  private readonly admission: Admission;
  private readonly memory: MemoryWatch;

  /** Each thread gets `shared` as `Piscina.workerData`. */
  constructor(
    private readonly settings: PoolSettings,
    shared?: unknown,
  ) {
    const size = settings.workerThreads + 1;
    this.admission = new Admission(settings.workerThreads);
    this.memory = new MemoryWatch(settings.jobMemoryBytes);
    this.threads = new Piscina({
      filename: ENTRY,
      minThreads: size,
      maxThreads: size,
      workerData: shared,
      recordTiming: false,
      // A thread that sleeps in Atomics.wait collects no garbage, and would sit on its last rendering.
      atomics: 'disabled',
      resourceLimits: { maxOldGenerationSizeMb: Math.ceil(settings.jobMemoryBytes / MIB) },
    });
    // A thread that dies between tasks is replaced; one that dies in a task fails that task.
    this.threads.on('error', () => undefined);
  }

  /** Throws `Refusal` for what the task refuses, `TaskFault` if it fails, and the signal's reason if that aborts. */
  async run<Output>(task: Task, owner: TaskOwner): Promise<Output> {
    const leave = await this.admission.enter(owner.lane === 'interactive');
    const answer = await this.runBounded(task, owner).finally(leave);
    if ('output' in answer) return answer.output as Output;
    throw Refusal.from(answer.refusal);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.threads.destroy();
  }

  private async runBounded({ module, name, input }: Task, owner: TaskOwner): Promise<TaskAnswer> {
    owner.signal.throwIfAborted();
    const { jobTimeoutSeconds, jobMemoryBytes } = this.settings;
    const tooSlow = (): TaskFault => new TaskFault('job-timeout', `The work took more than ${jobTimeoutSeconds} s`);
    const tooLarge = (): TaskFault =>
      new TaskFault('job-out-of-memory', `The work needed more than ${Math.round(jobMemoryBytes / MIB)} MiB of memory`);
    const kill = new AbortController();
    const abort = (): void => kill.abort(owner.signal.reason);
    const progress = new Float32Array(new SharedArrayBuffer(Float32Array.BYTES_PER_ELEMENT));
    const deadline = setTimeout(() => kill.abort(tooSlow()), jobTimeoutSeconds * 1000);
    const reports = setInterval(() => owner.progress?.(progress[0]), PROGRESS_MS);
    const unwatch = this.memory.watch(() => kill.abort(tooLarge()));
    owner.signal.addEventListener('abort', abort);
    try {
      return await this.threads.run({ module: module.href, name, input, progress }, { signal: kill.signal });
    } catch (error) {
      kill.signal.throwIfAborted();
      if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY') throw tooLarge();
      throw new TaskFault('job-failed', `The work ended in an unexpected error: ${errorMessage(error)}`, error);
    } finally {
      clearTimeout(deadline);
      clearInterval(reports);
      unwatch();
      owner.signal.removeEventListener('abort', abort);
    }
  }
}
