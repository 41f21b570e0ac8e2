import type { Failure } from '#catalog';

/** A call to make on another thread. Its input and output must be fit for structured cloning. */
export interface Task {
  module: URL;
  /** An export of that module: `(input, context: TaskContext) => output`. */
  name: string;
  input: unknown;
}

export interface TaskContext {
  /** Says how far the task is, from 0 to 1. */
  progress: (fraction: number) => void;
}

export interface TaskMessage extends Omit<Task, 'module'> {
  module: string;
  /** One number, shared because a busy thread sends no messages. */
  progress: Float32Array;
}

export type TaskAnswer = { output: unknown } | { refusal: Failure };
