import { Controller, DRUM_CHANNEL, parameterSelection, Rpn } from '../song/controllers.js';
import { EventKind } from '../song/events.js';
import type { Instrument, Role } from '../song/instrument.js';
import { ChannelBuilder, type SongBuilder } from '../song/song-builder.js';
import { BASE_KEYS, GM_BANK, MfiCommand, type MfiNote, OCTAVE_SHIFTS } from './document.js';

/** The six sounds of the first handsets, which banks 0 and 1 select, as General MIDI programs. */
const FIRST_SOUNDS = [0, 9, 16, 24, 13, 74];
const [CENTRE, FULL] = [32, 63];
const WIDEST_BEND_RANGE = 24;

/** Their six bits are half the controller's value. */
const CONTROLLERS: Readonly<Partial<Record<number, number>>> = {
  [MfiCommand.Volume]: Controller.Volume,
  [MfiCommand.Pan]: Controller.Pan,
  [MfiCommand.Expression]: Controller.Expression,
  [MfiCommand.Modulation]: Controller.Modulation,
};

/** One channel's settings, and the notes that it holds. */
export class MfiChannel {
  drums = false;
  private bank = 0;
  private program = 0;
  private bend = { coarse: CENTRE, fine: CENTRE };
  private readonly held = new Map<number, { row: number; end: number }>();
  private readonly part: ChannelBuilder;

  constructor(
    private readonly song: SongBuilder,
    private readonly channel: number,
    private readonly instrumentFor: (program: number, role: Role) => Instrument,
    startTick: number,
  ) {
    this.part = new ChannelBuilder(song, instrumentFor(0, 'melodic'), { channel });
    this.reset(startTick);
  }

  reset(tick: number): void {
    [this.drums, this.bank, this.program] = [this.channel === DRUM_CHANNEL, 0, 0];
    this.bend = { coarse: CENTRE, fine: CENTRE };
    this.part.control(tick, Controller.Volume, 2 * FULL);
  }

  stopNotes(tick: number): void {
    for (const { row, end } of this.held.values()) if (end > tick) this.endAt(row, tick);
    this.held.clear();
  }

  /** A note for a key that still sounds is a tie: it only moves the end. */
  note({ pitch, data }: MfiNote, tick: number, end: number): void {
    const [velocity, shift] = data.length > 0 ? [data[0] >> 2, OCTAVE_SHIFTS[data[0] & 3]] : [FULL, 0];
    const key = BASE_KEYS[this.drums ? 'drums' : 'melodic'] + pitch + shift;
    const tied = this.held.get(key);
    if (tied && tied.end > tick) {
      tied.end = velocity === 0 ? tick : end;
      return this.endAt(tied.row, tied.end);
    }
    this.part.instrument = this.drums ? this.instrumentFor(0, 'drums') : this.instrumentFor(this.gmProgram, 'melodic');
    this.held.set(key, { row: this.part.note(tick, key, Math.max(1, 2 * velocity), end - tick), end });
  }

  set(command: number, value: number, tick: number): void {
    const controller = CONTROLLERS[command];
    if (controller !== undefined) this.part.control(tick, controller, 2 * value);
    else if (command === MfiCommand.Program) this.program = value;
    else if (command === MfiCommand.Bank) this.bank = value;
    else if (command === MfiCommand.BendRange) {
      const entry = [Controller.DataMsb, Math.min(WIDEST_BEND_RANGE, value)] as const;
      for (const change of [...parameterSelection(Rpn.BendRange), entry]) this.part.control(tick, ...change);
    } else {
      this.bend[command === MfiCommand.Bend ? 'coarse' : 'fine'] = value;
      const wheel = Math.max(0, 256 * this.bend.coarse + 8 * (this.bend.fine - CENTRE));
      if (command !== MfiCommand.NextFineBend) this.part.add(tick, EventKind.PitchBend, wheel);
    }
  }

  /** Higher banks hold the makers' own sounds, in General MIDI's order. */
  private get gmProgram(): number {
    const { bank, program } = this;
    return bank < GM_BANK ? (FIRST_SOUNDS.at(program) ?? program) : program + 64 * (bank & 1);
  }

  private endAt(row: number, tick: number): void {
    this.song.events.setDuration(row, tick - this.song.events.tickOf(row));
  }
}
