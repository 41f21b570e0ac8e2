import { Injectable } from '@nestjs/common';
import {
  ADVANCE_IMPORT,
  ImportItems,
  ImportLifecycle,
  importObjectKey,
  type ImportOptions,
  type ImportRun,
  PLAN_IMPORT,
  ReleaseLedger,
  Tones,
} from '#catalog';
import { JobHandlers, Jobs, type RunningJob, type Transaction } from '#jobs';
import { Database, type Import, ObjectStore, Settings, storable } from '#platform';
import { threadModule, ThreadPool } from '../threads/index.js';
import { storedSource } from './stored-source.js';
import type { ManifestRequest, ManifestResult } from './manifest/manifest-task.js';
import { takedownsOf } from './planning/dropped-recordings.js';
import { itemsOfPlan } from './planning/items-of-plan.js';
import { type ImportPlan, planImport } from './planning/plan-import.js';
import type { PlannedItem } from './planning/planned-item.js';
import { replan } from './planning/replan.js';

const MANIFEST_TASK = { module: threadModule('manifest'), name: 'manifestTask' };
/** Some deliveries have a small manifest for every tone. */
const MOST_MANIFESTS_SHOWN = 50;

/** The first job of an import: turns the archive into items, in one transaction. */
@Injectable()
export class ImportPlanner {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly store: ObjectStore,
    private readonly lifecycle: ImportLifecycle,
    private readonly jobs: Jobs,
    private readonly pool: ThreadPool,
    private readonly tones: Tones,
    handlers: JobHandlers,
  ) {
    handlers.register(PLAN_IMPORT, {
      run: (job) => this.run(job),
      giveUp: (tx, job, fault) => lifecycle.fail(tx, job.payload, fault),
    });
  }

  private async run(job: RunningJob<ImportRun>): Promise<void> {
    const running = await this.lifecycle.current(job.payload);
    if (!running) return;
    const plan = await this.plan(running, job);
    const manifests = plan.manifests.slice(0, MOST_MANIFESTS_SHOWN).map(storable);
    await job.finish(async (tx) => {
      if (!(await this.lifecycle.lockRun(tx, job.payload))) return;
      const planned = [...plan.items, ...(await this.enterMessages(tx, running, plan))];
      const items = new ImportItems(tx, running.id);
      const lines = itemsOfPlan(planned, (running.options as ImportOptions).provider);
      await items.replace(replan(lines, await items.written()));
      const data = { planned: true, manifests, nameEncoding: plan.nameEncoding ?? null };
      await tx.import.update({ where: { id: running.id }, data });
      await this.jobs.add(tx, ADVANCE_IMPORT, { tenantId: job.tenantId, lane: 'io', payload: job.payload });
    });
  }

  /** Gives the takedowns that the plan's DDEX messages imply. Under the lock, two imports cannot miss each other's. */
  private async enterMessages(tx: Transaction, running: Import, { messages }: ImportPlan): Promise<PlannedItem[]> {
    const ledger = new ReleaseLedger(tx, running);
    if (messages.length > 0) await this.tones.lockCatalog(tx, running.tenantId);
    const sent = messages.map(({ message }) => message);
    await ledger.enter(sent);
    return (await ledger.droppedBy(sent)).flatMap((dropped, index) => takedownsOf(messages[index], dropped));
  }

  private async plan({ id, bytes, manifestName, ...running }: Import, job: RunningJob<ImportRun>): Promise<ImportPlan> {
    const { maxFileBytes, maxManifestBytes } = this.settings;
    const options = running.options as ImportOptions;
    return planImport({
      archive: storedSource(this.store, importObjectKey(id, 'archive'), Number(bytes)),
      manifest:
        manifestName === null
          ? undefined
          : { name: manifestName, bytes: await this.store.read(importObjectKey(id, 'manifest')) },
      options,
      limits: {
        maxEntries: this.settings.maxImportEntries,
        maxUnpackedBytes: this.settings.maxImportUnpackedBytes,
        maxFileBytes,
        maxManifestBytes,
      },
      readManifest: (name, content) => {
        const input: ManifestRequest = { name, bytes: content, options, maxManifestBytes };
        return this.pool.run<ManifestResult>({ ...MANIFEST_TASK, input }, job);
      },
    });
  }
}
