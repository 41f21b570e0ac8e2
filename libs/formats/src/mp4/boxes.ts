import { ByteReader, type FileBytes, FormatError, type TreeNode } from '../core/index.js';

const MOST_BOXES = 100_000;

/** A box of ISO 14496-12. */
export class Box {
  constructor(
    readonly file: FileBytes,
    readonly type: string = '',
    readonly offset: number = 0,
    /** Where its content starts, and where it says that it ends. */
    readonly start: number = 0,
    readonly end: number = file.length,
  ) {}

  /** `skip` is what comes before the boxes in its content. */
  children(skip: number = 0): Box[] {
    const boxes: Box[] = [];
    const end = Math.min(this.end, this.file.length);
    for (let at = this.start + skip; at + 8 <= end && boxes.length < MOST_BOXES;) {
      const header = new ByteReader(this.file.peek(at, 16), at);
      const [stated, type] = [header.u32be(), header.tag()];
      const size = stated === 1 ? u64(header) : stated || end - at;
      if (size < header.position) break;
      boxes.push(new Box(this.file, type, at, header.offset, at + size));
      at += size;
    }
    return boxes;
  }

  all(type: string): Box[] {
    return this.children().filter((box) => box.type === type);
  }

  find(...path: string[]): Box | undefined {
    return path.reduce<Box | undefined>((box, type) => box?.all(type)[0], this);
  }

  need(...path: string[]): Box {
    const box = this.find(...path);
    if (!box) throw new FormatError('malformed', `The ${this.type} box has no ${path.join('/')}`, this.offset);
    return box;
  }

  content(): ByteReader {
    return new ByteReader(this.file.take(this.start, this.end - this.start), this.start);
  }

  /** The content of a box that starts with a version and flags. `wide` reads a field that version 1 makes longer. */
  versioned(): { reader: ByteReader; flags: number; wide: () => number } {
    const reader = this.content();
    const first = reader.u32be();
    return { reader, flags: first & 0xffffff, wide: () => (first >>> 24 === 1 ? u64(reader) : reader.u32be()) };
  }

  describe(depth: number = 5): TreeNode {
    const holdsBoxes = depth > 0 && ['moov', 'trak', 'mdia', 'minf', 'stbl', 'edts', 'udta'].includes(this.type);
    const children = holdsBoxes ? this.children().map((box) => box.describe(depth - 1)) : undefined;
    return { name: this.type, offset: this.offset, size: this.end - this.offset, ...(children && { children }) };
  }
}

export function u64(reader: ByteReader): number {
  return reader.u32be() * 2 ** 32 + reader.u32be();
}

/** The rows of a table that starts with its length. */
export function rowsOf<Row>(reader: ByteReader, read: () => Row): Row[] {
  const rows: Row[] = [];
  for (let left = reader.u32be(); left > 0; left--) rows.push(read());
  return rows;
}
