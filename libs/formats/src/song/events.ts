/** What an event does, and what its `data1`, `data2` and `duration` columns then hold. */
export const EventKind = {
  /** Key, velocity, duration. Its end comes before any other event of that tick, unless it also starts there. */
  Note: 0,
  /** Index into `song.instruments`, for the part's later notes. Bank selects are already folded in. */
  Instrument: 1,
  /** MIDI controller number and value. Never bank select; RPNs stay as their controllers. */
  Control: 2,
  /** 0 to 16383, centred on 8192. */
  PitchBend: 3,
  /** Pressure. */
  ChannelPressure: 4,
  /** Key, pressure. */
  KeyPressure: 5,
  /** Moves the part's newest note, without a new attack, to the pitch in `data1`: key times `PITCH_STEPS_PER_KEY`. */
  NotePitch: 6,
  /** Index into `song.clips`, velocity, duration. The clip is cut when the duration ends. */
  Clip: 7,
  /** Index into `song.messages`. The part column means nothing. */
  Message: 8,
} as const;

export type EventKind = (typeof EventKind)[keyof typeof EventKind];

/** The resolution of `NotePitch`: a tenth of a cent. */
export const PITCH_STEPS_PER_KEY = 1000;

/** Events as columns of equal length, in tick order; events of one tick apply in table order. */
export interface EventTable {
  readonly length: number;
  readonly tick: Float64Array;
  readonly kind: Uint8Array;
  readonly part: Uint16Array;
  readonly data1: Int32Array;
  readonly data2: Uint16Array;
  readonly duration: Float64Array;
}

/** One row of an `EventTable`, for code where clarity matters more than speed. */
export interface SongEvent {
  tick: number;
  kind: EventKind;
  part: number;
  data1: number;
  data2: number;
  duration: number;
}

const COLUMNS = ['tick', 'kind', 'part', 'data1', 'data2', 'duration'] as const;

function allocate(length: number): EventTable {
  return {
    length,
    tick: new Float64Array(length),
    kind: new Uint8Array(length),
    part: new Uint16Array(length),
    data1: new Int32Array(length),
    data2: new Uint16Array(length),
    duration: new Float64Array(length),
  };
}

/** Collects events in any order. */
export class EventTableBuilder {
  private table: EventTable;
  private count = 0;
  private inOrder = true;

  constructor(capacity: number = 64) {
    this.table = allocate(Math.max(1, capacity));
  }

  get length(): number {
    return this.count;
  }

  /** Returns the row, which `setDuration` takes. */
  add(tick: number, kind: EventKind, part: number, data1: number, data2: number = 0, duration: number = 0): number {
    if (this.count === this.table.length) this.table = this.resized(this.count * 2);
    const { table } = this;
    const row = this.count++;
    if (row > 0 && tick < table.tick[row - 1]) this.inOrder = false;
    table.tick[row] = tick;
    table.kind[row] = kind;
    table.part[row] = part;
    table.data1[row] = data1;
    table.data2[row] = data2;
    table.duration[row] = duration;
    return row;
  }

  addEvent(event: SongEvent): number {
    return this.add(event.tick, event.kind, event.part, event.data1, event.data2, event.duration);
  }

  tickOf(row: number): number {
    return this.table.tick[row];
  }

  setDuration(row: number, duration: number): void {
    this.table.duration[row] = duration;
  }

  /** The events sorted by tick; those of one tick keep the order in which they were added. */
  finish(): EventTable {
    if (this.inOrder) return this.resized(this.count);
    const { tick } = this.table;
    const rows = Array.from({ length: this.count }, (_, row) => row).sort((a, b) => tick[a] - tick[b]);
    return selectRows(this.table, rows);
  }

  private resized(length: number): EventTable {
    const resized = allocate(length);
    for (const column of COLUMNS) resized[column].set(this.table[column].subarray(0, this.count));
    return resized;
  }
}

function selectRows(table: EventTable, rows: readonly number[]): EventTable {
  const selected = allocate(rows.length);
  for (const column of COLUMNS) {
    const [from, to] = [table[column], selected[column]];
    for (let index = 0; index < rows.length; index++) to[index] = from[rows[index]];
  }
  return selected;
}

/** One row of a table, as an object. */
export function eventAt(table: EventTable, row: number): SongEvent {
  return {
    tick: table.tick[row],
    kind: table.kind[row] as EventKind,
    part: table.part[row],
    data1: table.data1[row],
    data2: table.data2[row],
    duration: table.duration[row],
  };
}

/** Every row of a table, as objects. */
export function* eventsOf(table: EventTable): Generator<SongEvent> {
  for (let row = 0; row < table.length; row++) yield eventAt(table, row);
}

/** A table of these events. */
export function eventTableOf(events: Iterable<SongEvent>): EventTable {
  const builder = new EventTableBuilder();
  for (const event of events) builder.addEvent(event);
  return builder.finish();
}

/** A new table of what `change` returns for each event; `undefined` drops it. */
export function mapEvents(
  table: EventTable,
  change: (event: SongEvent, row: number) => SongEvent | undefined,
): EventTable {
  const builder = new EventTableBuilder(table.length);
  for (let row = 0; row < table.length; row++) {
    const changed = change(eventAt(table, row), row);
    if (changed) builder.addEvent(changed);
  }
  return builder.finish();
}
