import { Injectable } from '@nestjs/common';
import { defineJob, Jobs, type Transaction } from '#jobs';
import type { Lane, ToneStatus } from '#platform';
import { Objects } from '../objects/objects.js';
import { type Failure, notFound } from '../refusal.js';
import { inputsDiffer, newTone, revisedTone, type ToneDraft } from './tone-changes.js';
import { ToneEvents } from './tone-events.js';
import { type ToneRecord, type ToneWithRenditions, uploadsOf } from './tone-record.js';
import { ToneRepository } from './tone-repository.js';

/** Reads a tone's file and makes its renditions. A job for an older revision does nothing. */
export const INGEST = defineJob<{ toneId: string; revision: number }>('ingest');

export interface SaveOptions {
  importId?: string;
  lane?: Lane;
  /** Reads rejected tones again, even if they have not changed. */
  retry?: boolean;
}

export type SavedTone =
  | { outcome: 'created' | 'updated' | 'unchanged'; id: string; status: ToneStatus; error: Failure | null }
  | { outcome: 'missing'; id?: undefined; status?: undefined; error?: undefined };

/** A tone as it is stored, if it is, and as it is to be. */
export interface ToneChange {
  before?: ToneRecord;
  after: ToneRecord;
}

function identityOf(sku: string | null | undefined, sha256?: string, fileName?: string | null): string {
  return JSON.stringify(sku ? [sku] : [sha256, fileName]);
}

/** The rules for writing tones, which uploads, edits and imports share. */
@Injectable()
export class Tones {
  constructor(
    private readonly repository: ToneRepository,
    private readonly jobs: Jobs,
    private readonly objects: Objects,
    private readonly events: ToneEvents,
  ) {}

  async get(tenantId: string, id: string, tx?: Transaction): Promise<ToneWithRenditions> {
    return (await this.repository.findAll(tenantId, [id], tx)).at(0) ?? notFound('tone');
  }

  /**
   * Creates or updates tones, in a fixed number of statements. A draft is matched by its id, or else its sku, or else
   * to a tone without a sku that has the same file under the same name.
   */
  async save(tx: Transaction, tenantId: string, drafts: ToneDraft[], options: SaveOptions = {}): Promise<SavedTone[]> {
    // Two batches must not both find a sku missing.
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`tones ${tenantId}`}, 0))`;
    const stored = await this.repository.lock(tx, tenantId, {
      ids: drafts.flatMap(({ id }) => id ?? []),
      skus: drafts.flatMap(({ sku }) => sku ?? []),
      hashes: drafts.flatMap(({ sku, file }) => (sku ? [] : (file?.sha256 ?? []))),
    });
    const known = new Map<string, ToneChange>();
    for (const tone of stored) {
      const change = { before: tone, after: tone };
      known.set(tone.id, change).set(identityOf(tone.sku, tone.sha256, tone.fileName), change);
    }
    const now = new Date();
    const saved = drafts.map((draft): SavedTone => {
      const { file } = draft;
      const identity = draft.id ?? identityOf(draft.sku, file?.sha256, file?.name);
      const previous = known.get(identity)?.after;
      const tone = previous
        ? revisedTone(previous, draft, now, options.retry)
        : file && newTone(tenantId, { ...draft, file }, now);
      if (!tone) return { outcome: 'missing' };
      const change = known.get(identity) ?? { after: tone };
      const { importId = tone.importId } = options;
      change.after = importId === tone.importId ? tone : { ...tone, importId };
      known.set(identity, change);
      const outcome = !previous ? 'created' : tone === previous ? 'unchanged' : 'updated';
      return { outcome, id: tone.id, status: tone.status, error: tone.error };
    });
    await this.commit(tx, [...new Set(known.values())], options.lane ?? 'bulk');
    return saved;
  }

  /** Writes changed tones, and promises the work that they need. Resolves to the ids of those jobs. */
  async commit(tx: Transaction, changes: ToneChange[], lane: Lane): Promise<string[]> {
    await this.repository.write(
      tx,
      changes.flatMap(({ before, after }) => (after === before ? [] : after)),
    );
    const revised = changes.filter(({ before, after }) => after.revision !== before?.revision);
    const outdated = revised.flatMap(({ before }) => before?.id ?? []);
    if (outdated.length > 0)
      await tx.rendition.updateMany({ where: { toneId: { in: outdated } }, data: { stale: true } });
    await this.objects.release(
      tx,
      revised.flatMap(({ before, after }) => (before && inputsDiffer(before, after) ? uploadsOf(before) : [])),
    );
    const jobs = revised.map(({ after: { tenantId, id, revision } }) => {
      return { tenantId, lane, payload: { toneId: id, revision } };
    });
    return this.jobs.add(tx, INGEST, jobs);
  }

  /** Deletes tones; their objects are collected later. Resolves to how many there were. */
  async remove(tx: Transaction, tenantId: string, ids: string[]): Promise<number> {
    const tones = await this.repository.lock(tx, tenantId, { ids });
    if (tones.length === 0) return 0;
    const found = { in: tones.map(({ id }) => id) };
    const renditions = await tx.rendition.findMany({ where: { toneId: found }, select: { sha256: true } });
    for (const tone of tones) await this.events.emit('deleted', tx, tone);
    await tx.tone.deleteMany({ where: { id: found } });
    await this.objects.release(tx, [...tones.flatMap(uploadsOf), ...renditions.map(({ sha256 }) => sha256)]);
    return tones.length;
  }
}
