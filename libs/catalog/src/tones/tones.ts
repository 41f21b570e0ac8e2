import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { type Lane, Prisma } from '#platform';
import { type Failure, notFound } from '../refusal.js';
import { Staging } from './staging.js';
import { type Accepted, type BatchRules, type SavedTone, ToneBatch } from './tone-batch.js';
import type { ToneDraft, ToneFile } from './tone-changes.js';
import type { Author } from './tone-journal.js';
import type { ToneRecord, ToneWithRenditions } from './tone-record.js';
import { ToneRepository } from './tone-repository.js';
import { type Commit, ToneWriter } from './tone-writer.js';

export type SaveOptions = Commit & Pick<BatchRules, 'retry'>;

const DELETED: Failure = { code: 'change-superseded', message: 'The tone was deleted before its new file was ready' };

/** A condition on `tones`: the import saved this one, whatever has touched it since. */
export function inImport(importId: string): Prisma.Sql {
  return Prisma.sql`seq IN (SELECT tone_seq FROM import_tones WHERE import_id = ${importId}::uuid)`;
}

/** The rules for writing tones, which uploads, edits, bulk work and imports share. */
@Injectable()
export class Tones {
  constructor(
    private readonly repository: ToneRepository,
    private readonly writer: ToneWriter,
    private readonly staging: Staging,
  ) {}

  async get(tenantId: string, id: string, tx?: Transaction): Promise<ToneWithRenditions> {
    return (await this.repository.findAll(tenantId, [id], tx)).at(0) ?? notFound('tone');
  }

  /** For a URL that names no tenant. */
  async findAnywhere(id: string): Promise<ToneWithRenditions | undefined> {
    const tenantId = await this.repository.tenantOf(id);
    return tenantId === undefined ? undefined : (await this.repository.findAll(tenantId, [id])).at(0);
  }

  async create(
    tx: Transaction,
    tenantId: string,
    draft: ToneDraft & { file: ToneFile },
    by: Author,
  ): Promise<Accepted> {
    const batch = new ToneBatch(tenantId, [], { by, requireReview: await this.requiresReview(tx, tenantId) });
    const created = batch.create(draft);
    await this.write(tx, batch, { by, lane: 'standard' });
    return created;
  }

  /** Changes a tone that the caller has locked. Resolves to the job that the change needs, if any. */
  async edit(tx: Transaction, tone: ToneRecord, draft: ToneDraft, by: Author): Promise<Accepted & { jobId?: string }> {
    const batch = new ToneBatch(tone.tenantId, [tone], { by, requireReview: false, retry: draft.file !== undefined });
    const edited = batch.revise(tone, draft);
    const [jobId] = await this.write(tx, batch, { by, lane: 'standard' });
    return { ...edited, jobId };
  }

  /**
   * Creates or updates tones, in a fixed number of statements. A draft is matched by its id, or else by its provider
   * and sku, or else to a tone without a sku that has the same file under the same name.
   */
  async save(tx: Transaction, tenantId: string, drafts: ToneDraft[], options: SaveOptions): Promise<SavedTone[]> {
    await this.lockCatalog(tx, tenantId);
    const requireReview = await this.requiresReview(tx, tenantId);
    const batch = new ToneBatch(tenantId, await this.lockFor(tx, tenantId, drafts), { ...options, requireReview });
    const saved = drafts.map((draft) => batch.save(draft));
    await this.write(tx, batch, { lane: 'bulk', ...options });
    const { importId } = options.by;
    if (importId) {
      const ids = saved.flatMap((each) => ('changes' in each && !each.stagedId ? each.id : []));
      await this.repository.addToImport(tx, importId, ids);
    }
    return saved;
  }

  /** Two batches must not both find a sku missing. Whoever looks at tones in order to save them takes this first. */
  async lockCatalog(tx: Transaction, tenantId: string): Promise<void> {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`tones ${tenantId}`}, 0))`;
  }

  /** Deletes tones, which can be restored for a while. Resolves to how many there were. */
  async remove(tx: Transaction, tenantId: string, ids: string[], by: Author): Promise<number> {
    const tones = await this.repository.lock(tx, tenantId, { ids });
    await this.staging.end(tx, { toneId: { in: tones.map(({ id }) => id) } }, DELETED);
    await this.writer.commit(
      tx,
      tones.map((before) => ({ before })),
      { by },
    );
    return tones.length;
  }

  /** Rejects an import's changes that still wait for their files. */
  dropStaged(tx: Transaction, which: { importId: string }, failure: Failure): Promise<void> {
    return this.staging.end(tx, which, failure);
  }

  private async requiresReview(tx: Transaction, id: string): Promise<boolean> {
    return (await tx.tenant.findUniqueOrThrow({ where: { id }, select: { requireReview: true } })).requireReview;
  }

  private async lockFor(tx: Transaction, tenantId: string, drafts: ToneDraft[]): Promise<ToneRecord[]> {
    const stored = await this.repository.lock(tx, tenantId, {
      ids: drafts.flatMap(({ id }) => id ?? []),
      skus: drafts.flatMap(({ sku }) => sku ?? []),
      hashes: drafts.flatMap(({ sku, file }) => (sku ? [] : (file?.sha256 ?? []))),
    });
    if (!drafts.some(({ id, sku, fields }) => id && !sku && fields.provider !== undefined)) return stored;
    // A tone that goes to another provider may meet its own sku there.
    const keys = { ids: stored.map(({ id }) => id), skus: stored.flatMap(({ sku }) => sku ?? []) };
    return this.repository.lock(tx, tenantId, keys);
  }

  private async write(tx: Transaction, batch: ToneBatch, commit: Commit & { lane: Lane }): Promise<string[]> {
    const jobs = await this.writer.commit(tx, batch.changes, commit);
    await this.staging.overrule(tx, batch.applied);
    return [...jobs, ...(await this.staging.add(tx, batch.staged, commit))];
  }
}
