import { Controller } from './controllers.js';
import { EventKind } from './events.js';
import { isAudible, type Role } from './instrument.js';
import type { Song } from './song.js';
import { Clock } from './timing.js';

/** A note with its instrument and its times worked out. */
export interface Note {
  /** Its row in `song.events`. */
  row: number;
  part: number;
  instrument: number;
  role: Role;
  key: number;
  velocity: number;
  tick: number;
  duration: number;
  /** Where it is released: after its own end when the sustain pedal holds it. */
  releaseTick: number;
  startMs: number;
  endMs: number;
}

/** For each row of `song.events`, the instrument that its part has selected there. */
export function instrumentsByRow(song: Song): Int32Array {
  const { events } = song;
  const current = song.parts.map((part) => part.instrument);
  const instruments = new Int32Array(events.length);
  for (let row = 0; row < events.length; row++) {
    if (events.kind[row] === EventKind.Instrument) current[events.part[row]] = events.data1[row];
    instruments[row] = current[events.part[row]] ?? 0;
  }
  return instruments;
}

/** Each part's pedal changes as ticks in order: down at even positions, up at odd ones. */
function pedalChanges(song: Song): number[][] {
  const { events } = song;
  const changes = song.parts.map((): number[] => []);
  for (let row = 0; row < events.length; row++) {
    const controller = events.kind[row] === EventKind.Control ? events.data1[row] : -1;
    if (controller !== Controller.Sustain && controller !== Controller.ResetControllers) continue;
    const ofPart = changes[events.part[row]];
    const down = controller === Controller.Sustain && events.data2[row] >= 64;
    if (down !== (ofPart.length % 2 === 1)) ofPart.push(events.tick[row]);
  }
  return changes;
}

function releaseAfter(end: number, changes: readonly number[], songEnd: number): number {
  let before = 0;
  for (let high = changes.length; before < high;) {
    const middle = (before + high) >>> 1;
    if (changes[middle] < end) before = middle + 1;
    else high = middle;
  }
  return before % 2 === 1 ? (changes[before] ?? Math.max(end, songEnd)) : end;
}

/** For each note's row, the tick at which the key and the sustain pedal have both let it go. */
export function releaseTicks(song: Song): Float64Array {
  const { events } = song;
  const pedals = pedalChanges(song);
  const releases = new Float64Array(events.length);
  for (let row = 0; row < events.length; row++) {
    if (events.kind[row] !== EventKind.Note) continue;
    releases[row] = releaseAfter(events.tick[row] + events.duration[row], pedals[events.part[row]], song.endTick);
  }
  return releases;
}

/** Every note, in order of onset. Times count from tick 0, not from the start point. */
export function notesOf(song: Song): Note[] {
  const { events } = song;
  const clock = new Clock(song.timing);
  const instruments = instrumentsByRow(song);
  const releases = releaseTicks(song);
  const notes: Note[] = [];
  for (let row = 0; row < events.length; row++) {
    if (events.kind[row] !== EventKind.Note) continue;
    const [tick, duration] = [events.tick[row], events.duration[row]];
    notes.push({
      row,
      part: events.part[row],
      instrument: instruments[row],
      role: song.instruments[instruments[row]].role,
      key: events.data1[row],
      velocity: events.data2[row],
      tick,
      duration,
      releaseTick: releases[row],
      startMs: clock.msAt(tick),
      endMs: clock.msAt(tick + duration),
    });
  }
  return notes;
}

/** Calls `visit` at each tick where the number of audible notes held, by key or pedal, changes. */
export function forEachPolyphonyStep(
  song: Song,
  visit: (tick: number, notes: number) => void,
  parts?: ReadonlySet<number>,
): void {
  const { events } = song;
  const instruments = instrumentsByRow(song);
  const releases = releaseTicks(song);
  const starts = new Float64Array(events.length);
  const allEnds = new Float64Array(events.length);
  let count = 0;
  for (let row = 0; row < events.length; row++) {
    if (events.kind[row] !== EventKind.Note || parts?.has(events.part[row]) === false) continue;
    if (!isAudible(song.instruments[instruments[row]].role)) continue;
    starts[count] = events.tick[row];
    // A note of no length still takes a voice.
    allEnds[count++] = Math.max(releases[row], events.tick[row] + 1);
  }
  const ends = allEnds.subarray(0, count).sort();
  for (let started = 0, ended = 0; ended < count;) {
    const tick = started < count ? Math.min(starts[started], ends[ended]) : ends[ended];
    while (started < count && starts[started] === tick) started++;
    while (ended < count && ends[ended] === tick) ended++;
    visit(tick, started - ended);
  }
}

/** The most notes held at once, in all parts or in those given. */
export function peakPolyphony(song: Song, parts?: ReadonlySet<number>): number {
  let peak = 0;
  forEachPolyphonyStep(song, (_tick, notes) => (peak = Math.max(peak, notes)), parts);
  return peak;
}

/** Playing time, from the start point to the stop point. */
export function playingTimeMs(song: Song): number {
  const clock = new Clock(song.timing);
  return Math.max(0, clock.msAt(song.stopTick ?? song.endTick) - clock.msAt(song.startTick));
}
