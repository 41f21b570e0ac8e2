import { Worker } from 'node:worker_threads';
import {
  type FromThread,
  PROGRAM,
  PROGRESS,
  STOP,
  type Task,
  type TaskAnswer,
  type ThreadData,
  type ToThread,
} from './task.js';
import { threadModule } from './thread-module.js';

const ENTRY = threadModule('entry');

/** A new thread takes about this long to load, so a task is given as long to stop by itself. */
const STOP_PATIENCE_MS = 300;

/** A thread that a task has left larger than this is ended: nothing else shrinks a heap or a WebAssembly memory. */
const MOST_HELD_BYTES = 128 * 2 ** 20;

interface Run {
  signs: Float32Array;
  take: (part: unknown) => Promise<void>;
  /** Settles once every part so far has been taken. */
  taking: Promise<void>;
  resolve: (answer: TaskAnswer) => void;
  reject: (error: unknown) => void;
}

/** One thread, which runs one task at a time. */
export class TaskThread {
  readonly id: number;
  /** Counts its tasks from 1. */
  task = 0;
  /** False once it has ended, or should. */
  isFit = true;
  private readonly worker: Worker;
  private current?: Run;

  constructor(workerData: ThreadData, heapBytes: number) {
    this.worker = new Worker(ENTRY, {
      workerData,
      resourceLimits: { maxOldGenerationSizeMb: Math.ceil(heapBytes / 2 ** 20) },
    });
    this.id = this.worker.threadId;
    this.worker.on('message', (message: FromThread) => this.receive(message));
    this.worker.on('error', (error) => this.die(error));
    this.worker.on('exit', (status) => this.die(new Error(`Its thread ended with status ${status}`)));
  }

  get progress(): number {
    return this.current?.signs[PROGRESS] ?? 0;
  }

  /** Settles after the last part has been taken. Rejects if the thread ends first. `take` must not reject. */
  async run({ module, name, input }: Task, take: Run['take']): Promise<TaskAnswer> {
    const signs = new Float32Array(new SharedArrayBuffer(3 * Float32Array.BYTES_PER_ELEMENT));
    try {
      return await new Promise((resolve, reject) => {
        this.current = { signs, take, taking: Promise.resolve(), resolve, reject };
        this.post({ module: module.href, name, input, signs });
        this.task++;
      });
    } finally {
      await this.current?.taking;
      this.current = undefined;
    }
  }

  /** Asks the task to stop, and ends the thread if it does not. */
  stop(): void {
    const run = this.current;
    if (!run) return;
    run.signs[STOP] = 1;
    this.killProgram();
    setTimeout(() => this.current === run && void this.end(), STOP_PATIENCE_MS).unref();
  }

  async end(): Promise<void> {
    this.isFit = false;
    this.killProgram();
    await this.worker.terminate();
  }

  /** A program that a task started would outlive its thread. */
  private killProgram(): void {
    const signs = this.current?.signs;
    const id = signs?.[PROGRAM];
    if (!id) return;
    signs[PROGRAM] = 0;
    try {
      process.kill(id, 'SIGKILL');
    } catch {
      // It has just ended by itself.
    }
  }

  private post(message: ToThread): void {
    this.worker.postMessage(message);
  }

  private receive(message: FromThread): void {
    const run = this.current;
    if (!run) return;
    if ('part' in message) {
      run.taking = run.taking.then(() => run.take(message.part)).then(() => this.post('taken'));
      return;
    }
    if (message.heldBytes > MOST_HELD_BYTES) this.isFit = false;
    run.resolve(message.answer);
  }

  private die(error: unknown): void {
    this.isFit = false;
    this.killProgram();
    this.current?.reject(error);
  }
}
