import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { Database, Settings, type ToneSnapshot } from '#platform';
import { newestFirst, type Page, pageOf, type PageRequest } from '../newest-first.js';
import { Objects } from '../objects/objects.js';
import { notFound, Refusal } from '../refusal.js';
import { inputsDiffer } from '../tones/tone-changes.js';
import { type Author, toneOfSnapshot } from '../tones/tone-journal.js';
import type { ToneRecord } from '../tones/tone-record.js';
import { ToneRepository } from '../tones/tone-repository.js';
import { Tones } from '../tones/tones.js';
import type { DeletedToneView, RestoreRequest, ToneVersionView } from './history-schemas.js';
import { draftOf, Restoration } from './restoration.js';

const EXPIRY_BATCH = 1000;
const LAST_VERSION = 2 ** 31 - 1;

/** Earlier versions and deleted tones: listing them, restoring them, and letting them go. */
@Injectable()
export class ToneHistory {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly repository: ToneRepository,
    private readonly tones: Tones,
    private readonly restoration: Restoration,
    private readonly objects: Objects,
  ) {}

  /** Newest first. A deleted tone has a history for as long as it can be restored. */
  async list(tenantId: string, toneId: string, page: PageRequest): Promise<Page<ToneVersionView>> {
    const where = { toneId, tenantId, ...this.unexpired() };
    const snapshots = await this.db.toneSnapshot.findMany({ where, select: { version: true, endedAt: true } });
    if (snapshots.length === 0) await this.tones.get(tenantId, toneId);
    const limits = new Map(snapshots.map((snapshot) => [snapshot.version, this.limitOf(snapshot)]));
    const versions = await this.db.toneVersion.findMany({
      where: { toneId, version: { lte: Math.min(Number(page.cursor ?? LAST_VERSION), LAST_VERSION) } },
      orderBy: { version: 'desc' },
      take: page.limit + 1,
    });
    const rows = versions.map((row) => ({ ...row, seq: BigInt(row.version) }));
    return pageOf(rows, page, ({ version, at, action, by, changes }) => {
      const restorableUntil = limits.get(version) ?? null;
      return { version, at: at.toISOString(), action, by, changes, restorableUntil } as ToneVersionView;
    });
  }

  async listDeleted(tenantId: string, page: PageRequest): Promise<Page<DeletedToneView>> {
    const where = { tenantId, deleted: true, ...this.unexpired() };
    return pageOf(await this.db.toneSnapshot.findMany(newestFirst(where, page)), page, (snapshot) => {
      const { id, sku, provider, title, artist, fileName } = toneOfSnapshot(snapshot.record);
      const times = { deletedAt: snapshot.endedAt.toISOString(), restorableUntil: this.limitOf(snapshot) };
      return { id, sku, provider, title, artist, fileName, ...times };
    });
  }

  /** Locks a tone, whether it is live or deleted, and gives its last version. */
  async lock(tx: Transaction, tenantId: string, id: string): Promise<{ last: ToneRecord; deleted: boolean }> {
    const [snapshot] = await tx.$queryRaw<Pick<ToneSnapshot, 'record'>[]>`
      SELECT record FROM tone_snapshots WHERE tone_id = ${id}::uuid AND tenant_id = ${tenantId}::uuid AND deleted
      FOR UPDATE`;
    if (snapshot) return { last: toneOfSnapshot(snapshot.record), deleted: true };
    const [last] = await this.repository.lock(tx, tenantId, { ids: [id] });
    return { last: last ?? notFound('tone'), deleted: false };
  }

  /** Takes what `lock` gave. Resolves to the job that makes the renditions, if one is needed. */
  async restore(
    tx: Transaction,
    { last, deleted }: { last: ToneRecord; deleted: boolean },
    { version = last.version, ...overrides }: RestoreRequest,
    by: Author,
  ): Promise<string | undefined> {
    const earlier = !deleted && version === last.version ? last : await this.versionOf(tx, last, version, deleted);
    // Going back to an old title or file must not undo a takedown.
    const publication = last.publication === 'published' ? earlier.publication : last.publication;
    const wanted = { ...earlier, publication, ...overrides };
    if (deleted) return (await this.restoration.undelete(tx, last, wanted, by)).at(0);
    if (wanted.status !== 'ready' && inputsDiffer(last, wanted)) {
      if (wanted.error) throw new Refusal('tone-rejected', `Version ${version} was rejected: ${wanted.error.message}`);
      return (await this.tones.edit(tx, last, draftOf(wanted, last), by)).jobId;
    }
    return (await this.restoration.revert(tx, last, wanted, by, 'standard')).at(0);
  }

  /** Deletes a locked tone with all its past. Resolves to its objects, for `Objects.erase` once this has committed. */
  async purge(tx: Transaction, { id, tenantId }: ToneRecord, by: Author): Promise<string[]> {
    await this.tones.remove(tx, tenantId, [id], by);
    const hashes = await tx.$queryRaw<{ sha256: string | null }[]>`
      WITH versions AS (DELETE FROM tone_versions WHERE tone_id = ${id}::uuid),
      snapshots AS (DELETE FROM tone_snapshots WHERE tone_id = ${id}::uuid RETURNING objects, made),
      staged AS (DELETE FROM staged_changes WHERE tone_id = ${id}::uuid RETURNING objects),
      uploads AS (SELECT unnest(objects) AS sha256 FROM snapshots UNION SELECT unnest(objects) FROM staged),
      results AS (
        DELETE FROM jobs WHERE tenant_id = ${tenantId}::uuid AND state IN ('done', 'failed')
          AND payload #>> '{source,sha256}' IN (SELECT sha256 FROM uploads)
        RETURNING result ->> 'sha256' AS sha256
      )
      SELECT sha256 FROM uploads UNION SELECT sha256 FROM results UNION SELECT unnest(made) FROM snapshots`;
    const erased = hashes.flatMap(({ sha256 }) => sha256 ?? []);
    await this.objects.release(tx, erased);
    return erased;
  }

  /** Forgets the versions that can no longer be restored, and the history of such deleted tones. */
  async removeExpired(signal?: AbortSignal): Promise<void> {
    for (let count = EXPIRY_BATCH; count === EXPIRY_BATCH && !signal?.aborted;) {
      count = await this.db.$transaction(async (tx) => {
        const expired = await tx.$queryRaw<Pick<ToneSnapshot, 'objects'>[]>`
          WITH expired AS (
            DELETE FROM tone_snapshots WHERE (tone_id, version) IN (
              SELECT tone_id, version FROM tone_snapshots WHERE ended_at < ${this.unexpired().endedAt.gte}
              ORDER BY ended_at LIMIT ${EXPIRY_BATCH} FOR UPDATE SKIP LOCKED)
            RETURNING tone_id, deleted, objects
          ), forgotten AS (DELETE FROM tone_versions WHERE tone_id IN (SELECT tone_id FROM expired WHERE deleted))
          SELECT objects FROM expired`;
        await this.objects.release(
          tx,
          expired.flatMap(({ objects }) => objects),
        );
        return expired.length;
      });
    }
  }

  private async versionOf(tx: Transaction, last: ToneRecord, version: number, deleted: boolean): Promise<ToneRecord> {
    const where = { toneId: last.id, version };
    const snapshot = await tx.toneSnapshot.findFirst({ where: { ...where, ...this.unexpired() } });
    if (snapshot) return toneOfSnapshot(snapshot.record);
    if (deleted && version === last.version) notFound('tone');
    const entry = (await tx.toneVersion.findFirst({ where })) ?? notFound('version');
    if (entry.action === 'deleted') return this.versionOf(tx, last, version - 1, deleted);
    const message = `Version ${version} was replaced more than ${this.settings.restoreSeconds} seconds ago`;
    throw new Refusal('version-expired', message);
  }

  private unexpired(): { endedAt: { gte: Date } } {
    return { endedAt: { gte: new Date(Date.now() - this.settings.restoreSeconds * 1000) } };
  }

  private limitOf({ endedAt }: Pick<ToneSnapshot, 'endedAt'>): string {
    return new Date(endedAt.getTime() + this.settings.restoreSeconds * 1000).toISOString();
  }
}
