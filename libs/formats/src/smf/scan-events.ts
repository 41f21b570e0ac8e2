import { vlqLength } from '../core/byte-writer.js';
import { enforceLimit } from '../core/limits.js';
import { dataLengthOf, Status } from '../midi/messages.js';
import type { SmfContext } from './codes.js';
import { isPacket, META, Spelling } from './document.js';
import { endOfLaterMusic } from './early-end.js';
import { addPayload, allocateEvents, copyEvents, setTick, type SmfEvents } from './event-table.js';
import { MetaType } from './meta.js';

/** A quantity should have four bytes at most, but players take five. */
const LONGEST_QUANTITY = 5;
/** A two-byte delta time and a three-byte message. */
const LONGEST_COMMON_EVENT = 5;
const SHORTEST_EVENT = 2;
const SHORTEST_EVENT_WITH_DATA = 4;
/** Below this, the engine counts ticks in integer registers. */
const SMALL_TICKS = 2 ** 29;
const UNREADABLE = -1;

/** Files up to this size are scanned into one table that is used again, which stays in the processor's cache. */
const SCRATCH_FILE_BYTES = 2 ** 18;
let scratch: SmfEvents | undefined;

function allocateFor(fileBytes: number, rows: number): SmfEvents {
  return allocateEvents(rows, Math.min(rows, Math.ceil(fileBytes / SHORTEST_EVENT_WITH_DATA)), fileBytes);
}

function emptyScratch(): SmfEvents {
  scratch ??= allocateFor(SCRATCH_FILE_BYTES, SCRATCH_FILE_BYTES / SHORTEST_EVENT);
  return { ...scratch };
}

/** Why the scan of a chunk stopped. After `broken`, `position` is at the event that could not be read. */
export type ScanOutcome = 'endOfTrack' | 'exhausted' | 'broken';

