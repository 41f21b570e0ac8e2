import type { FormatName } from '#media';
import type { Song } from '../song/song.js';
import type { FileBytes } from './file-bytes.js';
import { DEFAULT_LIMITS, type Limits, UnpackBudget } from './limits.js';
import { type Diagnostic, DiagnosticLog, type LossLog } from '../reports/reports.js';

export type { FormatName };

/** A file supplied beside a tone: an XF header or karaoke file, a bank, a wave. */
export interface SideFile {
  name: string;
  bytes: Uint8Array;
}

/** How a file is read. */
export interface ReadOptions {
  limits?: Partial<Limits>;
  /** The encoding of text that declares none, in place of detection. */
  encoding?: string;
  /** The only files that references can reach. */
  sideFiles?: readonly SideFile[];
}

/** What a reader needs beside the bytes. `Code` is the set of diagnostic codes that it may report. */
export interface ReadContext<Code extends string = string> {
  readonly limits: Limits;
  readonly unpacked: UnpackBudget;
  readonly diagnostics: DiagnosticLog<Code>;
  readonly encoding?: string;
  readonly sideFiles: readonly SideFile[];
  /** Where the bytes being read start in the file: above zero for an SMF or a bank inside a container. */
  readonly baseOffset: number;
}

/** Anything that JSON can hold. */
export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;
/** Named values. One that is undefined is left out of the JSON. */
export interface JsonObject {
  [key: string]: JsonValue | undefined;
}

/** The headline facts of a document. */
export interface Summary {
  variant: string;
  /** Notes as stored, played or not. */
  noteCount: number;
  durationMs: number;
  /** A few facts that only this format has. */
  details: JsonObject;
}

/** One structure of a file, for the chunk tree. */
export interface TreeNode {
  name: string;
  offset: number;
  size: number;
  fields?: JsonObject;
  children?: TreeNode[];
}

/** One stored event, decoded, for the event list. */
export interface ListedEvent extends JsonObject {
  track: string;
  tick: number;
  type: string;
}

/** A file format: its bytes, its own complete document, and what that document means. */
export interface Format<Document = unknown> {
  readonly name: FormatName;
  /** Judges by content alone, and never throws. */
  recognises(bytes: Uint8Array): boolean;
  read(bytes: Uint8Array, context: ReadContext): Document;
  /** Gives the bytes that were read, unless reading repaired them or the document was edited. */
  write(document: Document): Uint8Array;
  toSong(document: Document, context: ReadContext): Song;
  summarise(document: Document, song: Song): Summary;
  tree(document: Document): TreeNode;
  events(document: Document): Iterable<ListedEvent>;
  /** The same document with these metadata fields replaced and the music untouched. */
  withMetadata?(document: Document, metadata: Song['metadata'], losses: LossLog): Document;
}

/** What a format's `read` and `toSong` take, for calling them without `parseFile`. */
/** A format of recordings, whose files may be past `maxFileBytes`. */
export interface InPlaceFormat<Document = unknown> extends Format<Document> {
  /** Reads a file and leaves its sound in it. Undefined for a file of another format. */
  readInPlace(file: FileBytes, options: ReadOptions): ParsedFile | undefined;
}

/** A file in both models. */
export interface ParsedFile<Document = unknown> {
  format: Format<Document>;
  bytes: Uint8Array;
  /** Set for a large recording, whose `bytes` may have to be read when they are asked for. */
  size?: number;
  document: Document;
  song: Song;
  diagnostics: Diagnostic[];
  /** Whether reading changed the structure, so that the document writes other bytes than it came from. */
  repaired: boolean;
  /** What the file came in, where `parseFile` took it out of a wrapper. `noTransfer` is in the song's rights too. */
  wrapper?: { format: FormatName; bytes: Uint8Array; noTransfer: boolean };
}

/** What a format's `read` and `toSong` need beside the bytes, for a program that calls them itself. */
export function createReadContext(options: ReadOptions = {}): ReadContext {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  return {
    limits,
    unpacked: new UnpackBudget(limits),
    diagnostics: new DiagnosticLog(),
    encoding: options.encoding,
    sideFiles: options.sideFiles ?? [],
    baseOffset: 0,
  };
}
