import { ByteWriter, enforceLimit, type FileBytes, type Limits } from '../core/index.js';
import type { Packets } from '../song/index.js';

/** Where each packet of a recording lies in its file and in time. */
export class PacketTable implements Packets {
  readonly starts: number[] = [0];
  /** Offsets and lengths in turn. A packet has several spans only where it crosses an Ogg page. */
  private readonly spans: number[] = [];
  private readonly firstSpans: number[] = [0];

  constructor(
    private readonly file: FileBytes,
    private readonly limits: Limits,
  ) {}

  get count(): number {
    return this.starts.length - 1;
  }

  get frames(): number {
    return this.starts[this.count];
  }

  /** `spans` are offsets and lengths in turn. With none, the frames are silent. */
  add(frames: number, spans: readonly number[] = []): void {
    enforceLimit(this.limits, 'maxEvents', this.starts.length, spans[0]);
    for (const value of spans) this.spans.push(value);
    this.firstSpans.push(this.spans.length);
    this.starts.push(this.frames + frames);
  }

  /** Divides a stretch of the file into packets of one size, but for the last. */
  addEvenly(offset: number, length: number, size: number, framesIn: (bytes: number) => number): this {
    for (let done = 0; done < length; done += size) {
      const bytes = Math.min(size, length - done);
      this.add(framesIn(bytes), [offset + done, bytes]);
    }
    return this;
  }

  bytesOf(index: number): Uint8Array {
    return joinSpans(this.file, this.spans.slice(this.firstSpans[index], this.firstSpans[index + 1]));
  }
}

/** The bytes at offsets and lengths, which the next read of the file may overwrite. */
export function joinSpans(file: FileBytes, spans: readonly number[]): Uint8Array {
  if (spans.length === 2) return file.peek(spans[0], spans[1]);
  const joined = new ByteWriter();
  for (let at = 0; at < spans.length; at += 2) joined.bytes(file.peek(spans[at], spans[at + 1]));
  return joined.finish();
}
