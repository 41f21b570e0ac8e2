import type { Transaction } from '#jobs';
import { type ImportItem, type ItemState, Prisma, storableJson } from '#platform';
import type { UndoneTone } from '../history/import-undo.js';
import type { Failure } from '../refusal.js';
import type { ImportCounts, ReportFilter, ReportLine } from './import-schemas.js';

export type NewItem = Pick<ImportItem, 'position' | 'state' | 'hasFile'> &
  Partial<Omit<ImportItem, 'importId' | 'work' | 'redo'>> & { work?: object; redo?: object };

export type ItemOutcome = Pick<ImportItem, 'position' | 'state'> &
  Partial<Pick<ImportItem, 'action' | 'toneId' | 'stagedId' | 'code' | 'message' | 'publication' | 'note'>> & {
    changes?: object;
    /** What planning noted does not hold after all. Otherwise `note` is added to it. */
    dropsNote?: boolean;
  };

const INSERTED_AT_ONCE = 2000;
const LAST_POSITION = 2 ** 31 - 1;

/** What an item waits for: its staged change, or else its tone. */
const OUTCOME = Prisma.sql`LATERAL (
  SELECT id, status, error FROM staged_changes WHERE id = item.staged_id
  UNION ALL SELECT id, status, error FROM tones WHERE id = item.tone_id AND item.staged_id IS NULL) AS tone`;

const STATES: Record<ReportLine['outcome'], ItemState[]> = {
  pending: ['waiting', 'processing'],
  ready: ['ready'],
  rejected: ['rejected'],
  skipped: ['skipped'],
};

const MATCHES: Record<ReportLine['match'], Prisma.ImportItemWhereInput> = {
  matched: { hasFile: true, row: { not: null } },
  'row-without-file': { hasFile: false },
  'file-without-row': { row: null },
};

function reportLineOf(item: Omit<ImportItem, 'work' | 'redo'>): ReportLine {
  const { manifest, row, path, sku, state, toneId, code, message, note } = item;
  const isRefused = state === 'rejected';
  return {
    manifest,
    row,
    file: path,
    sku,
    match: row === null ? 'file-without-row' : item.hasFile ? 'matched' : 'row-without-file',
    outcome: state === 'waiting' || state === 'processing' ? 'pending' : state,
    action: isRefused && item.action === 'updated' ? null : (item.action as ReportLine['action']),
    toneId,
    code,
    message,
    publication: isRefused ? null : (item.publication as ReportLine['publication']),
    note,
    changes: isRefused ? null : (item.changes as ReportLine['changes']),
    undo: item.undone as ReportLine['undo'],
  };
}

/** The items of one import. Whoever changes them holds the lock on the import's row. */
export class ImportItems {
  constructor(
    private readonly db: Transaction,
    private readonly importId: string,
  ) {}

  async replace(items: NewItem[]): Promise<void> {
    await this.clear();
    for (let start = 0; start < items.length; start += INSERTED_AT_ONCE) {
      await this.db.$executeRaw`
        INSERT INTO import_items
          (import_id, position, state, manifest, "row", path, sku, has_file, work, digest, action, tone_id, code, message,
            redo, publication, note, changes)
        SELECT ${this.importId}::uuid, given.*
        FROM jsonb_to_recordset(${storableJson(items.slice(start, start + INSERTED_AT_ONCE))}::jsonb) AS given (
          position int, state "ItemState", manifest text, "row" int, path text, sku text, "hasFile" boolean, work jsonb,
          digest text, action text, "toneId" uuid, code text, message text, redo jsonb, publication text, note text,
          changes jsonb)`;
    }
  }

  async clear(): Promise<void> {
    await this.db.importItem.deleteMany({ where: { importId: this.importId } });
  }

  /** The items that have written a tone, in this run or an earlier one. */
  written(): Promise<ImportItem[]> {
    return this.db.importItem.findMany({
      where: { importId: this.importId, OR: [{ toneId: { not: null } }, { redo: { not: Prisma.AnyNull } }] },
      orderBy: { position: 'asc' },
    });
  }

  /** Whether it changed tones before their history, and its own work, were kept. */
  async predatesHistory(): Promise<boolean> {
    const where = { importId: this.importId, action: { in: ['created', 'updated'] }, work: { equals: Prisma.AnyNull } };
    return (await this.db.importItem.findFirst({ where, select: { position: true } })) !== null;
  }

  /** Only a retry needs it. It is emptied and not removed, since an item with none predates history. */
  async dropWork(): Promise<void> {
    const where = { importId: this.importId, work: { not: Prisma.AnyNull } };
    await this.db.importItem.updateMany({ where, data: { work: {}, redo: Prisma.DbNull } });
  }

  waiting<Item>(limit: number): Promise<Item[]> {
    return this.db.$queryRaw`
      SELECT position, work, redo FROM import_items WHERE import_id = ${this.importId}::uuid AND state = 'waiting'
      ORDER BY position LIMIT ${limit}`;
  }

  /** How many tones are being processed, and whether any item has yet to be taken. */
  async backlog(): Promise<{ processing: number; hasWaiting: boolean }> {
    const [backlog] = await this.db.$queryRaw<{ processing: number; hasWaiting: boolean }[]>`
      SELECT
        (SELECT count(*)::int FROM import_items WHERE import_id = ${this.importId}::uuid AND state = 'processing') AS processing,
        (SELECT min(position) FROM import_items WHERE import_id = ${this.importId}::uuid AND state = 'waiting') IS NOT NULL
          AS "hasWaiting"`;
    return backlog;
  }

