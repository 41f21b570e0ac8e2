import type { FmOperator, FmVoice } from '#formats';
import { addToBuses } from '../engine/buses.js';
import type { VoiceControls } from '../chip-laws/controls.js';
import type { Buses } from '../engine/voice-engine.js';
import { type FmContext, FmNote, type FmTuning } from './fm-note.js';
import { type FmKernel, slotStart } from './kernel.js';
import { BUSES, LANES, MAX_TABLES, MAX_VOICES, TABLE_LENGTH, VOICE_FIELDS } from './layout.js';
import { userWaveformTable, WAVEFORM_COUNT, waveformTable } from './waveforms.js';

/** The FM voices that sound at once. They are kept in the kernel's first slots, so that its lanes stay full. */
export class FmPool implements FmContext {
  private readonly notes: FmNote[] = [];
  private readonly loadedWaveforms = new Set<number>();
  private readonly userTables = new Map<Int16Array, number>();

  constructor(
    readonly kernel: FmKernel,
    readonly sampleRate: number,
    readonly tuning: FmTuning,
  ) {}

  /** Gives nothing when every slot is taken. */
  start(voice: FmVoice, controls: () => VoiceControls): FmNote | undefined {
    if (this.notes.length === MAX_VOICES) return undefined;
    const note = new FmNote(this, slotStart(this.notes.length), voice, controls);
    this.notes.push(note);
    return note;
  }

  tableOf({ ws, userWaveform }: FmOperator): number {
    const table = userWaveform ? this.loadUserWaveform(userWaveform) : this.loadWaveform(ws);
    return table * TABLE_LENGTH * Int16Array.BYTES_PER_ELEMENT;
  }

  /** Adds the next frames, a multiple of `STEP_FRAMES`, to the buses. */
  render(buses: Buses, offset: number, frames: number): void {
    const { notes, kernel } = this;
    if (notes.length === 0) return;
    const wet = notes.some((note) => note.wet);
    kernel.render(notes.length, frames, wet ? BUSES : 2);
    addToBuses(buses, offset, kernel.output, frames, wet);
    for (let slot = notes.length - 1; slot >= 0; slot--) if (notes[slot].silent) this.free(slot);
  }

  private loadWaveform(ws: number): number {
    if (!this.loadedWaveforms.has(ws)) this.kernel.tables.set(waveformTable(ws), ws * TABLE_LENGTH);
    this.loadedWaveforms.add(ws);
    return ws;
  }

  private loadUserWaveform(samples: Int16Array): number {
    let table = this.userTables.get(samples);
    if (table !== undefined) return table;
    // A file has three at most, so only a song put together by hand can fill the tables.
    if (WAVEFORM_COUNT + this.userTables.size === MAX_TABLES) this.userTables.clear();
    table = WAVEFORM_COUNT + this.userTables.size;
    this.userTables.set(samples, table);
    this.kernel.tables.set(userWaveformTable(samples), table * TABLE_LENGTH);
    return table;
  }

  /** Moves the last note into the slot, and clears the one that it leaves. */
  private free(slot: number): void {
    const { notes } = this;
    const { words } = this.kernel;
    const [ended, last] = [notes[slot], notes[notes.length - 1]];
    for (let field = 0; field < VOICE_FIELDS * LANES; field += LANES) {
      words[ended.start + field] = words[last.start + field];
      words[last.start + field] = 0;
    }
    last.start = ended.start;
    notes[slot] = last;
    notes.pop();
    ended.finished = true;
  }
}
