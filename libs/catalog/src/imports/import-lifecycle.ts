import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { Database, type Import, Settings, storable } from '#platform';
import { type Failure, failureOf } from '../refusal.js';
import { Webhooks } from '../webhooks/webhooks.js';
import { ImportItems } from './import-items.js';
import type { ImportRun } from './import-jobs.js';
import type { ImportCounts, ImportOptions, ImportView } from './import-schemas.js';
import { ReleaseLedger } from './release-ledger.js';

export const CANCELLED: Failure = { code: 'import-cancelled', message: 'The import was cancelled' };

/** The counts that imports from before publication lack. */
const UNCOUNTED = { drafts: 0, withdrawn: 0 };

function phaseOf({ status, cancelled, planned, undo }: Import): ImportView['phase'] {
  if (status !== 'running') return 'finished';
  if (undo) return 'undoing';
  if (cancelled) return 'cancelling';
  return planned ? 'importing' : 'reading';
}

/** The changes of state that the API and the workers both make to an import. */
@Injectable()
export class ImportLifecycle {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly webhooks: Webhooks,
  ) {}

  /** Every change to an import or its items starts here, and so before any lock on a tone. */
  async lock(tx: Transaction, id: string): Promise<void> {
    await tx.$executeRaw`SELECT 1 FROM imports WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  }

  /** The import, unless it has ended or been started again since a job was added for this run. */
  async current({ importId: id, run }: ImportRun, db: Transaction = this.db): Promise<Import | null> {
    return db.import.findUnique({ where: { id, run, status: 'running' } });
  }

  async lockRun(tx: Transaction, run: ImportRun): Promise<Import | null> {
    await this.lock(tx, run.importId);
    return this.current(run, tx);
  }

  async fail(tx: Transaction, run: ImportRun, fault: Failure): Promise<void> {
    const running = await this.lockRun(tx, run);
    if (running) await this.finish(tx, running, fault);
  }

  /** Ends a locked import. With an `error` it has failed, and so has every item that is still pending. */
  async finish(tx: Transaction, running: Import, error = running.cancelled ? CANCELLED : undefined): Promise<Import> {
    const items = new ImportItems(tx, running.id);
    const fault = error && (storable(failureOf(error)) as Failure);
    if (fault) await items.reject({ state: { in: ['waiting', 'processing'] } }, fault);
    if (running.dryRun) await new ReleaseLedger(tx, running).forget();
    const finishedAt = new Date();
    const finished = await tx.import.update({
      where: { id: running.id },
      data: {
        status: fault ? 'failed' : 'done',
        error: fault,
        counts: await items.count(),
        finishedAt,
        expiresAt: new Date(finishedAt.getTime() + this.settings.archiveKeepSeconds * 1000),
      },
    });
    const { manifests, ...summary } = await this.present(finished);
    await this.webhooks.emit(tx, running.tenantId, fault ? 'import.failed' : 'import.done', summary);
    return finished;
  }

  async present(stored: Import): Promise<ImportView> {
    const counts = stored.counts as ImportCounts | null;
    return {
      id: stored.id,
      name: stored.name,
      status: stored.status,
      phase: phaseOf(stored),
      dryRun: stored.dryRun,
      bytes: Number(stored.bytes),
      options: stored.options as ImportOptions,
      counts: counts ? { ...UNCOUNTED, ...counts } : await new ImportItems(this.db, stored.id).count(),
      manifests: stored.manifests as ImportView['manifests'],
      nameEncoding: stored.nameEncoding,
      error: stored.error as Failure | null,
      undo: stored.undo as ImportView['undo'],
      createdAt: stored.createdAt.toISOString(),
      finishedAt: stored.finishedAt?.toISOString() ?? null,
      expiresAt: stored.expiresAt?.toISOString() ?? null,
    };
  }
}
