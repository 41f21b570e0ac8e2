import { ByteWriter } from '../core/byte-writer.js';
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
  private data: number[] = [];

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
    const { status, data } = this;
    data.push(byte);
    if (status === 0 || status === Status.Exclusive || data.length < dataLengthOf(status)) return;
    const [data1, data2 = 0] = data;
    this.deliver({ kind: 'short', offset: this.start, status, data1, data2, runningStatus: !this.statusWasSent });
    this.start = -1;
  }

  private open(status: number, statusWasSent: boolean): void {
    this.start = this.position;
    this.status = status;
    this.statusWasSent = statusWasSent;
    this.data = [];
  }

  private close(terminated: boolean): void {
    const { start: offset, status, data } = this;
    if (offset < 0) return;
    this.start = -1;
    if (status === Status.Exclusive) {
      this.deliver({ kind: 'exclusive', offset, bytes: Uint8Array.from(data), terminated });
    } else {
      this.deliver({ kind: 'stray', offset, bytes: Uint8Array.from(this.statusWasSent ? [status, ...data] : data) });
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

/** Messages as a stream. A real-time byte that was inside another message comes before it. */
export function writeMidiStream(messages: Iterable<StreamMessage>): Uint8Array {
  const writer = new ByteWriter();
  for (const message of messages) {
    if (message.kind === 'short') {
      if (!message.runningStatus) writer.u8(message.status);
      writer.bytes([message.data1, message.data2].slice(0, dataLengthOf(message.status)));
    } else if (message.kind === 'exclusive') {
      writer.u8(Status.Exclusive).bytes(message.bytes);
      if (message.terminated) writer.u8(Status.EndOfExclusive);
    } else writer.bytes(message.bytes);
  }
  return writer.finish();
}
