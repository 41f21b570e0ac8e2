import type { GraphicsTrack } from '../smaf-graphics/index.js';
import type { SmafWaveType } from './coding/samples.js';
import type { SequenceBody } from './sequence/events.js';

/** What every chunk has. In a numbered chunk such as `MTR`, the last character of `id` is the number. */
interface ChunkHead<Kind extends string> {
  kind: Kind;
  id: string;
  /** Where the chunk was read from, header included. Writing ignores both. */
  offset?: number;
  size?: number;
}

interface Container<Kind extends string> extends ChunkHead<Kind> {
  chunks: SmafChunk[];
}

/** A chunk with no public description, kept as it is. */
export interface SmafOpaqueChunk extends ChunkHead<'opaque'> {
  body: Uint8Array;
}

/** Bytes among chunks that are no chunk. Its `id` is empty. */
export interface SmafJunk extends ChunkHead<'junk'> {
  bytes: Uint8Array;
}

/** A two-letter tag and its value, still in the chunk's encoding. */
export interface SmafTagged {
  tag: string;
  value: Uint8Array;
}

/** `CNTI`. */
export interface SmafContentsInfo extends ChunkHead<'contentsInfo'> {
  contentsClass: number;
  contentsType: number;
  codeType: number;
  copyStatus: number;
  copyCount: number;
  /** Values keep their escapes. */
  options: SmafTagged[];
  /** What follows the last value: normally one comma. */
  rest: Uint8Array;
}

/** `Dch`, numbered by its code type, and `Mhvs`. */
export interface SmafTagList extends ChunkHead<'tagList'> {
  items: SmafTagged[];
  rest: Uint8Array;
}

/** `Pro`+05: the MA-5's start point, stop point and phrases, in ticks. */
export interface SmafPlayRange extends ChunkHead<'playRange'> {
  /** From bit 31 down: which of the phrases A, B, E, I, K, S and R follow. */
  phraseFlags: number;
  start: number;
  stop: number;
  phrases: { start: number; stop: number }[];
  rest: Uint8Array;
}

/** Addresses count bytes of the decoded sequence; those one byte wide count places in the sub-sequence list. */
export type SmafSeekEntry =
  | { type: 'start' | 'stop'; address: number; width: 1 | 4 }
  | { type: 'phrase'; letter: string; start: number; stop: number }
  | { type: 'list'; letters: string };

/** `MspI` and `AspI`. */
export interface SmafSeekInfo extends ChunkHead<'seekInfo'> {
  entries: SmafSeekEntry[];
  /** What follows the last entry: normally one comma. */
  rest: Uint8Array;
}

/** `Mtsq`, `Atsq`, `Mssq` and `SEQU` are sequences; `Mtsu`, `Atsu` and `EXVO` are set-ups, which store no durations. */
export interface SmafSequence<Kind extends 'sequence' | 'setup' = 'sequence'> extends ChunkHead<Kind>, SequenceBody {}

/** `Mwa`. */
export interface SmafStreamWave extends ChunkHead<'streamWave'>, SmafWaveType {
  sampleRate: number;
  data: Uint8Array;
}

/** `Awa`, in the wave type of its track. */
export interface SmafAudioWave extends ChunkHead<'audioWave'> {
  data: Uint8Array;
}

/** `DEVO`. */
export interface SmafDefaultVoice extends ChunkHead<'defaultVoice'> {
  program: number;
}

/** `Msc`: one utterance, in Yamaha's HV-Script. */
export interface SmafSpeechScript extends ChunkHead<'speechScript'> {
  script: Uint8Array;
}

/** `OPDA`, `Mtsp`, `VOIC`, `Mthv`, `Mhsc` and `HVP`, which hold nothing but chunks. */
export type SmafGroup = Container<'group'>;

/** What a score track says of one channel, beside its events. */
export interface SmafChannelStatus {
  /** Whether transposing moves it. Handy Phone Standard: 1 yes. Mobile Standard: 1 no, 2 yes. */
  keyControl: number;
  vibration: boolean;
  led: boolean;
  reserved: number;
  /** 0 unstated, 1 melody, 2 accompaniment, 3 rhythm. */
  channelType: number;
}

