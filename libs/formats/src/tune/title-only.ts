import type { LossLog } from '../reports/reports.js';
import { type Metadata, METADATA_FIELDS } from '../song/metadata.js';

/** For a format whose only text is its title. `format` is its name as the subject of a sentence. */
export function reportFieldsBesideTitle(
  metadata: Metadata,
  format: string,
  losses: LossLog<'tune-text-dropped'>,
): void {
  for (const field of METADATA_FIELDS) {
    if (field !== 'title' && metadata[field])
      losses.add('tune-text-dropped', `${format} has no place for the ${field}`);
  }
}
