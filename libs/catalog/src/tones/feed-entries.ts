import type { Transaction } from '#jobs';
import { isShown, onSale } from '../rights/sale.js';
import { differ } from '../storable.js';
import type { ToneChange, ToneRecord } from './tone-record.js';

// prettier-ignore
export const CHANGE_TYPES = [
  'created', 'ready', 'rejected', 'updated', 'published', 'unpublished', 'deleted', 'restored', 'files',
  'offer-began', 'offer-ended',
] as const;

export type ChangeType = (typeof CHANGE_TYPES)[number];

/** An offer may begin between a write and its commit, which is at most this much later. */
const LONGEST_TRANSACTION_MS = 60_000;

interface Entry {
  toneId: string;
  type: ChangeType;
  shown: boolean;
  /** Left out for now. */
  at?: string;
}

/** What matters most about a change. */
export function typeOfChange({ before, after, restored }: ToneChange): ChangeType {
  if (!after) return 'deleted';
  if (!before) return restored ? 'restored' : 'created';
  const [was, is] = [before, after].map(({ publication }) => publication === 'published');
  if (was !== is) return is ? 'published' : 'unpublished';
  return before.status !== after.status && after.status !== 'processing' ? after.status : 'updated';
}

function datesOf(tone: ToneRecord | undefined, now: Date): Entry[] {
  if (tone?.status !== 'ready' || tone.publication !== 'published') return [];
  const dates = tone.offers.flatMap(({ availableFrom: from, availableUntil: until }): [ChangeType, string | null][] => {
    if (from && until && until <= from) return [];
    return [
      ['offer-began', from],
      ['offer-ended', until],
    ];
  });
  const coming = dates.flatMap(([type, at]) =>
    at && at > now.toISOString() ? { toneId: tone.id, type, at, shown: true } : [],
  );
  return [...new Map(coming.map((entry) => [entry.type + entry.at, entry])).values()];
}

/** Writes one tenant's changes into its feed, and the dates at which their offers will begin or end. */
export async function feedChanges(tx: Transaction, changes: ToneChange[]): Promise<void> {
  const now = new Date();
  const committed = new Date(now.getTime() + LONGEST_TRANSACTION_MS);
  const entries: Entry[] = [];
  const rescheduled: string[] = [];
  for (const change of changes) {
    const { before, after } = change;
    const { id: toneId } = (after ?? before)!;
    const [old, dates] = [datesOf(before, now), datesOf(after, now)];
    const hasNewDates = differ(old, dates);
    const isOnShow = [before, after].some((tone) => tone && isShown(tone, {}, now));
    const mayComeOnShow = hasNewDates && before !== undefined && isShown(before, {}, committed);
    entries.push({ toneId, type: typeOfChange(change), shown: isOnShow || mayComeOnShow });
    if (hasNewDates) entries.push(...dates);
    if (hasNewDates && old.length > 0) rescheduled.push(toneId);
  }
  const { tenantId } = (changes[0].after ?? changes[0].before)!;
  await tx.$executeRaw`
    WITH cancelled AS (
      DELETE FROM feed_entries WHERE tone_id = ANY(${rescheduled}::uuid[]) AND at > ${now} AND position IS NULL
        AND type IN ('offer-began', 'offer-ended')
    )
    INSERT INTO feed_entries (tenant_id, tone_id, type, shown, at)
    SELECT ${tenantId}::uuid, "toneId", type, shown, COALESCE(at, date_trunc('milliseconds', clock_timestamp()))
    FROM jsonb_to_recordset(${JSON.stringify(entries)}::jsonb)
      AS entry("toneId" uuid, type text, shown boolean, at timestamptz)`;
}

/** For what a tone shows and its row does not hold: its renditions, and a new file that waits. */
export async function feedFiles(tx: Transaction, toneIds: string[], { forStorefront = true } = {}): Promise<void> {
  if (toneIds.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO feed_entries (tenant_id, tone_id, type, shown, at)
    SELECT tenant_id, id, 'files', ${forStorefront} AND status = 'ready' AND ${onSale()},
      date_trunc('milliseconds', clock_timestamp())
    FROM tones WHERE id = ANY(${toneIds}::uuid[])`;
}
