import { CHANNELS_PER_PORT, Status } from '../../midi/messages.js';
import { ChannelState } from '../../song/channel-state.js';
import { type ControlChange, Controller, DRUM_CHANNEL, parameterSelection, Rpn } from '../../song/controllers.js';
import { EventKind, type EventTableBuilder } from '../../song/events.js';
import type { Role } from '../../song/instrument.js';
import type { Part } from '../../song/song.js';
import { keyInRange } from '../../song/transforms/transpose.js';
import { playsDrums, startsStream } from '../bank-rules.js';
import { playedFirstByte, playedSecondByte } from '../data-bytes.js';
import type { Route } from './routing.js';
import type { Selection, SoundLibrary } from './sound-library.js';

interface HeldNote {
  /** In the song's events. */
  row: number;
  offset: number;
  /** A General MIDI drum, which sounds the same however long it is held. */
  isOneShot: boolean;
}

/** The notes of one key that wait for a note-off, oldest first from `next`. */
interface KeyQueue {
  notes: HeldNote[];
  next: number;
  /** Where a new note last ended an older one, whose note-off may still come at that tick. */
  restruckAt: number;
}

/** One MIDI channel as a receiver keeps it. It pairs notes and resolves banks, and passes the rest on. */
export class Channel {
  isXg = false;
  /** Semitones that GS or XG adds to every key, unless it is a drum's. */
  keyShift = 0;
  /** The offset of the first note that starts a stream. */
  missingStreamAt: number | undefined;
  /** The cents that GS or XG adds to each pitch class, and to all. */
  private tuning: Partial<Record<number | 'all', number>> = {};
  private isRetuned = false;
  /** What the file last selected for data entry. */
  private readonly selection = new ChannelState();
  private bankMsb: number | undefined;
  private bankLsb = 0;
  /** What the last program change latched. */
  private patch: { bankMsb?: number; bankLsb: number; program: number } = { bankLsb: 0, program: 0 };
  private isRhythmPart: boolean;
  /** The library version for which `instrument` holds; -1 after a new selection. */
  private resolvedFor = -1;
  private instrument = -1;
  private firstInstrument = -1;
  private readonly held = new Map<number, KeyQueue>();
  private readonly notesByRole: Record<Role, number> = { melodic: 0, drums: 0, vibrator: 0, speech: 0 };

  constructor(
    readonly route: Route,
    readonly part: number,
    private readonly events: EventTableBuilder,
    private readonly library: SoundLibrary,
  ) {
    this.isRhythmPart = route.channel === DRUM_CHANNEL;
  }

  receive(tick: number, status: number, data1: number, data2: number, offset: number): void {
    const { events, part } = this;
    const number = playedFirstByte(status, data1);
    const level = playedSecondByte(data2);
    switch (status & 0xf0) {
      case Status.NoteOn:
        return level > 0 ? this.noteOn(tick, number, level, offset) : this.noteOff(tick, number);
      case Status.NoteOff:
        return this.noteOff(tick, number);
      case Status.Control:
        return this.control(tick, number, level);
      case Status.Program:
        return this.selectProgram(number);
      case Status.PitchBend:
        return void events.add(tick, EventKind.PitchBend, part, (level << 7) | number);
      case Status.ChannelPressure:
        return void events.add(tick, EventKind.ChannelPressure, part, number);
      default:
        events.add(tick, EventKind.KeyPressure, part, this.shifted(number), level);
    }
  }

  selectProgram(program: number): void {
    this.patch = { bankMsb: this.bankMsb, bankLsb: this.bankLsb, program };
    this.resolvedFor = -1;
  }

  /** Sends the controllers that set a parameter, and leaves selected the one that was. */
  setParameter(tick: number, changes: readonly ControlChange[]): void {
    const { selected } = this.selection;
    for (const change of [...changes, ...(selected === Rpn.Null ? [] : parameterSelection(selected))]) {
      this.events.add(tick, EventKind.Control, this.part, ...change);
    }
  }

  tune(pitchClass: number | 'all', cents: number): void {
    this.tuning[pitchClass] = cents;
    this.isRetuned = true;
  }

  /** The cents of each pitch class, if they have changed since the last call. */
  takeNewScale(): number[] | undefined {
    if (!this.isRetuned) return undefined;
    this.isRetuned = false;
    return Array.from({ length: 12 }, (_, pitchClass) => (this.tuning[pitchClass] ?? 0) + (this.tuning.all ?? 0));
  }

  /** Channel 10 has the first drum map, and any other drum part is taken to have the second. */
  playsDrumMap(isFirst: boolean): boolean {
    return this.playsDrums && isFirst === (this.route.channel === DRUM_CHANNEL);
  }

  /** A GS or XG part mode, which holds until the next bank select says otherwise. */
  setRhythmPart(isRhythmPart: boolean): void {
    this.isRhythmPart = isRhythmPart;
    if (playsDrums(this.patch.bankMsb, isRhythmPart, this.isXg) !== isRhythmPart) {
      this.bankMsb = this.patch.bankMsb = undefined;
    }
    this.resolvedFor = -1;
  }

