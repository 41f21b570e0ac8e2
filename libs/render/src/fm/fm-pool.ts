import type { FmOperator, FmVoice } from '#formats';
import { addToBuses } from '../engine/buses.js';
import type { VoiceControls } from '../chip-laws/controls.js';
import type { Buses } from '../engine/voice-engine.js';
import { type FmContext, FmNote, type FmTuning } from './fm-note.js';
import type { FmKernel } from './kernel.js';
import { BUSES, MAX_TABLES, MAX_VOICES, TABLE_LENGTH } from './layout.js';
import { Repeats } from './repeats.js';
import { SlotRow } from './slot-row.js';
import { userWaveformTable, WAVEFORM_COUNT, waveformTable } from './waveforms.js';

function isWet(note: FmNote): boolean {
  return note.wet;
}

/** The FM voices that sound at once. */
export class FmPool implements FmContext {
  private readonly computed: SlotRow;
  private readonly repeats?: Repeats;
  private readonly loadedWaveforms = new Set<number>();
  private readonly userTables = new Map<Int16Array, number>();

  constructor(
    readonly kernel: FmKernel,
    readonly sampleRate: number,
    readonly tuning: FmTuning,
  ) {
    this.computed = new SlotRow(kernel.words, 0);
    if (kernel.recorder) this.repeats = new Repeats(kernel, kernel.recorder, this.computed);
  }

  /** Gives nothing when every slot is taken. */
  start(voice: FmVoice, controls: () => VoiceControls): FmNote | undefined {
    if (this.count === MAX_VOICES) return undefined;
    const note = new FmNote(this, this.computed.nextStart, voice, controls);
    this.computed.notes.push(note);
    this.repeats?.follow(note, voice);
    return note;
  }

  tableOf({ ws, userWaveform }: FmOperator): number {
    const table = userWaveform ? this.loadUserWaveform(userWaveform) : this.loadWaveform(ws);
    return table * TABLE_LENGTH * Int16Array.BYTES_PER_ELEMENT;
  }

  /** Adds the next frames, a multiple of `STEP_FRAMES`, to the buses. */
  render(buses: Buses, offset: number, frames: number): void {
    const { computed, repeats, kernel } = this;
    if (this.count === 0) return;
    const wet = computed.notes.some(isWet) || (repeats?.notes.some(isWet) ?? false);
    repeats?.cue(frames);
    kernel.render(computed.notes.length, frames, wet ? BUSES : 2);
    for (let slot = computed.notes.length - 1; slot >= 0; slot--) {
      const note = computed.notes[slot];
      note.finished = note.silent;
      if (note.finished) computed.remove(note);
    }
    repeats?.replay(frames, wet ? BUSES : 2);
    addToBuses(buses, offset, kernel.output, frames, wet);
  }

  private get count(): number {
    return this.computed.notes.length + (this.repeats?.notes.length ?? 0);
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
}
