import type { Failure } from '#catalog';

/** A call to make on another thread. Its input and output must be fit for structured cloning. */
export interface Task {
  module: URL;
  /** An export of that module: `(input, context: TaskContext) => output`. */
  name: string;
  input: unknown;
}

/** Both throw once the task is to stop, which saves its thread from being killed. */
export interface TaskContext {
  /** Says how far the task is, from 0 to 1. */
  progress: (fraction: number) => void;
  /** Hands over part of the output ahead of the rest. It waits while the parts before have not been taken. */
  emit: (part: unknown) => Promise<void>;
}

export interface ThreadData {
  /** For the tasks. */
  shared: unknown;
  /** A module to load, and whose `warmUp` to call, before the first task. */
  preload?: string;
}

/** Places in the numbers that a task shares with its pool, since a busy thread neither sends nor takes messages. */
export const PROGRESS = 0;
export const STOP = 1;
/** The id of the program that the task is running, if any. */
export const PROGRAM = 2;

export interface TaskMessage extends Omit<Task, 'module'> {
  module: string;
  signs: Float32Array;
}

export type TaskAnswer = { output: unknown } | { refusal: Failure } | { error: unknown };

export type ToThread = TaskMessage | 'taken';

/** `heldBytes` is what the thread has gained since it was new. */
export type FromThread = { part: unknown } | { answer: TaskAnswer; heldBytes: number };

/** The global function by which a thread says how much memory its task holds. */
export const GAUGE = 'carillonTaskMemory';

export interface MemoryReading {
  threadId: number;
  /** Counts the thread's tasks from 1. */
  task: number;
  bytes: number;
}
