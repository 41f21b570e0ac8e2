import { Injectable } from '@nestjs/common';
import { Database, type FeedEntry } from '#platform';
import { Refusal } from '../refusal.js';
import { type ChangeType, feedChanges } from '../tones/feed-entries.js';
import { ToneEvents } from '../tones/tone-events.js';
import type { ToneWithRenditions } from '../tones/tone-record.js';
import { ToneRepository } from '../tones/tone-repository.js';

const NUMBERED_AT_ONCE = 2000;
const KEEP_DAYS = 30;
const START = '0';
const CURSOR = /^(\d{1,15})-[0-9a-z]+$/;

export interface FeedRequest {
  cursor?: string;
  limit: number;
  /** Leaves out the changes to tones that were on sale neither before nor after. */
  shownOnly: boolean;
}

export interface FeedPage {
  /** `tone` is as it is now, which is never older than the change. */
  items: { toneId: string; type: ChangeType; at: Date; tone?: ToneWithRenditions }[];
  nextCursor: string;
  hasMore: boolean;
}

/** The time tells an entry from the one that has its position in a database restored from a backup. */
function cursorAt({ position, at }: FeedEntry): string {
  return `${position}-${at.getTime().toString(36)}`;
}

/**
 * Every change to a tenant's tones, in order. Writers commit in any order, so they give their entries no position.
 * Readers take turns to number what has been committed, and so a position is never given below one that has been seen.
 */
@Injectable()
export class ChangeFeed {
  constructor(
    private readonly db: Database,
    private readonly repository: ToneRepository,
    events: ToneEvents,
  ) {
    events.onChanged(feedChanges);
  }

  async page(tenantId: string, { cursor = START, limit, shownOnly }: FeedRequest): Promise<FeedPage> {
    const where = {
      tenantId,
      position: { gt: await this.positionOf(tenantId, cursor) },
      shown: shownOnly || undefined,
    };
    let entries: FeedEntry[] = [];
    for (let count = NUMBERED_AT_ONCE; count === NUMBERED_AT_ONCE && entries.length <= limit;) {
      count = await this.number(tenantId);
      entries = await this.db.feedEntry.findMany({ where, orderBy: { position: 'asc' }, take: limit + 1 });
    }
    const page = entries.slice(0, limit);
    const found = await this.repository.findAll(tenantId, [...new Set(page.map(({ toneId }) => toneId))]);
    const tones = new Map(found.map((tone) => [tone.id, tone]));
    return {
      items: page.map(({ toneId, type, at }) => ({ toneId, type: type as ChangeType, at, tone: tones.get(toneId) })),
      nextCursor: page.length > 0 ? cursorAt(page[page.length - 1]) : cursor,
      hasMore: entries.length > limit,
    };
  }

  /** Forgets the old entries that a later one stands for. A tone's last is kept, so no cursor ever expires. */
  async compact(): Promise<void> {
    await this.db.$executeRaw`
      DELETE FROM feed_entries WHERE id IN (
        SELECT id FROM feed_entries old WHERE at < now() - ${KEEP_DAYS} * interval '1 day' AND EXISTS (
          SELECT FROM feed_entries later
          WHERE later.tone_id = old.tone_id AND later.at > old.at AND later.at <= now()
            AND (later.shown OR NOT old.shown) AND (old.position IS NULL OR later.position > old.position))
        FOR UPDATE SKIP LOCKED)`;
  }

  private async positionOf(tenantId: string, cursor: string): Promise<bigint> {
    if (cursor === START) return 0n;
    const position = BigInt(CURSOR.exec(cursor)?.[1] ?? 0);
    const where = { tenantId, position: { gte: position } };
    const next = position > 0n && (await this.db.feedEntry.findFirst({ where, orderBy: { position: 'asc' } }));
    if (next && (next.position !== position || cursorAt(next) === cursor)) return position;
    const message =
      "The cursor is not from this tenant's feed, or is newer than a restored backup; start again without";
    throw new Refusal('invalid-cursor', message);
  }

  /** Resolves to how many entries it has numbered. A locked one is a date that a writer is cancelling. */
  private number(tenantId: string): Promise<number> {
    return this.db.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`feed ${tenantId}`}, 0))`;
      return tx.$executeRaw`
        WITH due AS (
          SELECT id, at FROM feed_entries
          WHERE tenant_id = ${tenantId}::uuid AND position IS NULL AND at <= statement_timestamp()
          ORDER BY position, at, id LIMIT ${NUMBERED_AT_ONCE} FOR UPDATE SKIP LOCKED
        )
        UPDATE feed_entries
        SET position = place + (SELECT COALESCE(max(position), 0) FROM feed_entries WHERE tenant_id = ${tenantId}::uuid)
        FROM (SELECT id, row_number() OVER (ORDER BY at, id) AS place FROM due) AS numbered
        WHERE feed_entries.id = numbered.id`;
    });
  }
}
