import { FormatError, type FormatErrorCode } from './errors.js';

/** Bounds on what one file may cost. Readers check them before they allocate. */
export interface Limits {
  maxFileBytes: number;
  maxUnpackedBytes: number;
  maxEvents: number;
  maxNesting: number;
  /** These two hold for a recording, in place of `maxFileBytes`. */
  maxRecordingBytes?: number;
  maxRecordingSeconds?: number;
}

/** The limits that hold unless `ReadOptions.limits` gives others. */
export const DEFAULT_LIMITS: Readonly<Required<Limits>> = {
  maxFileBytes: 16 * 2 ** 20,
  maxUnpackedBytes: 64 * 2 ** 20,
  maxEvents: 4_000_000,
  maxNesting: 64,
  maxRecordingBytes: 256 * 2 ** 20,
  maxRecordingSeconds: 15 * 60,
};

const REFUSALS: Record<keyof Limits, { code: FormatErrorCode; what: string }> = {
  maxFileBytes: { code: 'limit-file-size', what: 'bytes in a file' },
  maxUnpackedBytes: { code: 'limit-unpacked-size', what: 'bytes unpacked from a file' },
  maxEvents: { code: 'limit-events', what: 'events' },
  maxNesting: { code: 'limit-nesting', what: 'levels of nesting' },
  maxRecordingBytes: { code: 'limit-recording-size', what: 'bytes in a recording' },
  maxRecordingSeconds: { code: 'limit-recording-length', what: 'seconds in a recording' },
};

/** Throws the refusal that names `limit` when `amount` is past it. */
export function enforceLimit(limits: Limits, limit: keyof Limits, amount: number, offset?: number): void {
  const most = limits[limit] ?? DEFAULT_LIMITS[limit];
  if (amount <= most) return;
  const { code, what } = REFUSALS[limit];
  throw new FormatError(code, `The limit is ${most} ${what}; this file needs at least ${amount}`, offset);
}

/** Counts everything unpacked from one file, so that many small bombs are refused like one large one. */
export class UnpackBudget {
  private spent = 0;

  constructor(private readonly limits: Limits) {}

  get remaining(): number {
    return this.limits.maxUnpackedBytes - this.spent;
  }

  /** Call before allocating `bytes`. */
  spend(bytes: number, offset?: number): void {
    this.spent += bytes;
    enforceLimit(this.limits, 'maxUnpackedBytes', this.spent, offset);
  }
}

/** About what an event takes in memory, once it is an object. */
const BYTES_PER_EVENT = 200;

/** Counts the events that a reader makes, so that a few bytes of nested loops cannot ask for millions. */
export class EventBudget {
  private count = 0;

  constructor(private readonly bounds: { limits: Limits; unpacked: UnpackBudget }) {}

  /** Call before making `events`. */
  spend(events: number, offset?: number): void {
    this.count += events;
    enforceLimit(this.bounds.limits, 'maxEvents', this.count, offset);
    this.bounds.unpacked.spend(events * BYTES_PER_EVENT, offset);
  }
}
