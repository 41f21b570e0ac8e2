/**
 * Every event of a file, track after track, as columns. A row is a channel message, an exclusive packet (status F0 or
 * F7), a meta event (status FF, with its type in `data1`) or a system message that has strayed into a track.
 * Rows are kept small because fresh memory is most of what parsing costs.
 */
export interface SmfEvents {
  length: number;
  /** From the start of its track. */
  tick: Uint32Array | Float64Array;
  readonly status: Uint8Array;
  readonly data1: Uint8Array;
  readonly data2: Uint8Array;
  /** How the event was spelled: see `Spelling`. 0 is with its status byte and the shortest quantities. */
  readonly spelling: Uint8Array;
  /** Where its delta time stands in the file. */
  readonly offset: Uint32Array;
  /** How many rows have data: meta events and exclusive packets. `payloadOf` gives it. */
  payloadCount: number;
  /** Those rows, in order. */
  readonly payloadRow: Uint32Array;
  /** Where the data of each starts in `payloads`, and then where that of the last ends. */
  readonly payloadStart: Uint32Array;
  readonly payloads: Uint8Array;
}

/** The last tick that a new table can hold. `setTick` widens it for the few tracks that are longer. */
const LAST_NARROW_TICK = 2 ** 32 - 1;

const COLUMNS = ['offset', 'status', 'data1', 'data2', 'spelling'] as const;

/** An empty table. The columns share one buffer, which is much quicker to allocate. */
export function allocateEvents(rows: number, payloadRows: number, payloadBytes: number): SmfEvents {
  const bytesAt = 8 * (rows + payloadRows) + 4;
  const buffer = new ArrayBuffer(bytesAt + 4 * rows + payloadBytes);
  return {
    length: 0,
    tick: new Uint32Array(buffer, 0, rows),
    offset: new Uint32Array(buffer, 4 * rows, rows),
    payloadCount: 0,
    payloadRow: new Uint32Array(buffer, 8 * rows, payloadRows),
    payloadStart: new Uint32Array(buffer, 8 * rows + 4 * payloadRows, payloadRows + 1),
    status: new Uint8Array(buffer, bytesAt, rows),
    data1: new Uint8Array(buffer, bytesAt + rows, rows),
    data2: new Uint8Array(buffer, bytesAt + 2 * rows, rows),
    spelling: new Uint8Array(buffer, bytesAt + 3 * rows, rows),
    payloads: new Uint8Array(buffer, bytesAt + 4 * rows, payloadBytes),
  };
}

export function setTick(events: SmfEvents, row: number, tick: number): void {
  if (tick > LAST_NARROW_TICK && events.tick instanceof Uint32Array) events.tick = new Float64Array(events.tick);
  events.tick[row] = tick;
}

export function payloadBytesOf(events: SmfEvents): number {
  return events.payloadStart[events.payloadCount];
}

/** Gives `length` bytes of `source` as data to a row, which must come after all that have some. */
export function addPayload(events: SmfEvents, row: number, source: Uint8Array, from: number, length: number): void {
  if (length === 0) return;
  const { payloads } = events;
  const start = payloadBytesOf(events);
  for (let index = 0; index < length; index++) payloads[start + index] = source[from + index];
  events.payloadRow[events.payloadCount++] = row;
  events.payloadStart[events.payloadCount] = start + length;
}

/** The data of a meta event or an exclusive packet. */
export function payloadOf({ payloadCount, payloadRow, payloadStart, payloads }: SmfEvents, row: number): Uint8Array {
  let low = 0;
  for (let high = payloadCount; low < high;) {
    const middle = (low + high) >>> 1;
    if (payloadRow[middle] < row) low = middle + 1;
    else high = middle;
  }
  const hasData = low < payloadCount && payloadRow[low] === row;
  return payloads.subarray(payloadStart[low], payloadStart[hasData ? low + 1 : low]);
}

/** The rows of a table, in one of just their size. */
export function copyEvents(events: SmfEvents): SmfEvents {
  const { length, payloadCount, tick } = events;
  const copy = allocateEvents(length, payloadCount, payloadBytesOf(events));
  if (tick instanceof Float64Array) copy.tick = new Float64Array(length);
  copy.tick.set(tick.subarray(0, length));
  for (const column of COLUMNS) copy[column].set(events[column].subarray(0, length));
  copy.payloadRow.set(events.payloadRow.subarray(0, payloadCount));
  copy.payloadStart.set(events.payloadStart.subarray(0, payloadCount + 1));
  copy.payloads.set(events.payloads.subarray(0, copy.payloads.length));
  copy.length = length;
  copy.payloadCount = payloadCount;
  return copy;
}
