import type { LossLog } from '../../reports/reports.js';
import { eventAt, EventKind, eventsOf, EventTableBuilder, type SongEvent } from '../events.js';
import type { Graphics } from '../graphics.js';
import type { SongMessage } from '../messages.js';
import { instrumentsByRow, releaseTicks } from '../notes.js';
import type { Song } from '../song.js';
import { Clock, DEFAULT_MICROS_PER_QUARTER } from '../timing.js';
import type { AudioClip } from '../wave.js';
import { Chase } from './chase.js';
import { clipFrames, withClipFade } from './clips.js';
import { cutAt, graphicsBetween, isSound } from './timeline.js';

/** A note with less than this left would be a click. */
const SHORTEST_RESTART_MS = 30;
const DECLICK_MS = 5;

/** A stretch of a song, in ticks. */
export interface Section {
  from: number;
  to: number;
}

/** A section, with what has to happen for it to be played alone. Ticks are still those of the song. */
interface Piece {
  song: Song;
  from: number;
  /** The state at its first row, which a piece that follows another takes at its first sound. */
  entries: Record<'opening' | 'following', { row: number; state: Chase }>;
  exit: Chase;
  /** The notes and clips that are under way where it starts. */
  held: (SongEvent & { instrument: number; clip?: AudioClip })[];
}

function rowWhere({ events }: Song, holds: (event: SongEvent) => boolean): number {
  let row = 0;
  while (row < events.length && !holds(eventAt(events, row))) row++;
  return row;
}

/** A drum is its attack, so it is not struck again. */
function heldAt(song: Song, from: number, endRow: number): Piece['held'] {
  const [clock, instruments, releases] = [new Clock(song.timing), instrumentsByRow(song), releaseTicks(song)];
  const held = new Map<string | number, Piece['held'][number]>();
  const newest: (string | undefined)[] = [];
  for (let row = 0; row < endRow; row++) {
    const event = eventAt(song.events, row);
    const { kind, part, tick, data1, duration } = event;
    const rest = { ...event, duration: Math.max(1, tick + duration - from), instrument: instruments[row] };
    if (kind === EventKind.NotePitch && newest[part]) held.set(`${newest[part]} pitch`, { ...rest, duration: 0 });
    if (!isSound(event) || tick < song.startTick) continue;
    const lasts = clock.msAt(Math.max(releases[row], tick + duration)) - clock.msAt(from) >= SHORTEST_RESTART_MS;
    if (kind === EventKind.Note) {
      const restarts = lasts && ['melodic', 'vibrator'].includes(song.instruments[instruments[row]].role);
      newest[part] = restarts ? `${part} ${data1}` : undefined;
      if (restarts) held.set(`${part} ${data1}`, rest);
    } else if (lasts) {
      const offsetMs = (song.clips[data1].offsetMs ?? 0) + clock.msAt(from) - clock.msAt(tick);
      const clip = withClipFade({ ...song.clips[data1], offsetMs }, { silentMs: 0, fullMs: DECLICK_MS });
      if (clipFrames(clip, 0)[0] < (clip.wave.frames || Infinity)) held.set(row, { ...rest, clip });
    }
  }
  return [...held.values()];
}

function pieceOf(source: Song, { from, to }: Section): Piece {
  const song = to < source.endTick ? cutAt(source, to) : source;
  const firstRow = rowWhere(song, ({ tick }) => tick >= from);
  const held = heldAt(song, from, firstRow);
  const soundRow = rowWhere(
    song,
    (event) => event.tick >= from && (isSound(event) || (held.length > 0 && event.tick > from)),
  );
  const entryAt = (row: number): Piece['entries']['opening'] => ({ row, state: new Chase(song, row) });
  const entries = { opening: entryAt(firstRow), following: entryAt(soundRow) };
  return { song, from, entries, exit: new Chase(song, song.events.length), held };
}

/** Gives each distinct item one index, in the order in which they come. */
function indexIn<Item>(indexes: Map<Item, number>, item: Item): number {
  if (!indexes.has(item)) indexes.set(item, indexes.size);
  return indexes.get(item) as number;
}

/** The events of pieces, one after another. */
class Reel {
  readonly events = new EventTableBuilder();
  readonly clips = new Map<AudioClip, number>();
  readonly messages = new Map<SongMessage, number>();
  private last?: Piece;
  private instruments: number[];

  constructor(first: Piece) {
    this.instruments = [...first.entries.opening.state.instruments];
  }

  add(piece: Piece, at: number): void {
    const { song, from, held, entries } = piece;
    const { row: firstRow, state } = this.last ? entries.following : entries.opening;
    const earlier = this.last?.exit;
    for (const message of state.messagesFrom(earlier)) this.send(at, message);
    for (const control of state.controlsFrom(earlier, at)) this.events.addEvent(control);
    for (const { instrument, clip, ...event } of held) {
      if (event.kind === EventKind.Note) this.select(at, event.part, instrument);
      this.events.addEvent({ ...event, tick: at, data1: clip ? indexIn(this.clips, clip) : event.data1 });
    }
    state.instruments.forEach((instrument, part) => this.select(at, part, instrument));
    for (let row = firstRow; row < song.events.length; row++) {
      const event = eventAt(song.events, row);
      event.tick += at - from;
      if (event.kind === EventKind.Message) event.data1 = indexIn(this.messages, song.messages[event.data1]);
      if (event.kind === EventKind.Clip) event.data1 = indexIn(this.clips, song.clips[event.data1]);
      this.events.addEvent(event);
    }
    [this.last, this.instruments] = [piece, [...piece.exit.instruments]];
  }

