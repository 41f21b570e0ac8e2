import { readSync } from 'node:fs';
import type { Failure, Source } from '#catalog';
import {
  isTone,
  type Limits,
  type ParsedFile,
  parseFile,
  parseStoredFile,
  type ReadOptions,
  type SideFile,
} from '#formats';

/** A source with its bytes, and the limits on working with it. */
export interface LoadedSource extends Pick<Source, 'reading' | 'metadata' | 'enforceRights'> {
  /** A large recording is not held. While a task runs, `descriptor` is open on a copy of it. */
  content: Uint8Array | { sha256: string; length: number; descriptor?: number };
  sideFiles: SideFile[];
  cover?: Uint8Array | 'own';
  limits: Limits;
  maxArtworkPixels: number;
  maxRenderSeconds: number;
  memoryBytes: number;
}

export function readOptionsOf({ limits, reading, sideFiles }: LoadedSource): ReadOptions {
  return { limits, encoding: reading.encoding, sideFiles };
}

export function open(source: LoadedSource): ParsedFile {
  const { content } = source;
  if (!('sha256' in content)) return parseFile(content, readOptionsOf(source));
  const { length, descriptor = -1 } = content;
  const readInto = (target: Uint8Array, offset: number): void =>
    void readSync(descriptor, target, 0, target.length, offset);
  return parseStoredFile({ length, readInto }, readOptionsOf(source));
}

/** Why a file that can be read is not to be used as a tone. A diagnostic of severity `error` means lost music. */
export function objectionTo(file: ParsedFile, { reading }: LoadedSource): Failure | undefined {
  if (!isTone(file)) {
    return { code: 'not-a-tone', message: 'The file holds sounds but no music; send it as a side file of a tone' };
  }
  const damage = reading.rescue ? undefined : file.diagnostics.find(({ severity }) => severity === 'error');
  if (!damage) return undefined;
  const { code, offset, message } = damage;
  return { code, offset, message: `${message}. With rescue=true, what can be read of the file is used` };
}
