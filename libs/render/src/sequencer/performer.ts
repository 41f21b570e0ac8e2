import {
  DrumSetting,
  EventKind,
  MidiController as Controller,
  PITCH_STEPS_PER_KEY,
  type Song,
  type SongMessage,
} from '#formats';
import { ModuleState } from './module-state.js';
import type { NotePool } from './note-pool.js';
import { ActiveNote } from './note.js';
import { type MasterState, type PartState, tuningId } from './part-state.js';

const MOVES_PEDALS: readonly number[] = [Controller.Sustain, Controller.Sostenuto, Controller.ResetControllers];

/** What a note sounds like. */
export interface NoteSound {
  /** Its exclusive groups. */
  readonly groups: readonly number[];
  /** Starts its voices, and adds them to the note. */
  start(note: ActiveNote): void;
}

/** Gives the sound of the note or clip in a row, played on an instrument; undefined where it is silent. */
export type SoundSource = (row: number, instrument: number) => NoteSound | undefined;

/** Does what a MIDI sound module does with each event: keeps the parts' state, and starts and ends notes. */
export class Performer {
  /** No note ends before this tick. */
  nextEndTick = Infinity;
  /** The parts that lost notes to a MIP table. */
  readonly maskedParts = new Set<number>();
  private state: ModuleState;
  private instruments: number[];
  /** The parts whose voices have yet to hear of a change. */
  private readonly changed = new Set<PartState>();

  constructor(
    private readonly song: Song,
    private readonly pool: NotePool,
    private readonly soundOf: SoundSource,
  ) {
    this.state = new ModuleState(song.device);
    this.instruments = song.parts.map((part) => part.instrument);
  }

  get master(): Readonly<MasterState> {
    return this.state.master;
  }

  perform(row: number): void {
    const { events, messages } = this.song;
    const kind = events.kind[row];
    const data1 = events.data1[row];
    if (kind === EventKind.Message) return this.receive(messages[data1]);
    const part = this.state.part(events.part[row]);
    switch (kind) {
      case EventKind.Note:
      case EventKind.Clip:
        return this.startNote(row, part);
      case EventKind.Instrument:
        this.instruments[part.index] = data1;
        return;
      case EventKind.Control:
        this.control(part, data1, events.data2[row]);
        break;
      case EventKind.PitchBend:
        part.pitchWheel = data1;
        break;
      case EventKind.ChannelPressure:
        part.channelPressure = data1;
        break;
      case EventKind.KeyPressure:
        part.keyPressures[data1] = events.data2[row];
        break;
      case EventKind.NotePitch:
        this.moveNewestNote(part, data1 / PITCH_STEPS_PER_KEY);
    }
    this.changed.add(part);
  }

  /** Lets go of the notes whose written end has come. */
  endNotes(tick: number): void {
    if (tick < this.nextEndTick) return;
    this.nextEndTick = Infinity;
    for (const note of this.pool.notes) {
      if (note.stage !== 'down') continue;
      if (note.endTick <= tick) this.liftKey(note);
      else this.nextEndTick = Math.min(this.nextEndTick, note.endTick);
    }
  }

  /** Passes on the changes since the last call, once for each voice. */
  updateVoices(): void {
    if (this.changed.size === 0) return;
    for (const note of this.pool.notes) if (this.changed.has(note.part)) note.update();
    this.changed.clear();
  }

  /**
   * Releases every note, and starts afresh. The notes ring on with the old state, so the reset at the top of a looped
   * song does not cut them (GM Lite 5.3.2).
   */
  finishPass(): void {
    for (const note of this.pool.notes) note.release();
    this.nextEndTick = Infinity;
    const { balance } = this.state.master;
    this.state = new ModuleState(this.song.device);
    this.state.master.balance = balance;
    this.instruments = this.song.parts.map((part) => part.instrument);
  }

  private notesOf(part: PartState): ActiveNote[] {
    return this.pool.notes.filter((note) => note.part === part);
  }

  private startNote(row: number, part: PartState): void {
    const { events, instruments, parts } = this.song;
    const sound = this.soundOf(row, this.instruments[part.index]);
    if (!sound) return;
    if (this.pool.isMasked(part.index, this.state)) {
      this.maskedParts.add(part.index);
      return;
    }
    const isClip = events.kind[row] === EventKind.Clip;
    const instrument = instruments[this.instruments[part.index]];
    const endTick = events.tick[row] + events.duration[row];
    const note = new ActiveNote(part, instrument, events.data1[row], events.data2[row], endTick, isClip);
    this.nextEndTick = Math.min(this.nextEndTick, endTick);
    if (!isClip) {
      part.drums = note.isDrum;
      note.groups = sound.groups;
      this.tune(note);
      if (note.isDrum) this.setUpDrum(note);
      if (parts[part.index].legato && this.slurInto(note)) return;
      this.makeWayFor(note);
    }
    if (this.pool.admit(note, this.state)) sound.start(note);
  }