  private send(tick: number, message: SongMessage): void {
    this.events.add(tick, EventKind.Message, 0, indexIn(this.messages, message));
  }

  private select(tick: number, part: number, instrument: number): void {
    if (this.instruments[part] !== instrument) this.events.add(tick, EventKind.Instrument, part, instrument);
    this.instruments[part] = instrument;
  }
}

type Placed = Piece & { at: number };

/** What happens within each piece. */
function joined<Item extends { tick: number }>(pieces: readonly Placed[], itemsOf: (song: Song) => Item[]): Item[] {
  return pieces.flatMap(({ song, from, at }) =>
    itemsOf(song)
      .filter(({ tick }) => tick >= from)
      .map((item) => {
        const { endTick } = item as { endTick?: number };
        return { ...item, tick: item.tick - from + at, ...(endTick && { endTick: endTick - from + at }) };
      }),
  );
}

/** The same for what holds until it is changed, so that each piece opens with the one in force. */
function carried<Item extends { tick: number }>(
  pieces: readonly Placed[],
  itemsOf: (song: Song) => Item[],
  usual?: Item,
): Item[] {
  const items = pieces.flatMap((piece) => {
    const all = itemsOf(piece.song);
    const inForce = all.findLast(({ tick }) => tick <= piece.from) ?? (piece.at > 0 && all.length > 0 && usual);
    const later = joined([piece], () => all.filter(({ tick }) => tick > piece.from));
    return inForce ? [{ ...inForce, tick: piece.at }, ...later] : later;
  });
  return items.filter(({ tick }, index) => tick !== items[index + 1]?.tick);
}

function joinedGraphics(source: Graphics, pieces: readonly Placed[], clock: Clock): Graphics {
  const all: Graphics = { ...source, backdrops: [], objects: [], durationMs: 0 };
  let atMs = 0;
  for (const { song, from } of pieces) {
    const { backdrops, objects, durationMs } = graphicsBetween(song.graphics ?? source, clock.msAt(from), Infinity);
    const shift = Math.round(atMs);
    for (const backdrop of backdrops) all.backdrops.push({ ...backdrop, ms: backdrop.ms + shift });
    for (const object of objects) all.objects.push({ ...object, startMs: object.startMs + shift });
    all.durationMs = shift + durationMs;
    atMs += clock.msAt(song.endTick) - clock.msAt(from);
  }
  return all;
}

/** Sections that follow on from each other are one, so that nothing is struck again between them. */
function merged(sections: readonly Section[]): Section[] {
  const runs: Section[] = [];
  for (const section of sections) {
    const last = runs.at(-1);
    if (last?.to === section.from) last.to = section.to;
    else runs.push({ ...section });
  }
  return runs;
}

/**
 * A song of these sections, one after another. Each starts with the controllers, instruments, tempo and key that it
 * had in its place; notes that were held there start again, and lyrics, chords, marks and graphics follow.
 */
export function spliceSong(source: Song, sections: readonly [Section, ...Section[]]): Song {
  const known = new Map<string, Piece>();
  let endTick = 0;
  const pieces = merged(sections).map((section): Placed => {
    const name = `${section.from} ${section.to}`;
    const piece = known.get(name) ?? pieceOf(source, section);
    known.set(name, piece);
    const at = endTick;
    endTick += Math.max(0, piece.song.endTick - piece.from);
    return { ...piece, at };
  });
  const reel = new Reel(pieces[0]);
  for (const piece of pieces) reel.add(piece, piece.at);
  const usualTempo = { tick: 0, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER };
  const { instruments } = pieces[0].entries.opening.state;
  return {
    ...source,
    events: reel.events.finish(),
    parts: source.parts.map((part, index) => ({ ...part, instrument: instruments[index] })),
    clips: [...reel.clips.keys()],
    messages: [...reel.messages.keys()],
    timing: { ...source.timing, tempos: carried(pieces, (song) => song.timing.tempos, usualTempo) },
    statedTempos: carried(pieces, (song) => song.statedTempos),
    timeSignatures: carried(pieces, (song) => song.timeSignatures, { tick: 0, numerator: 4, denominator: 4 }),
    keySignatures: carried(pieces, (song) => song.keySignatures),
    chords: carried(pieces, (song) => song.chords),
    lyrics: joined(pieces, (song) => song.lyrics),
    marks: joined(pieces, (song) => song.marks),
    graphics: source.graphics && joinedGraphics(source.graphics, pieces, new Clock(source.timing)),
    startTick: 0,
    stopTick: undefined,
    endTick,
  };
}

/** From the start point to the stop point. */
export function playedSection({ startTick, stopTick, endTick }: Song): Section {
  return { from: startTick, to: stopTick ?? endTick };
}

/** For targets without start and stop points: keeps only what is played, with the set-up moved to tick 0. */
export function trimToPlayed(song: Song, losses: LossLog<'unplayed-notes-dropped'>): Song {
  const { startTick, stopTick } = song;
  if (startTick === 0 && stopTick === undefined) return song;
  const isUnplayed = (event: SongEvent): boolean =>
    isSound(event) && (event.tick < startTick || event.tick >= (stopTick ?? Infinity));
  const unplayed = [...eventsOf(song.events)].filter(isUnplayed).length;
  losses.add('unplayed-notes-dropped', 'Notes outside the start and stop points were dropped', unplayed);
  return spliceSong(song, [playedSection(song)]);
}
