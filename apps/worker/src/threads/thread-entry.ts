// What each thread of the pool runs. It loads neither Nest nor the database client.
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { CarillonError } from '#formats';
import type { TaskAnswer, TaskContext, TaskMessage } from './task.js';

type TaskFunction = (input: unknown, context: TaskContext) => unknown;

interface RefusalLike extends Error {
  code: string;
  offset?: number;
}

function isRefusal(error: unknown): error is RefusalLike {
  return error instanceof CarillonError || (error as { refusal?: unknown } | null)?.refusal === true;
}

/** Hands over the output's `bytes` instead of copying them: a rendering can be hundreds of megabytes. */
function handOver(output: unknown): unknown {
  const answer: TaskAnswer = { output };
  const bytes = (output as { bytes?: unknown } | null | undefined)?.bytes;
  const ownsBuffer =
    bytes instanceof Uint8Array && bytes.buffer instanceof ArrayBuffer && bytes.length === bytes.buffer.byteLength;
  return ownsBuffer ? move({ [transferableSymbol]: [bytes.buffer], [valueSymbol]: answer }) : answer;
}

export default async function runTask({ module, name, input, progress }: TaskMessage): Promise<unknown> {
  const task = ((await import(module)) as Record<string, TaskFunction>)[name];
  try {
    return handOver(await task(input, { progress: (fraction) => void (progress[0] = fraction) }));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const { code, message, offset } = error;
    return { refusal: { code, message, offset } } satisfies TaskAnswer;
  }
}