interface TrackTiming {
  formatType: number;
  /** 0 is one stream; 1 is phrases, played in the order of a list. */
  sequenceType: number;
  durationBase: number;
  gateBase: number;
}

/** `MTR`. Format types: 0 Handy Phone Standard, 1 and 2 Mobile Standard with and without compression, 3 MA-7. */
export interface SmafScoreTrack extends Container<'scoreTrack'>, TrackTiming {
  channels: SmafChannelStatus[];
}

/** `ATR`. */
export interface SmafAudioTrack extends Container<'audioTrack'>, TrackTiming, SmafWaveType {
  rateCode: number;
  reserved: number;
}

/** `MSTR`. Format type 1, which MA-5 tools write, holds meta events like those of an SMF. */
export interface SmafMasterTrack extends Container<'masterTrack'>, Omit<TrackTiming, 'gateBase'> {
  option: Uint8Array;
}

/** `MMMG`, the one track of SMAF/Phrase. */
export interface SmafPhraseTrack extends Container<'phraseTrack'> {
  version: number;
  tickMs: number;
}

/** `GTR`. */
export interface SmafGraphicsTrack extends ChunkHead<'graphicsTrack'> {
  track: GraphicsTrack;
}

/** A track that makes sound. */
export type SmafSoundTrack = SmafScoreTrack | SmafAudioTrack | SmafPhraseTrack;

/** Any chunk of a SMAF file. */
export type SmafChunk =
  | SmafOpaqueChunk
  | SmafJunk
  | SmafContentsInfo
  | SmafTagList
  | SmafPlayRange
  | SmafSeekInfo
  | SmafSequence
  | SmafSequence<'setup'>
  | SmafStreamWave
  | SmafAudioWave
  | SmafDefaultVoice
  | SmafSpeechScript
  | SmafGroup
  | SmafSoundTrack
  | SmafMasterTrack
  | SmafGraphicsTrack;

/** A whole SMAF file. */
export interface SmafDocument {
  chunks: SmafChunk[];
  /** A correct CRC is computed on writing; a wrong one is kept as it was stored. */
  crc: 'correct' | 'missing' | { stored: number };
  /** Bytes after the file chunk. */
  trailing: Uint8Array;
}

export const NO_BYTES = new Uint8Array(0);

export type SmafChunkOf<Kind extends SmafChunk['kind']> = Extract<SmafChunk, { kind: Kind }>;

/** The chunks of one kind directly in a file or in a chunk. */
export function smafChunks<Kind extends SmafChunk['kind']>(
  parent: { chunks: SmafChunk[] } | undefined,
  kind: Kind,
): SmafChunkOf<Kind>[] {
  return (parent?.chunks ?? []).filter((chunk): chunk is SmafChunkOf<Kind> => chunk.kind === kind);
}

export function smafGroup(parent: { chunks: SmafChunk[] } | undefined, id: string): SmafGroup | undefined {
  return smafChunks(parent, 'group').find((group) => group.id === id);
}

export function smafChunkNumber(chunk: { id: string }): number {
  return chunk.id.charCodeAt(3);
}

export function numberedId(stem: string, number: number): string {
  return stem + String.fromCharCode(number);
}

const NUMBERED_STEMS = /^(MTR|ATR|GTR|Mwa|Awa|Dch|Pro|HVP|HVD|Msc)/;

/** An id as people write it: `Mtsq`, or `MTR 5`. */
export function smafChunkName(chunk: { id: string }): string {
  const numbered = NUMBERED_STEMS.test(chunk.id) || /[^ -~]$/.test(chunk.id);
  return numbered ? `${chunk.id.slice(0, 3)} ${smafChunkNumber(chunk)}` : chunk.id;
}

/** Milliseconds a tick, by time base code (SMAF 4.4.1). */
export const SMAF_TIME_BASES: Readonly<Partial<Record<number, number>>> = {
  0x00: 1, 0x01: 2, 0x02: 4, 0x03: 5, 0x10: 10, 0x11: 20, 0x12: 40, 0x13: 50,
}; // prettier-ignore
