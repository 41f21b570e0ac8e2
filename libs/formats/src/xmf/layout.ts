import { ByteWriter, vlqLength } from '../core/index.js';

interface Slot {
  value: number;
  width: number;
}

/**
 * Bytes with lengths in them that are known only later, and whose own size changes those lengths. They are written
 * again until nothing changes. A quantity never gets narrower, so that comes soon.
 */
export class Layout {
  length = 0;
  private pieces: ArrayLike<number>[] = [];
  private readonly slots: Slot[] = [];
  private nextSlot = 0;
  private settled = false;

  static of(write: (layout: Layout) => void): Uint8Array {
    const layout = new Layout();
    while (!layout.settled) {
      Object.assign(layout, { length: 0, pieces: [], nextSlot: 0, settled: true });
      write(layout);
    }
    const bytes = new Uint8Array(layout.length);
    let filled = 0;
    for (const piece of layout.pieces) bytes.set(piece, (filled += piece.length) - piece.length);
    return bytes;
  }

  add(bytes: ArrayLike<number> = []): void {
    this.pieces.push(bytes);
    this.length += bytes.length;
  }

  vlq(value: number, minWidth: number): void {
    this.add(new ByteWriter(8).vlq(value, minWidth).finish());
  }

  /** Writes a quantity whose value is given later, to the function returned. */
  deferred(minWidth: number): (value: number) => void {
    const slot = (this.slots[this.nextSlot++] ??= { value: 0, width: minWidth });
    this.vlq(slot.value, slot.width);
    return (value) => {
      if (value !== slot.value) this.settled = false;
      slot.value = value;
      slot.width = Math.max(slot.width, vlqLength(value));
    };
  }
}