/** Reads the events of a file's chunks into one table. */
export class EventScanner {
  /** Valid only until the next scanner is made: `finish` gives a table to keep. */
  readonly events: SmfEvents;
  position = 0;
  private readonly capacity: number;
  private limit = 0;
  private tick = 0;
  private runningStatus = 0;
  /** A meta event or an exclusive has come since the last channel message. */
  private cancelled = false;
  /** The size of the last quantity if it was padded, otherwise 0. */
  private paddedSize = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly context: SmfContext,
  ) {
    this.capacity = Math.min(Math.ceil(bytes.length / SHORTEST_EVENT), context.limits.maxEvents);
    this.events = bytes.length > SCRATCH_FILE_BYTES ? allocateFor(bytes.length, this.capacity) : emptyScratch();
  }

  finish(): SmfEvents {
    return this.events.status === scratch?.status ? copyEvents(this.events) : this.events;
  }

  scan(start: number, limit: number): ScanOutcome {
    this.position = start;
    this.limit = limit;
    this.tick = this.runningStatus = 0;
    this.cancelled = false;
    let musicEnd: number | undefined;
    for (;;) {
      if (!this.cancelled) this.scanCommonEvents();
      if (this.position >= limit) return 'exhausted';
      const eventStart = this.position;
      if (!this.scanAnyEvent()) {
        this.position = eventStart;
        return 'broken';
      }
      const row = this.events.length - 1;
      if (this.events.status[row] !== META || this.events.data1[row] !== MetaType.EndOfTrack) continue;
      if (this.position < limit) musicEnd ??= endOfLaterMusic(this.bytes, this.position, limit, this.runningStatus);
      if (this.position >= (musicEnd ?? 0)) return 'endOfTrack';
      this.dropEarlyEnd(row, eventStart);
    }
  }

  /** Closes a track whose own End of Track is lost. */
  appendEndOfTrack(): void {
    this.append(this.position, META, MetaType.EndOfTrack, 0, 0);
  }

  private dropEarlyEnd(row: number, at: number): void {
    const { events, context } = this;
    if (events.payloadCount > 0 && events.payloadRow[events.payloadCount - 1] === row) events.payloadCount--;
    events.length = row;
    const message = 'Notes follow an End of Track. They are read, although many players stop there';
    context.diagnostics.repair('warning', 'smf-early-end-of-track', context.baseOffset + at, message);
  }

  /** The fast path: well-formed channel messages with a short delta time. It stops before any other event. */
  private scanCommonEvents(): void {
    if (this.tick >= SMALL_TICKS) return;
    const { bytes, events, capacity } = this;
    const { tick: ticks, status: statuses, data1, data2, spelling, offset } = events;
    const { baseOffset } = this.context;
    const lastStart = this.limit - LONGEST_COMMON_EVENT;
    let { position, runningStatus } = this;
    let tick = this.tick | 0;
    let row = events.length;
    while (position <= lastStart && row < capacity && tick < SMALL_TICKS) {
      let at = position;
      let delta = bytes[at++];
      if (delta >= 0x80) {
        const low = bytes[at++];
        if (delta === 0x80 || low >= 0x80) break;
        delta = ((delta & 0x7f) << 7) | low;
      }
      // Whether a status byte comes, and a second data byte, cannot be predicted, so neither is a branch.
      const statusBytes = bytes[at] >> 7;
      const status = runningStatus ^ ((runningStatus ^ bytes[at]) & -statusBytes);
      at += statusBytes;
      const secondBytes = (((status & 0xe0) ^ Status.Program) + 0xff) >> 8;
      const first = bytes[at];
      const second = bytes[at + 1] & -secondBytes;
      if (status === 0 || status >= Status.Exclusive || (first | second) >= 0x80) break;
      ticks[row] = tick += delta;
      statuses[row] = runningStatus = status;
      data1[row] = first;
      data2[row] = second;
      spelling[row] = (statusBytes ^ 1) * Spelling.RunningStatus;
      offset[row++] = baseOffset + position;
      position = at + 1 + secondBytes;
    }
    events.length = row;
    this.position = position;
    this.tick = tick;
    this.runningStatus = runningStatus;
  }

  private scanAnyEvent(): boolean {
    const start = this.position;
    const delta = this.quantity();
    if (delta === UNREADABLE || !this.findStatus()) return false;
    const isRunning = this.bytes[this.position] < 0x80;
    const status = isRunning ? this.runningStatus : this.bytes[this.position++];
    const spelling = (this.paddedSize << Spelling.DeltaSizeShift) | (isRunning ? Spelling.RunningStatus : 0);
    return status === META || isPacket(status)
      ? this.scanPayload(start, delta, status, spelling)
      : this.scanMessage(start, delta, status, spelling);
  }

  /** Skips data bytes that have no status, as a MIDI receiver does. False if the chunk ends first. */
  private findStatus(): boolean {
    const start = this.position;
    while (this.runningStatus === 0 && this.position < this.limit && this.bytes[this.position] < 0x80) this.position++;
    if (this.position >= this.limit) return false;
    if (this.position > start) {
      const message = `${this.position - start} data bytes have no status byte before them`;
      this.context.diagnostics.repair('error', 'smf-damaged-track', this.context.baseOffset + start, message);
    }
    return true;
  }

  private scanMessage(start: number, delta: number, status: number, spelling: number): boolean {
    const length = dataLengthOf(status);
    if (this.position + length > this.limit) return false;
    const first = length > 0 ? this.bytes[this.position++] : 0;
    const second = length > 1 ? this.bytes[this.position++] : 0;
    if ((first | second) >= 0x80) this.warn('smf-data-byte', start, 'A message has a data byte above 127');
    if (status >= Status.Exclusive) {
      this.warn('smf-system-message', start, `System message ${status.toString(16).toUpperCase()} is not escaped`);
    } else {
      if (this.cancelled && spelling & Spelling.RunningStatus) {
        this.warn('smf-running-status', start, 'Running status is used after a meta event or an exclusive');
      }
      this.runningStatus = status;
      this.cancelled = false;
    }
    this.tick += delta;
    this.append(start, status, first, second, spelling);
    return true;
  }

  private scanPayload(start: number, delta: number, status: number, spelling: number): boolean {
    const metaType = status === META ? this.bytes[this.position++] : 0;
    const length = this.quantity();
    if (length === UNREADABLE || this.position + length > this.limit) return false;
    addPayload(this.events, this.events.length, this.bytes, this.position, length);
    this.position += length;
    this.tick += delta;
    this.cancelled = true;
    this.append(start, status, metaType, 0, spelling | (this.paddedSize << Spelling.LengthSizeShift));
    return true;
  }

  private quantity(): number {
    let value = 0;
    for (let size = 1; size <= LONGEST_QUANTITY && this.position < this.limit; size++) {
      const byte = this.bytes[this.position++];
      value = value * 128 + (byte & 0x7f);
      if (byte >= 0x80) continue;
      this.paddedSize = size > 1 && size > vlqLength(value) ? size : 0;
      return value;
    }
    return UNREADABLE;
  }

  private append(start: number, status: number, first: number, second: number, spelling: number): void {
    const { events, context } = this;
    const row = events.length++;
    if (row === this.capacity) enforceLimit(context.limits, 'maxEvents', row + 1, context.baseOffset + start);
    setTick(events, row, this.tick);
    events.status[row] = status;
    events.data1[row] = first;
    events.data2[row] = second;
    events.spelling[row] = spelling;
    events.offset[row] = context.baseOffset + start;
  }

  private warn(code: 'smf-data-byte' | 'smf-system-message' | 'smf-running-status', at: number, message: string): void {
    this.context.diagnostics.report('warning', code, this.context.baseOffset + at, message);
  }
}
