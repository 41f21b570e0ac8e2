export const FILE_ID = 'melo';
export const TRACK_ID = 'trac';
export const VOICES_PER_TRACK = 4;
export const MFI_TRACKS = 4;

/** What follows the delta of an event that is no note. */
export const Status = { Normal: 0xff, Audio: 0x7f } as const;

/** The commands after `Status.Normal`. From `Program` to `Modulation`, the top two bits of the data are a voice. */
// prettier-ignore
export const MfiCommand = {
  MasterVolume: 0xb0, MasterBalance: 0xb1, MasterTuning: 0xb3, DrumChannel: 0xba, TempoChange: 0xbc, StopNotes: 0xbe,
  Reset: 0xbf, Tempo: 0xc0, Cue: 0xd0, Wait: 0xdc, Loop: 0xdd, Nop: 0xde, EndOfTrack: 0xdf, Program: 0xe0, Bank: 0xe1,
  Volume: 0xe2, Pan: 0xe3, Bend: 0xe4, Channel: 0xe5, Expression: 0xe6, BendRange: 0xe7, FineBend: 0xe8,
  NextFineBend: 0xe9, Modulation: 0xea, Maker: 0xff,
} as const;

/** Commands from here on state the length of their data. */
export const FIRST_SIZED_COMMAND = 0xf0;

/** Ticks a quarter note, by the low four bits of a tempo command. */
export const TIMEBASES = [6, 12, 24, 48, 96, 192, 384, undefined, 15, 30, 60, 120, 240, 480, 960] as const;
export const MFI_TEMPO_RANGE = { slowest: 20, fastest: 255 } as const;

/** The key of pitch 0. */
export const BASE_KEYS = { melodic: 45, drums: 35 } as const;
/** By the low two bits of a note's first extra byte. */
export const OCTAVE_SHIFTS = [0, 12, -24, -12] as const;
export const HIGHEST_PITCH = 62;
export const MFI_MELODIC_KEYS = [BASE_KEYS.melodic - 24, BASE_KEYS.melodic + HIGHEST_PITCH + 12] as const;
/** General MIDI's programs fill this bank and the next. */
export const GM_BANK = 2;

export interface MfiNote {
  kind: 'note';
  offset: number;
  delta: number;
  voice: number;
  pitch: number;
  gate: number;
  /** Velocity and octave shift in the first byte, where the header asks for one. */
  data: Uint8Array;
}

export interface MfiMessage {
  kind: 'message';
  offset: number;
  delta: number;
  status: number;
  command: number;
  data: Uint8Array;
}

export type MfiEvent = MfiNote | MfiMessage;

export interface MfiChunk {
  id: string;
  offset: number;
  data: Uint8Array;
}

export interface MfiTrack {
  id: typeof TRACK_ID;
  offset: number;
  size: number;
  events: MfiEvent[];
}

/** An MFi melody, complete. */
export interface MfiDocument {
  /** 1 for a ringtone and 2 for a song, and their subtype. */
  type: [major: number, minor: number];
  /** As stated. */
  trackCount: number;
  header: MfiChunk[];
  body: (MfiChunk | MfiTrack)[];
  /** What follows the length that the file states. */
  trailing: Uint8Array;
  size: number;
}

export function mfiTracks({ body }: Pick<MfiDocument, 'body'>): MfiTrack[] {
  return body.filter((chunk) => 'events' in chunk);
}

/** Of repeated chunks the last counts. */
export function mfiHeaderData({ header }: Pick<MfiDocument, 'header'>, id: string): Uint8Array | undefined {
  return header.findLast((chunk) => chunk.id === id)?.data;
}

/** The command of a normal message. All sixteen tempo commands give `MfiCommand.Tempo`. */
export function mfiCommandOf(event: MfiEvent): number | undefined {
  if (event.kind === 'note' || event.status !== Status.Normal) return undefined;
  return (event.command & 0xf0) === MfiCommand.Tempo ? MfiCommand.Tempo : event.command;
}

export function countNotes(document: Pick<MfiDocument, 'body'>): number {
  return mfiTracks(document).reduce((sum, { events }) => sum + events.filter(({ kind }) => kind === 'note').length, 0);
}