  /** Whether any tone that has been taken is still being processed. The latest are looked at first. */
  async isBusy(): Promise<boolean> {
    const unfinished = await this.db.$queryRaw<unknown[]>`
      SELECT position FROM import_items item
      WHERE import_id = ${this.importId}::uuid AND state = 'processing'
        AND (SELECT status FROM ${OUTCOME}) = 'processing'
      ORDER BY position DESC LIMIT 1`;
    return unfinished.length > 0;
  }

  async record(outcomes: ItemOutcome[]): Promise<void> {
    if (outcomes.length === 0) return;
    await this.db.$executeRaw`
      UPDATE import_items item
      SET state = given.state, action = given.action, tone_id = given."toneId", code = given.code,
        message = given.message, staged_id = given."stagedId", publication = given.publication, changes = given.changes,
        note = CASE WHEN given."dropsNote" THEN NULL ELSE nullif(concat_ws('. ', item.note, given.note), '') END
      FROM jsonb_to_recordset(${storableJson(outcomes)}::jsonb) AS given (
        position int, state "ItemState", action text, "toneId" uuid, "stagedId" uuid, code text, message text,
        publication text, changes jsonb, note text, "dropsNote" boolean)
      WHERE item.import_id = ${this.importId}::uuid AND item.position = given.position
        AND item.position = ANY (${outcomes.map((outcome) => outcome.position)}::int[])`;
  }

  async recordUndo(undone: UndoneTone[]): Promise<void> {
    await this.db.$executeRaw`
      UPDATE import_items item SET undone = given.outcome
      FROM jsonb_to_recordset(${storableJson(undone)}::jsonb) AS given ("toneId" uuid, outcome text)
      WHERE item.import_id = ${this.importId}::uuid AND item.tone_id = given."toneId"
        AND item.tone_id = ANY (${undone.map(({ toneId }) => toneId)}::uuid[])`;
  }

  /** Copies the outcome of each tone that has finished, or has been deleted, since the last look. */
  async settle(): Promise<void> {
    await this.db.$executeRaw`
      UPDATE import_items item
      SET (state, code, message) = (
        SELECT coalesce(tone.status::text, 'rejected')::"ItemState",
          CASE WHEN tone.id IS NULL THEN 'import-tone-deleted' ELSE tone.error->>'code' END,
          CASE WHEN tone.id IS NULL THEN 'The tone was deleted before it was ready' ELSE tone.error->>'message' END
        FROM (VALUES (1)) AS always LEFT JOIN ${OUTCOME} ON true)
      WHERE import_id = ${this.importId}::uuid AND state = 'processing'
        AND (SELECT status FROM ${OUTCOME}) IS DISTINCT FROM 'processing'`;
  }

  /** Locks the tones that exist only through this import and are not ready yet. */
  async lockUnfinishedTones(): Promise<string[]> {
    const tones = await this.db.$queryRaw<{ id: string }[]>`
      SELECT id FROM tones
      WHERE status = 'processing' AND import_id = ${this.importId}::uuid AND id IN (
        SELECT tone_id FROM import_items
        WHERE import_id = ${this.importId}::uuid AND state = 'processing' AND action = 'created')
      ORDER BY seq FOR NO KEY UPDATE`;
    return tones.map((tone) => tone.id);
  }

  async reject(which: Prisma.ImportItemWhereInput, { code, message }: Failure): Promise<void> {
    await this.db.importItem.updateMany({
      where: { ...which, importId: this.importId },
      data: { state: 'rejected', action: null, toneId: null, code, message },
    });
  }

  async count(): Promise<ImportCounts> {
    const [counts] = await this.db.$queryRaw<ImportCounts[]>`
      SELECT
        count(*) FILTER (WHERE state <> 'skipped')::int AS total,
        count(*) FILTER (WHERE state = 'ready')::int AS ready,
        count(*) FILTER (WHERE state = 'rejected')::int AS rejected,
        count(*) FILTER (WHERE state IN ('waiting', 'processing'))::int AS pending,
        count(*) FILTER (WHERE state = 'skipped')::int AS skipped,
        count(*) FILTER (WHERE state = 'ready' AND action = 'created')::int AS created,
        count(*) FILTER (WHERE state = 'ready' AND action = 'updated')::int AS updated,
        count(*) FILTER (WHERE state = 'ready' AND action = 'unchanged')::int AS unchanged,
        count(*) FILTER (WHERE state = 'ready' AND publication = 'draft')::int AS drafts,
        count(*) FILTER (WHERE state = 'ready' AND publication = 'withdrawn')::int AS withdrawn,
        count(*) FILTER (WHERE NOT has_file AND state <> 'skipped')::int AS "rowsWithoutFile",
        count(*) FILTER (WHERE "row" IS NULL AND state <> 'skipped')::int AS "filesWithoutRow"
      FROM import_items WHERE import_id = ${this.importId}::uuid`;
    return counts;
  }

  /** Up to `limit` lines, from the position `cursor`. */
  async report(
    { outcome, match, action, publication, undo }: ReportFilter,
    limit: number,
    cursor = '0',
  ): Promise<{ items: ReportLine[]; nextCursor: string | null }> {
    const items = await this.db.importItem.findMany({
      where: {
        importId: this.importId,
        position: { gte: Math.min(Number(cursor), LAST_POSITION) },
        state: outcome && { in: STATES[outcome] },
        action,
        publication,
        undone: undo,
        ...(match && MATCHES[match]),
      },
      omit: { work: true, redo: true },
      orderBy: { position: 'asc' },
      take: limit + 1,
    });
    return { items: items.slice(0, limit).map(reportLineOf), nextCursor: items.at(limit)?.position.toString() ?? null };
  }
}
