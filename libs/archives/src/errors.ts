import { CarillonError } from '#formats';

/** Imports report these under the same names, and their table of codes describes them. */
export type ArchiveErrorCode =
  | 'import-not-zip'
  | 'import-unsafe-path'
  | 'import-unreadable-entry'
  | 'import-duplicate-path'
  | 'limit-import-entries'
  | 'limit-import-unpacked-size';

/** A fault in an archive. Trying again cannot help. */
export class ArchiveError extends CarillonError<ArchiveErrorCode> {}