  private setUpDrum(note: ActiveNote): void {
    note.drumTuning = (note.part.drumSetting(DrumSetting.Pitch, note.key) ?? 64) - 64;
    // A pan of 0 is random.
    note.drumPan = note.part.drumSetting(DrumSetting.Pan, note.key) || undefined;
  }

  private tune(note: ActiveNote): void {
    if (note.isDrum || note.isClip) return;
    note.tunedKey = this.state.tunedKey(note.part, note.key);
    note.scaleOffset = this.state.scaleOffset(note.part, note.key);
  }

  /** Gives a note to the voice of the one that is still down, if there is one on the same instrument. */
  private slurInto(next: ActiveNote): boolean {
    const held = this.pool.notes.findLast((note) => note.part === next.part && note.stage === 'down' && !note.isClip);
    if (held?.instrument !== next.instrument) {
      held?.release();
      return false;
    }
    held.key = next.key;
    held.endTick = next.endTick;
    held.tunedKey = next.tunedKey;
    held.scaleOffset = next.scaleOffset;
    this.changed.add(next.part);
    return true;
  }

  private makeWayFor(next: ActiveNote): void {
    const { part, groups } = next;
    for (const note of this.pool.notes) {
      if (note.part.index !== part.index || note.isClip) continue;
      if (groups.length > 0 && note.groups.some((group) => groups.includes(group))) note.cut();
      else if (part.mono && !next.isDrum) note.cut();
      // A key struck again under the pedal would otherwise pile up.
      else if (note.stage === 'pedalled' && note.key === next.key) note.release();
    }
  }

  private moveNewestNote(part: PartState, pitch: number): void {
    const note = this.pool.notes.findLast((candidate) => candidate.part === part && !candidate.isClip);
    if (!note) return;
    note.tunedKey = pitch;
    note.scaleOffset = 0;
  }

  private liftKey(note: ActiveNote): void {
    if (!note.isClip && (note.latched || note.part.isDown(Controller.Sustain))) note.stage = 'pedalled';
    else note.release();
  }

  private control(part: PartState, controller: number, value: number): void {
    const sostenutoWasDown = part.isDown(Controller.Sostenuto);
    const { tuning } = part;
    part.setController(controller, value);
    if (controller === Controller.AllSoundOff) {
      for (const note of this.notesOf(part)) note.cut();
    } else if (controller >= Controller.AllNotesOff) {
      for (const note of this.notesOf(part)) if (note.stage === 'down') this.liftKey(note);
    } else if (MOVES_PEDALS.includes(controller)) {
      this.followPedals(part, sostenutoWasDown);
    } else if (part.tuning !== tuning) {
      // MIDI Tuning: selecting a program takes effect at once.
      for (const note of this.notesOf(part)) this.tune(note);
    }
  }

  private followPedals(part: PartState, sostenutoWasDown: boolean): void {
    const sostenuto = part.isDown(Controller.Sostenuto);
    for (const note of this.notesOf(part)) {
      if (sostenuto !== sostenutoWasDown) note.latched = sostenuto && note.stage === 'down';
      if (note.stage === 'pedalled') this.liftKey(note);
    }
  }

  /** The notes that messages reach: not those left ringing by the last pass. */
  private currentNotes(): ActiveNote[] {
    return this.pool.notes.filter(({ part }) => part === this.state.part(part.index));
  }

  private receive(message: SongMessage): void {
    const { state } = this;
    const notes = this.currentNotes();
    switch (message.type) {
      case 'reset':
        for (const note of notes) note.cut();
        this.state = new ModuleState(this.song.device);
        return;
      case 'masterVolume':
        state.master.volume = message.value;
        break;
      case 'masterBalance':
        state.master.balance = message.value;
        return;
      case 'masterTuning':
        state.master[message.range === 'fine' ? 'fineCents' : 'coarseCents'] = message.cents;
        break;
      case 'keyTuning':
      case 'scaleTuning':
        this.retune(message, message.realTime ? notes.filter((note) => !note.isDrum) : []);
        break;
      case 'polyphony':
        state.priorities = message.priorities;
        for (const note of notes) if (this.pool.isMasked(note.part.index, state)) note.cut();
        return;
      case 'exclusive':
        return;
    }
    for (const note of notes) this.changed.add(note.part);
  }

  /** Of the sounding notes, moves only those that the message names. */
  private retune(message: Extract<SongMessage, { realTime: boolean }>, sounding: ActiveNote[]): void {
    const { state } = this;
    if (message.type === 'scaleTuning') {
      for (const part of message.parts) state.part(part).scale = message.cents;
      for (const note of sounding) {
        if (message.parts.includes(note.part.index)) note.scaleOffset = state.scaleOffset(note.part, note.key);
      }
      return;
    }
    state.tuneKeys(message);
    for (const note of sounding) {
      const selected = note.part.tuning === tuningId(message.bank, message.program);
      if (selected && message.keys.some(({ key }) => key === note.key)) {
        note.tunedKey = state.tunedKey(note.part, note.key);
      }
    }
  }
}
