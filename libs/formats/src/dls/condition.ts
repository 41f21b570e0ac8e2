import { FormatError } from '../core/index.js';
import type { RiffChunk } from '../riff/chunks.js';
import { readerOn, readGuid } from './chunks.js';

/** Opcodes 1 to 14. `x` is the value popped first. */
const BINARY_OPERATIONS = {
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
  add: (x, y) => x + y,
  subtract: (x, y) => x - y,
  multiply: (x, y) => Math.imul(x, y),
  divide: (x, y) => (y === 0 ? 0 : x / y),
  logicalAnd: (x, y) => x !== 0 && y !== 0,
  logicalOr: (x, y) => x !== 0 || y !== 0,
  less: (x, y) => x < y,
  lessOrEqual: (x, y) => x <= y,
  greater: (x, y) => x > y,
  greaterOrEqual: (x, y) => x >= y,
  equal: (x, y) => x === y,
} as const satisfies Record<string, (x: number, y: number) => number | boolean>;

type BinaryOperation = keyof typeof BINARY_OPERATIONS;

const OPERATIONS = [
  undefined,
  ...(Object.keys(BINARY_OPERATIONS) as BinaryOperation[]),
  ...(['not', 'constant', 'query', 'querySupported'] as const),
];

/** What Carillon answers as a device: a Level 2 synthesizer with General MIDI built in. */
const QUERIES: Readonly<Partial<Record<string, { name: string; answer: number }>>> = {
  '178f2f24-c364-11d1-a760-0000f875ac12': { name: 'gmInHardware', answer: 1 },
  '178f2f25-c364-11d1-a760-0000f875ac12': { name: 'gsInHardware', answer: 0 },
  '178f2f26-c364-11d1-a760-0000f875ac12': { name: 'xgInHardware', answer: 0 },
  '178f2f27-c364-11d1-a760-0000f875ac12': { name: 'supportsLevel1', answer: 1 },
  '178f2f28-c364-11d1-a760-0000f875ac12': { name: 'sampleMemory', answer: 2 ** 26 },
  'f14599e5-4689-11d2-afa6-00aa0024d8b6': { name: 'supportsLevel2', answer: 1 },
  'b03e1181-8095-11d2-a1ef-00600833dbd8': { name: 'manufacturerId', answer: 0 },
  'b03e1182-8095-11d2-a1ef-00600833dbd8': { name: 'productId', answer: 0 },
  '2a91f713-a4bf-11d2-bbdf-00600833dbd8': { name: 'playbackRate', answer: 44100 },
};

/** Far more than a condition on a device needs. */
const MAX_STEPS = 1024;

export type ConditionStep =
  | { operation: BinaryOperation | 'not' }
  | { operation: 'constant'; value: number }
  | { operation: 'query' | 'querySupported'; guid: string; query?: string };

/** The stack program in a `cdl ` chunk. */
export function readCondition(chunk: RiffChunk): ConditionStep[] {
  const reader = readerOn(chunk);
  const steps: ConditionStep[] = [];
  while (reader.remaining > 0) {
    const operation = OPERATIONS.at(reader.u16le());
    if (!operation || steps.length === MAX_STEPS) {
      throw new FormatError('malformed', 'The condition has an unknown opcode, or too many', chunk.offset);
    }
    if (operation === 'constant') {
      steps.push({ operation, value: reader.u32le() });
    } else if (operation === 'query' || operation === 'querySupported') {
      const guid = readGuid(reader);
      steps.push({ operation, guid, query: QUERIES[guid]?.name });
    } else {
      steps.push({ operation });
    }
  }
  return steps;
}

function resultOf(step: ConditionStep, pop: () => number): number | boolean {
  switch (step.operation) {
    case 'constant':
      return step.value;
    case 'query':
      return QUERIES[step.guid]?.answer ?? 0;
    case 'querySupported':
      return step.query !== undefined;
    case 'not':
      return pop() === 0;
    default:
      return BINARY_OPERATIONS[step.operation](pop(), pop());
  }
}

/** Whether the list that holds this `cdl ` chunk is to be used. */
export function conditionHolds(chunk: RiffChunk): boolean {
  const stack: number[] = [];
  const pop = (): number => {
    const value = stack.pop();
    if (value === undefined) throw new FormatError('malformed', 'The condition lacks an operand', chunk.offset);
    return value;
  };
  for (const step of readCondition(chunk)) stack.push(Number(resultOf(step, pop)) >>> 0);
  return pop() !== 0;
}
