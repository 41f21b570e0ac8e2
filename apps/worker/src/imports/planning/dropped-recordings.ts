import type { Dropped, ReleaseMessage } from '#catalog';
import type { PlannedItem } from './planned-item.js';

export interface PlannedMessage {
  source: string;
  message: ReleaseMessage;
}

/** A message replaces all that its release had, so the recordings that it leaves out are taken down. */
export function takedownsOf({ source, message }: PlannedMessage, dropped: Dropped[]): PlannedItem[] {
  const first = message.recordings.length + 1;
  if (message.purge && dropped.length === 0) {
    return [{ source, row: first, skipped: 'No tone of the purged release is in the catalog' }];
  }
  const notes = [message.purge ? 'The release was purged' : 'The release no longer has this recording'];
  return dropped.map(({ sku, toneId }, index) => {
    return { source, row: first + index, sku, toneId, message, notes, action: 'takedown', fields: { offers: [] } };
  });
}