  reset(tick: number, isXg: boolean): void {
    // A note of this very tick only seems to come first because its track does.
    this.endNotes(tick, (note) => this.events.tickOf(note.row) < tick);
    this.isXg = isXg;
    [this.keyShift, this.tuning] = [0, {}];
    this.selection.setController(Controller.ResetControllers, 0);
    this.bankMsb = undefined;
    this.bankLsb = 0;
    this.patch = { bankLsb: 0, program: 0 };
    this.setRhythmPart(this.route.channel === DRUM_CHANNEL);
  }

  /** Ends the notes that are still held, and gives the offsets of their note-ons. */
  finish(endTick: number, drumTicks: number): number[] {
    const unended = [...this.held.values()].flatMap(({ notes, next }) => notes.slice(next));
    for (const note of unended) {
      this.end(note, note.isOneShot ? Math.min(endTick, this.events.tickOf(note.row) + drumTicks) : endTick);
    }
    return unended.filter((note) => !note.isOneShot).map((note) => note.offset);
  }

  toPart(): Part {
    const { port, channel, track } = this.route;
    const [[role]] = (Object.entries(this.notesByRole) as [Role, number][]).sort(([, a], [, b]) => b - a);
    return { role, channel: port * CHANNELS_PER_PORT + channel, track, instrument: this.firstInstrument };
  }

  control(tick: number, controller: number, sent: number): void {
    const value = controller === Controller.PortamentoControl ? this.shifted(sent) : sent;
    if (controller >= Controller.NrpnLsb) this.selection.setController(controller, value);
    if (controller === Controller.BankMsb) this.bankMsb = value;
    else if (controller === Controller.BankLsb) this.bankLsb = value;
    else this.events.add(tick, EventKind.Control, this.part, controller, value);
    if (controller === Controller.BankMsb || controller === Controller.BankLsb) this.resolvedFor = -1;
    // The mode messages, 124 to 127, end notes too.
    if (controller === Controller.AllSoundOff || controller >= Controller.AllNotesOff) this.endNotes(tick, () => true);
  }

  private get playsDrums(): boolean {
    return playsDrums(this.patch.bankMsb, this.isRhythmPart, this.isXg);
  }

  private shifted(key: number): number {
    return this.keyShift === 0 || this.playsDrums ? key : keyInRange(key + this.keyShift);
  }

  private selectionIn(bankMsb: number | undefined, bankLsb: number): Selection {
    const drums = playsDrums(bankMsb, this.isRhythmPart, this.isXg);
    return { bankMsb: bankMsb ?? 0, bankLsb, program: this.patch.program, drums, isXg: this.isXg };
  }

  /** An instrument is resolved when a note needs it, so that the song has none that it does not play. */
  private resolveInstrument(tick: number): void {
    const { library, route } = this;
    // Beatnik's player applies a bank at the note, so its files may select one of their own after the program.
    const late = this.selectionIn(this.bankMsb, this.bankLsb);
    const latched = this.selectionIn(this.patch.bankMsb, this.patch.bankLsb);
    const instrument = library.instrumentFor(
      library.hasPreset(late, route.usesBanks) ? late : latched,
      route.usesBanks,
    );
    if (this.firstInstrument < 0) this.firstInstrument = instrument;
    else if (instrument !== this.instrument) this.events.add(tick, EventKind.Instrument, this.part, instrument);
    this.instrument = instrument;
    this.resolvedFor = this.library.version;
  }

  private noteOn(tick: number, key: number, velocity: number, offset: number): void {
    if (this.resolvedFor !== this.library.version) this.resolveInstrument(tick);
    const { role, zones } = this.library.instruments[this.instrument];
    this.notesByRole[role]++;
    if (zones.length === 0 && startsStream(this.patch.bankMsb, key)) this.missingStreamAt ??= offset;
    let queue = this.held.get(key);
    if (!queue) this.held.set(key, (queue = { notes: [], next: 0, restruckAt: -1 }));
    // Where note-offs are missing, pairing in order would leave every later note of the key hanging on.
    if (this.route.unendedNotes[key] > 0 && queue.next < queue.notes.length) {
      this.endOldest(queue, tick);
      queue.restruckAt = tick;
    }
    const row = this.events.add(tick, EventKind.Note, this.part, this.shifted(key), velocity);
    queue.notes.push({ row, offset, isOneShot: role === 'drums' && zones.length === 0 });
  }

  private noteOff(tick: number, key: number): void {
    const queue = this.held.get(key);
    if (!queue || queue.next === queue.notes.length) return;
    if (queue.restruckAt === tick) queue.restruckAt = -1;
    else this.endOldest(queue, tick);
  }

  private endOldest(queue: KeyQueue, tick: number): void {
    this.end(queue.notes[queue.next++], tick);
    if (queue.next === queue.notes.length) queue.next = queue.notes.length = 0;
  }

  private endNotes(tick: number, ends: (note: HeldNote) => boolean): void {
    for (const [key, queue] of this.held) {
      while (queue.next < queue.notes.length && ends(queue.notes[queue.next])) this.endOldest(queue, tick);
      if (queue.notes.length === 0) this.held.delete(key);
    }
  }

  private end({ row }: HeldNote, tick: number): void {
    this.events.setDuration(row, tick - this.events.tickOf(row));
  }
}
