import type { FmNote } from './fm-note.js';
import { slotStart } from './kernel.js';
import { LANES, VOICE_FIELDS } from './layout.js';

/** Notes in neighbouring slots of the kernel, kept without gaps so that its lanes stay full. */
export class SlotRow {
  readonly notes: FmNote[] = [];

  constructor(
    private readonly words: Int32Array,
    private readonly firstSlot: number,
  ) {}

  /** Where the fields of the next note go. They are all zeros. */
  get nextStart(): number {
    return slotStart(this.firstSlot + this.notes.length);
  }

  /** Moves the last note into the slot, and clears the one that it leaves. */
  remove(note: FmNote): void {
    const { notes } = this;
    const last = notes[notes.length - 1];
    this.copy(last.start, note.start);
    for (let field = 0; field < VOICE_FIELDS * LANES; field += LANES) this.words[last.start + field] = 0;
    last.start = note.start;
    notes[notes.indexOf(note)] = last;
    notes.pop();
  }

  moveTo(other: SlotRow, note: FmNote): void {
    const start = other.nextStart;
    this.copy(note.start, start);
    this.remove(note);
    note.start = start;
    other.notes.push(note);
  }

  private copy(from: number, to: number): void {
    const { words } = this;
    for (let field = 0; field < VOICE_FIELDS * LANES; field += LANES) words[to + field] = words[from + field];
  }
}
