import { ByteWriter } from '../core/byte-writer.js';
import { enforceLimit, type Limits } from '../core/limits.js';
import { dataLengthOf, Status } from './messages.js';

/** One message of a byte stream. `offset` counts the bytes that came before its first. */
export type StreamMessage =
  | { kind: 'short'; offset: number; status: number; data1: number; data2: number; runningStatus: boolean }
  /** The bytes between F0 and F7. Any other status byte also ends an exclusive, leaving it not `terminated`. */
  | { kind: 'exclusive'; offset: number; bytes: Uint8Array; terminated: boolean }
  /** What a receiver ignores: data bytes without a status, or a message that a status byte cut short. */
  | { kind: 'stray'; offset: number; bytes: Uint8Array };

/**
 * Splits a MIDI 1.0 byte stream, which may come in pieces of any size, into messages. A real-time byte is delivered at
 * once, and the message that it interrupts goes on.
 */
export class MidiStreamParser {
  private position = 0;
  private runningStatus = 0;
  /** The message being collected: where it started (-1 for none), its status (0 for stray bytes), its data so far. */
  private start = -1;
  private status = 0;
  private statusWasSent = false;
  private data: Uint8Array = new Uint8Array(16);
  private length = 0;

  constructor(private readonly deliver: (message: StreamMessage) => void) {}

  push(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (byte >= Status.FirstRealTime) this.deliverBare(byte);
      else if (byte >= Status.NoteOff) this.takeStatus(byte);
      else this.takeData(byte);
      this.position++;
    }
  }

  /** Delivers whatever is unfinished. Call it at the end of the stream. */
  flush(): void {
    this.close(false);
  }

  private deliverBare(status: number): void {
    this.deliver({ kind: 'short', offset: this.position, status, data1: 0, data2: 0, runningStatus: false });
  }

  private takeStatus(status: number): void {
    const endsExclusive = status === Status.EndOfExclusive && this.start >= 0 && this.status === Status.Exclusive;
    this.close(endsExclusive);
    this.runningStatus = status < Status.Exclusive ? status : 0;
    if (endsExclusive) return;
    if (status === Status.Exclusive || dataLengthOf(status) > 0) this.open(status, true);
    else this.deliverBare(status);
  }

  private takeData(byte: number): void {
    if (this.start < 0) this.open(this.runningStatus, false);
    if (this.length === this.data.length) this.data = new ByteWriter().bytes(this.data).bytes(this.data).finish();
    const { status, data } = this;
    data[this.length++] = byte;
    if (status === 0 || status === Status.Exclusive || this.length < dataLengthOf(status)) return;
    const [data1, data2] = [data[0], this.length > 1 ? data[1] : 0];
    this.deliver({ kind: 'short', offset: this.start, status, data1, data2, runningStatus: !this.statusWasSent });
    this.start = -1;
  }

  private open(status: number, statusWasSent: boolean): void {
    this.start = this.position;
    this.status = status;
    this.statusWasSent = statusWasSent;
    this.length = 0;
  }

  private close(terminated: boolean): void {
    const { start: offset, status } = this;
    if (offset < 0) return;
    const data = this.data.slice(0, this.length);
    this.start = -1;
    if (status === Status.Exclusive) {
      this.deliver({ kind: 'exclusive', offset, bytes: data, terminated });
    } else {
      this.deliver({ kind: 'stray', offset, bytes: this.statusWasSent ? Uint8Array.of(status, ...data) : data });
    }
  }
}

/** The messages of a whole stream, in the order in which they are completed. */
export function parseMidiStream(bytes: Uint8Array): StreamMessage[] {
  const messages: StreamMessage[] = [];
  const parser = new MidiStreamParser((message) => messages.push(message));
  parser.push(bytes);
  parser.flush();
  return messages;
}

/** Refuses streams with more messages than the limit, before any is kept. */
export function enforceStreamLimit(streams: readonly Uint8Array[], limits: Limits): void {
  if (streams.reduce((sum, bytes) => sum + bytes.length, 0) <= limits.maxEvents) return;
  let count = 0;
  for (const bytes of streams) {
    const parser = new MidiStreamParser(() => enforceLimit(limits, 'maxEvents', ++count));
    parser.push(bytes);
    parser.flush();
  }
}

function bytesOf(message: StreamMessage): Iterable<number> {
  if (message.kind === 'stray') return message.bytes;
  if (message.kind === 'short') {
    const bytes = [message.status, message.data1, message.data2];
    return bytes.slice(Number(message.runningStatus), 1 + dataLengthOf(message.status));
  }
  const writer = new ByteWriter(message.bytes.length + 2).u8(Status.Exclusive).bytes(message.bytes);
  return (message.terminated ? writer.u8(Status.EndOfExclusive) : writer).finish();
}

/** Messages as a stream. A real-time byte goes back inside the next message if its offset lies there. */
export function writeMidiStream(messages: Iterable<StreamMessage>): Uint8Array {
  const writer = new ByteWriter();
  const realTime: { offset: number; status: number }[] = [];
  let sent = 0;
  for (const message of messages) {
    if (message.kind === 'short' && message.status >= Status.FirstRealTime) {
      realTime.push(message);
      continue;
    }
    let at = message.offset;
    for (const byte of bytesOf(message)) {
      for (; sent < realTime.length && realTime[sent].offset <= at; sent++) {
        if (realTime[sent].offset === at) at++;
        writer.u8(realTime[sent].status);
      }
      writer.u8(byte);
      at++;
    }
  }
  return writer.bytes(realTime.slice(sent).map(({ status }) => status)).finish();
}
