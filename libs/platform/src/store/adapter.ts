import type { Readable } from 'node:stream';

/** Both ends are included, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

export interface ObjectInfo {
  key: string;
  bytes: number;
  modifiedAt: Date;
}

/** Something that the service has to do, and that the storage did not let it. */
export interface Denial {
  action: string;
  reason: string;
}

/** One kind of storage. A reader sees a whole object or none; a missing object is `undefined`, and any error an outage. */
export interface StoreAdapter {
  /** Creates the folder or bucket if it is missing. */
  prepare(): Promise<void>;
  write(key: string, bytes: Uint8Array): Promise<void>;
  /** May move the file away. */
  writeFile(key: string, path: string, bytes: number): Promise<void>;
  read(key: string): Promise<Buffer | undefined>;
  open(key: string, range?: ByteRange): Promise<Readable | undefined>;
  stat(key: string): Promise<ObjectInfo | undefined>;
  delete(key: string): Promise<void>;
  list(prefix: string): AsyncIterable<ObjectInfo>;
  /** The room that is left, where the storage can tell. */
  freeBytes?(): Promise<number>;
  /** Throws unless the storage answers. */
  check(): Promise<void>;
  /** Tries each action that a policy could forbid. */
  denials?(): Promise<Denial[]>;
  close(): void;
}
