import type { CodeTable } from '#formats';

/** Why an import, or one of its rows, did not go through. */
export const IMPORT_ERRORS = {
  'import-not-zip': 'The upload is not a ZIP archive, or is cut off.',
  'import-empty': 'The archive holds no files.',
  'import-unsafe-path': 'A path in the archive is absolute or leads out of it.',
  'import-unreadable-entry': 'A file in the archive is damaged, encrypted, a link, or packed by an unsupported method.',
  'import-duplicate-path': 'The archive holds two different files at one path.',
  'import-missing-file': 'A row names no file, or one that is not in the archive.',
  'import-ambiguous-file': 'A row names a file that several folders hold.',
  'import-duplicate-sku': 'An earlier row has the same sku.',
  'import-duplicate-file': 'An earlier row names the same file, and no sku tells the two apart.',
  'import-invalid-row': 'A row has more cells than the header has columns.',
  'import-invalid-value': 'A cell does not hold a value of its column, such as a price that is no number.',
  'import-ambiguous-date': 'A date can be read in two ways; the option `dateOrder` settles it.',
  'import-ambiguous-number': 'A price can be read in two ways; the option `decimal` settles it.',
  'import-ambiguous-encoding': 'The text encoding cannot be told; the option `encoding` settles it.',
  'import-unknown-encoding': 'The encoding asked for does not exist.',
  'import-manifest-missing': 'The manifest or sheet asked for is not there.',
  'import-manifest-unreadable': 'The manifest is malformed.',
  'import-manifest-no-key': 'No column names the file or the sku; the option `columns` settles it.',
  'import-cancelled': 'The import was cancelled before it came to this row.',
  'import-tone-deleted': 'The tone was deleted while the import was waiting for it.',
  'import-not-dry-run': 'Only a dry run can be run for real.',
  'import-finished': 'The import has ended, so there is nothing to cancel.',
  'import-running': 'The import is still running.',
  'import-expired': 'The archive has been removed, so the import cannot run again.',
  'limit-import-size': 'The archive is larger than the limit on an import.',
  'limit-import-entries': 'The archive or its manifest has more entries than the limit.',
  'limit-import-unpacked-size': 'The archive unpacks to more than the limit.',
  'limit-manifest-size': 'The manifest is larger than the limit.',
} as const satisfies CodeTable;

export type ImportErrorCode = keyof typeof IMPORT_ERRORS;
