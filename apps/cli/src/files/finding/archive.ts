import { posix } from 'node:path';
import {
  type ArchiveFile,
  ArchiveError,
  type ByteSource,
  DEFAULT_ARCHIVE_LIMITS,
  filesOf,
  headOfEntry,
  isDocument,
  readNestedDirectory,
  unpackEntry,
} from '#archives';
import { type Candidate, companionIndex, type Folder } from './candidate.js';
import type { Obstacle } from './disk.js';

export interface ArchiveFlags {
  maxEntries?: number;
  maxNesting?: number;
}

/** Every file of an archive and of those inside it, or nothing where the archive is an office document. */
export async function filesInArchive(
  file: string,
  source: ByteSource,
  top: Folder,
  { maxEntries = DEFAULT_ARCHIVE_LIMITS.maxEntries, maxNesting }: ArchiveFlags,
): Promise<Iterable<Candidate | Obstacle> | undefined> {
  const entries = await readNestedDirectory(source, { ...DEFAULT_ARCHIVE_LIMITS, maxEntries, maxNesting });
  if (isDocument(entries)) return undefined;
  const files = filesOf(entries);
  const companionsOf = companionIndex(files, ({ path }) => path);
  const folders = new Map([['.', top]]);
  const folderAt = (path: string): Folder => {
    const folder = folders.get(path) ?? { name: posix.basename(path), parent: folderAt(posix.dirname(path)) };
    folders.set(path, folder);
    return folder;
  };
  const candidateOf = ({ path, location }: ArchiveFile): Candidate => ({
    file: `${file}/${path}`,
    name: posix.basename(path),
    folder: folderAt(posix.dirname(path)),
    size: location.bytes,
    head: (bytes) => headOfEntry(source, location, bytes),
    read: (mostBytes) => unpackEntry(source, location, mostBytes),
    companions: () => companionsOf(path).flatMap((companion) => (companion.problem ? [] : candidateOf(companion))),
  });
  return (function* () {
    for (const entry of files) {
      const { path, problem } = entry;
      yield problem
        ? { file: `${file}/${path}`, error: new ArchiveError(problem.code, problem.message) }
        : candidateOf(entry);
    }
  })();
}
