// What each thread of the pool runs. It loads neither Nest nor the database client.
import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, threadId, workerData } from 'node:worker_threads';
import { CarillonError } from '#formats';
import {
  type FromThread,
  GAUGE,
  type MemoryReading,
  PROGRAM,
  PROGRESS,
  STOP,
  type TaskAnswer,
  type TaskContext,
  type TaskMessage,
  type ThreadData,
  type ToThread,
} from './task.js';

type TaskFunction = (input: unknown, context: TaskContext) => unknown;

interface RefusalLike extends Error {
  code: string;
  offset?: number;
}

const MOST_PARTS_UNTAKEN = 4;

const port = parentPort!;
const parts = { untaken: 0, onTaken: (): void => undefined };
const current = { task: 0, bytesAtStart: 0, signs: new Float32Array() };

function isRefusal(error: unknown): error is RefusalLike {
  return error instanceof CarillonError || (error as { refusal?: unknown } | null)?.refusal === true;
}

/** Both figures are this thread's alone, and `external` has its typed arrays and WebAssembly memories. */
function ownBytes(heap: 'heapUsed' | 'heapTotal' = 'heapUsed'): number {
  const usage = process.memoryUsage();
  return usage[heap] + usage.external;
}

/** Garbage is not held against a task. Buffers that one collection finds are counted as free only after the next. */
function gauge(limitBytes: number): MemoryReading {
  if (ownBytes() - current.bytesAtStart > limitBytes) {
    setFlagsFromString('--expose-gc');
    runInNewContext('gc(); gc()');
  }
  return { threadId, task: current.task, bytes: ownBytes() - current.bytesAtStart };
}

/** Hands over the `bytes` of `content` instead of copying them. */
function post(message: FromThread, content: unknown): void {
  const bytes = (content as { bytes?: unknown } | null | undefined)?.bytes;
  const ownsBuffer =
    bytes instanceof Uint8Array && bytes.buffer instanceof ArrayBuffer && bytes.length === bytes.buffer.byteLength;
  port.postMessage(message, ownsBuffer ? [bytes.buffer] : []);
}

function contextOf(signs: Float32Array): TaskContext {
  const heed = (): void => {
    if (signs[STOP]) throw new Error('The task was stopped');
  };
  return {
    progress(fraction) {
      heed();
      signs[PROGRESS] = fraction;
    },
    async emit(part) {
      heed();
      post({ part }, part);
      parts.untaken++;
      while (parts.untaken >= MOST_PARTS_UNTAKEN) await new Promise<void>((resolve) => (parts.onTaken = resolve));
    },
  };
}

async function answerTo({ module, name, input, signs }: TaskMessage): Promise<TaskAnswer> {
  try {
    const task = ((await import(module)) as Record<string, TaskFunction>)[name];
    return { output: await task(input, contextOf(signs)) };
  } catch (error) {
    if (!isRefusal(error)) return { error };
    const { code, message, offset } = error;
    return { refusal: { code, message, offset } };
  }
}

const { preload } = workerData as ThreadData;
if (preload) await ((await import(preload)) as { warmUp: () => unknown }).warmUp();
const bytesWhenNew = ownBytes('heapTotal');
Object.assign(globalThis, { [GAUGE]: gauge });

subscribe('child_process', (message) => {
  const [child, { signs }] = [(message as { process: ChildProcess }).process, current];
  child.once('spawn', () => (signs[PROGRAM] = child.pid ?? 0));
  child.once('exit', () => signs[PROGRAM] === child.pid && (signs[PROGRAM] = 0));
});

port.on('message', (message: ToThread) => {
  if (message === 'taken') {
    parts.untaken--;
    return parts.onTaken();
  }
  Object.assign(current, { task: current.task + 1, bytesAtStart: ownBytes(), signs: message.signs });
  void answerTo(message).then((answer) =>
    post({ answer, heldBytes: ownBytes('heapTotal') - bytesWhenNew }, 'output' in answer && answer.output),
  );
});
