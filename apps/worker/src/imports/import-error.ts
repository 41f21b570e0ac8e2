import type { ImportErrorCode } from '#catalog';
import { CarillonError } from '#formats';

/** A fault in an archive or a manifest. Trying again with the same options cannot help. */
export class ImportError extends CarillonError<ImportErrorCode> {}

/** Text from a user's file, short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 80).replace(/\p{Cs}$/u, '')}…` : text}"`;
}
