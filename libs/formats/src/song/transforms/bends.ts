import type { LossLog } from '../../reports/reports.js';
import { ChannelState } from '../channel-state.js';
import {
  CENTRE_14_BIT as CENTRE,
  Controller,
  entersData,
  parameterEntry,
  Rpn,
  selectsParameter,
} from '../controllers.js';
import { EventKind, eventsOf, EventTableBuilder, PITCH_STEPS_PER_KEY, type SongEvent } from '../events.js';
import type { Song } from '../song.js';

const DEFAULT_RANGE = 2;
const WIDEST_USUAL_RANGE = 24;

type Losses = LossLog<'legato-retriggered'>;

/** Follows one part's pitch wheel, its range and its newest note. */
class PitchState {
  key = 0;
  /** Keys by which `NotePitch` has moved the newest note. */
  glide = 0;
  private readonly channel = new ChannelState();

  /** Keys that the pitch is away from the newest note's. */
  get offset(): number {
    return this.glide + this.channel.wheelBend;
  }

  /** True if the event is about pitch, and is replaced by the bends worked out here. */
  apply(event: SongEvent): boolean {
    const { kind, data1 } = event;
    this.channel.apply(event);
    if (kind === EventKind.Note) [this.key, this.glide] = [data1, 0];
    else if (kind === EventKind.NotePitch) this.glide = data1 / PITCH_STEPS_PER_KEY - this.key;
    else if (kind === EventKind.Control) return entersData(data1) && this.channel.selected === Rpn.BendRange;
    return kind === EventKind.NotePitch || kind === EventKind.PitchBend;
  }
}

/** Rewrites the pitch events of one part as bends of one fixed range. */
class Bender {
  restruck = 0;
  private state = new PitchState();
  private sentBend = CENTRE;
  private hasRange = false;
  private note?: { row: number; event: SongEvent };

  constructor(
    private readonly part: number,
    private readonly range: number,
    private readonly events: EventTableBuilder,
    private readonly dropsParameters: boolean,
  ) {}

  reset(): void {
    [this.state, this.sentBend, this.hasRange] = [new PitchState(), CENTRE, false];
  }

  take(event: SongEvent): void {
    const isPitch = this.state.apply(event);
    if (isPitch) return this.follow(event.tick);
    if (event.kind === EventKind.Note) return this.strike(event);
    const controller = event.kind === EventKind.Control ? event.data1 : -1;
    if (controller === Controller.ResetControllers) this.sentBend = CENTRE;
    if (!this.dropsParameters || !(selectsParameter(controller) || entersData(controller))) this.events.addEvent(event);
  }

  /** The key to play: the note's own, or the nearest to its pitch where that is out of range. */
  private get reachableKey(): number {
    const { key, offset } = this.state;
    return Math.abs(offset) <= this.range ? key : Math.max(0, Math.min(127, Math.round(key + offset)));
  }

  private strike(note: SongEvent): void {
    const [{ state }, key] = [this, this.reachableKey];
    [state.glide, state.key] = [state.glide + state.key - key, key];
    this.bend(note.tick);
    const event = { ...note, data1: key };
    this.note = { row: this.events.addEvent(event), event };
  }

  /** Bends, or goes on with a new note where the pitch has left the range of the old one. */
  private follow(tick: number): void {
    const { note } = this;
    const end = note ? note.event.tick + note.event.duration : 0;
    if (!note || end <= tick || this.reachableKey === this.state.key) return this.bend(tick);
    this.events.setDuration(note.row, tick - note.event.tick);
    this.strike({ ...note.event, tick, duration: end - tick });
    this.restruck++;
  }

  private bend(tick: number): void {
    const bend = Math.max(0, Math.min(2 * CENTRE - 1, Math.round(CENTRE * (1 + this.state.offset / this.range))));
    if (bend === this.sentBend) return;
    if (!this.hasRange && this.range !== DEFAULT_RANGE) {
      for (const [controller, value] of parameterEntry(Rpn.BendRange, this.range)) {
        this.events.add(tick, EventKind.Control, this.part, controller, value);
      }
    }
    [this.hasRange, this.sentBend] = [true, bend];
    this.events.add(tick, EventKind.PitchBend, this.part, bend);
  }
}

export interface BendOptions {
  /** The widest bend range to use, in semitones. A note that glides further is struck again. */
  maxRange?: number;
  /** Give every part one range, in whole semitones, and drop all other parameters. */
  onlyBendRange?: boolean;
}

/** Turns the glides of single notes, which MIDI lacks, into pitch bends of their parts. */
export function withPitchBends(song: Song, losses: Losses, options: BendOptions = {}): Song {
  const { maxRange = WIDEST_USUAL_RANGE, onlyBendRange = false } = options;
  if (!onlyBendRange && !song.events.kind.includes(EventKind.NotePitch)) return song;
  const surveys = song.parts.map(() => ({ state: new PitchState(), widest: DEFAULT_RANGE, glides: onlyBendRange }));
  for (const event of eventsOf(song.events)) {
    if (event.kind === EventKind.Message) continue;
    const survey = surveys[event.part];
    if (survey.state.apply(event)) survey.widest = Math.max(survey.widest, Math.abs(survey.state.offset));
    survey.glides ||= event.kind === EventKind.NotePitch;
  }
  const events = new EventTableBuilder(song.events.length);
  const benders = surveys.map(({ widest, glides }, part) =>
    glides ? new Bender(part, Math.min(maxRange, Math.ceil(widest)), events, onlyBendRange) : undefined,
  );
  for (const event of eventsOf(song.events)) {
    const isMessage = event.kind === EventKind.Message;
    if (isMessage && song.messages[event.data1].type === 'reset') benders.forEach((bender) => bender?.reset());
    const bender = isMessage ? undefined : benders[event.part];
    if (bender) bender.take(event);
    else events.addEvent(event);
  }
  const restruck = benders.reduce((sum, bender) => sum + (bender?.restruck ?? 0), 0);
  losses.add('legato-retriggered', `Notes that glide over ${maxRange} semitones are struck again`, restruck);
  return { ...song, events: events.finish() };
}

/** Ends each note of a legato part where the next starts, since a MIDI channel would play both. */
export function withoutLegato(song: Song, losses: Losses): Song {
  if (!song.parts.some((part) => part.legato)) return song;
  const { tick, kind, part } = song.events;
  const duration = song.events.duration.slice();
  const newest = new Map<number, number>();
  let overlaps = 0;
  for (let row = 0; row < kind.length; row++) {
    if (kind[row] !== EventKind.Note || !song.parts[part[row]].legato) continue;
    const before = newest.get(part[row]);
    newest.set(part[row], row);
    if (before === undefined || tick[before] + duration[before] <= tick[row]) continue;
    duration[before] = tick[row] - tick[before];
    overlaps++;
  }
  losses.add('legato-retriggered', 'Slurred notes start with an attack of their own', overlaps);
  const parts = song.parts.map(({ legato: _legato, ...polyphonic }) => polyphonic);
  return { ...song, parts, events: { ...song.events, duration } };
}
