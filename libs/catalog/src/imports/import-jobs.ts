import { defineJob } from '#jobs';
import type { Author } from '../tones/tone-journal.js';

/** One start of an import. `retry` has rejected tones tried again even though their files are unchanged. */
export interface ImportRun {
  importId: string;
  run: number;
  retry: boolean;
}

/** Reads the archive's directory and manifests, and writes the items. */
export const PLAN_IMPORT = defineJob<ImportRun>('import.plan');

/** Takes the next items, notes which tones have finished, and adds the next step or ends the import. */
export const ADVANCE_IMPORT = defineJob<ImportRun>('import.advance');

/** Takes back the next tones, and adds the next step or ends the undoing. */
export const UNDO_IMPORT = defineJob<ImportRun & { by: Author; afterToneId?: string }>('import.undo');

export const IMPORT_PREFIX = 'imports/';

export function importObjectKey(importId: string, part: 'archive' | 'manifest'): string {
  return `${IMPORT_PREFIX}${importId}/${part}`;
}
