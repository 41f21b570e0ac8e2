import type { DiagnosticCode } from './codes.js';
import type {
  Diagnostic,
  OrLater,
  FormatName,
  JsonObject,
  ListedEvent,
  ParsedFile,
  ReadOptions,
  TreeNode,
} from './core/index.js';
import { parseFile } from './parse.js';
import {
  Clock,
  type Device,
  EventKind,
  forEachPolyphonyStep,
  type Instrument,
  instrumentsByRow,
  type Mark,
  type Metadata,
  peakPolyphony,
  type Rights,
  type Role,
  type Song,
  type Voice,
} from './song/index.js';

/** The long parts of an inspection, which are left out unless asked for. */
export interface InspectOptions {
  /** The file's structures, with offsets and decoded fields. */
  tree?: boolean;
  /** Every stored event, decoded. */
  events?: boolean;
  /** Every note, and polyphony over time. */
  notes?: boolean;
}

/** An instrument, as an inspection lists it. */
export interface InstrumentSummary {
  name?: string;
  role: Role;
  program: number;
  /** `gm`, or the kinds of voice that the file defines for it. */
  sounds: ('gm' | Voice['kind'])[];
}

/** A part, as an inspection lists it. */
export interface PartSummary {
  name?: string;
  role: Role;
  channel: number;
  noteCount: number;
  clipCount: number;
  /** Those that play its notes. */
  instruments: InstrumentSummary[];
}

/** A note, timed from the start point. */
export interface InspectedNote {
  /** Index into `parts`. */
  part: number;
  key: number;
  velocity: number;
  startMs: number;
  durationMs: number;
}

/** What is in a file and what is wrong with it, as plain JSON. Times count from the start point. */
export interface Inspection {
  format: FormatName;
  variant: string;
  /** The format of the wrapper that it came in. */
  wrapper?: FormatName;
  bytes: number;
  device: Device;
  noteCount: number;
  durationMs: number;
  /** The most notes held at once. */
  polyphony: number;
  metadata: Metadata;
  rights: Rights;
  parts: PartSummary[];
  lyricCount: number;
  graphicCount: number;
  chordCount: number;
  marks: { kind: Mark['kind']; name: string; ms: number }[];
  details: JsonObject;
  diagnostics: Diagnostic<OrLater<DiagnosticCode>>[];
  tree?: TreeNode;
  events?: ListedEvent[];
  notes?: InspectedNote[];
  polyphonyOverTime?: { ms: number; notes: number }[];
}

function summariseInstrument({ name, role, program, zones }: Instrument): InstrumentSummary {
  const sounds = [...new Set(zones.map((zone) => zone.voice.kind))];
  return { name, role, program, sounds: sounds.length > 0 ? sounds : ['gm'] };
}

function summariseParts(song: Song): PartSummary[] {
  const { events } = song;
  const instruments = instrumentsByRow(song);
  const tallies = song.parts.map(() => ({ noteCount: 0, clipCount: 0, played: new Set<number>() }));
  for (let row = 0; row < events.length; row++) {
    const tally = tallies[events.part[row]];
    if (events.kind[row] === EventKind.Clip) tally.clipCount++;
    if (events.kind[row] !== EventKind.Note) continue;
    tally.noteCount++;
    tally.played.add(instruments[row]);
  }
  const summaries = song.instruments.map(summariseInstrument);
  return song.parts.map(({ name, role, channel }, part) => {
    const { played, ...counts } = tallies[part];
    return { name, role, channel, ...counts, instruments: [...played].map((index) => summaries[index]) };
  });
}

function roundedMs(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}

function timesIn(song: Song): (tick: number) => number {
  const clock = new Clock(song.timing);
  const startMs = clock.msAt(song.startTick);
  return (tick) => roundedMs(clock.msAt(tick) - startMs);
}

function* notesOf(song: Song): Generator<InspectedNote> {
  const { kind, tick, part, data1, data2, duration } = song.events;
  const msAt = timesIn(song);
  for (let row = 0; row < kind.length; row++) {
    if (kind[row] !== EventKind.Note) continue;
    const startMs = msAt(tick[row]);
    const durationMs = roundedMs(msAt(tick[row] + duration[row]) - startMs);
    yield { part: part[row], key: data1[row], velocity: data2[row], startMs, durationMs };
  }
}

function* polyphonyOf(song: Song): Generator<{ ms: number; notes: number }> {
  const msAt = timesIn(song);
  const [ticks, counts]: number[][] = [[], []];
  forEachPolyphonyStep(song, (at, held) => {
    if (held === counts.at(-1)) return;
    ticks.push(at);
    counts.push(held);
  });
  for (const [step, at] of ticks.entries()) yield { ms: msAt(at), notes: counts[step] };
}

/** The lists of an inspection that grow with the file, item by item, for a caller that cannot hold them whole. */
export function longListsOf(
  { format, document, song }: ParsedFile,
  options: InspectOptions,
): Record<string, Iterable<unknown>> {
  return {
    ...(options.events && { events: format.events(document) }),
    ...(options.notes && { notes: notesOf(song), polyphonyOverTime: polyphonyOf(song) }),
  };
}

/** Inspects a file that has been parsed already. */
export function describeFile(file: ParsedFile, options: InspectOptions = {}): Inspection {
  const { format, document, song } = file;
  const { variant, noteCount, durationMs, details } = format.summarise(document, song);
  const msAt = timesIn(song);
  return {
    format: format.name,
    variant,
    ...(file.wrapper && { wrapper: file.wrapper.format }),
    bytes: file.size ?? (file.wrapper ?? file).bytes.length,
    device: song.device,
    noteCount,
    durationMs: Math.round(durationMs),
    polyphony: peakPolyphony(song),
    metadata: song.metadata,
    rights: song.rights,
    parts: summariseParts(song),
    lyricCount: song.lyrics.length,
    graphicCount: song.graphics?.objects.length ?? 0,
    chordCount: song.chords.length,
    marks: song.marks.map(({ kind, name, tick }) => ({ kind, name, ms: msAt(tick) })),
    details,
    diagnostics: file.diagnostics,
    ...(options.tree && { tree: format.tree(document) }),
    ...(options.events && { events: [...format.events(document)] }),
    ...(options.notes && { notes: [...notesOf(song)], polyphonyOverTime: [...polyphonyOf(song)] }),
  };
}

/** Says what is in a file of any supported format. Throws `FormatError` if it cannot be used. */
export function inspect(bytes: Uint8Array, options: ReadOptions & InspectOptions = {}): Inspection {
  return describeFile(parseFile(bytes, options), options);
}
