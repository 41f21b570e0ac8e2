export { type ArchiveLimits, DEFAULT_ARCHIVE_LIMITS } from './budget.js';
export { bufferSource, type ByteSource, windowedSource } from './byte-source.js';
export { type ArchiveFile, filesOf, nameEntries, possibleNameEncodings } from './entry-names.js';
export { ArchiveError } from './errors.js';
export { isDocument, readNestedDirectory } from './nested.js';
export { headOfEntry, unpackEntry } from './unpack-entry.js';
export { type EntryLocation, placeOf, readZipDirectory, type StoredEntry } from './zip-directory.js';
