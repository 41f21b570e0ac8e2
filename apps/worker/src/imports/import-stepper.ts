import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  ADVANCE_IMPORT,
  ImportItems,
  ImportLifecycle,
  importObjectKey,
  type ImportOptions,
  type ImportRun,
  ImportUndoing,
  UNDO_IMPORT,
  Uploads,
} from '#catalog';
import { JobHandlers, Jobs, type RunningJob } from '#jobs';
import { Database, type Import, ObjectStore, Settings } from '#platform';
import { storedSource } from './stored-source.js';
import { BatchSaver } from './saving/batch-saver.js';
import { DryRun } from './saving/dry-run.js';
import { type Batch, unpackBatch, type WaitingItem } from './unpack-batch.js';

const BATCH_ITEMS = 100;
/** The most tones of one import in the queue: enough to keep many workers busy from one step to the next. */
const MOST_PROCESSING = 1000;
const WAIT_MS = 1000;
const LOOK_EVERY_MS = 100;

/**
 * Moves an import on by steps. Each step commits its tones, its items' outcomes and the next step's job in one
 * transaction, so a step that is cut off has not happened, and an import always has exactly one step to come.
 */
@Injectable()
export class ImportStepper {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly store: ObjectStore,
    private readonly lifecycle: ImportLifecycle,
    private readonly jobs: Jobs,
    private readonly saver: BatchSaver,
    private readonly dryRun: DryRun,
    private readonly uploads: Uploads,
    undoing: ImportUndoing,
    handlers: JobHandlers,
  ) {
    handlers.register(ADVANCE_IMPORT, {
      run: (job) => this.step(job),
      giveUp: (tx, job, failure) => lifecycle.fail(tx, job.payload, failure),
    });
    handlers.register(UNDO_IMPORT, {
      run: (job) =>
        job.finish(async (tx) => {
          const locked = await lifecycle.lockRun(tx, job.payload);
          if (locked) await undoing.step(tx, locked, job.payload.by, job.payload.afterToneId);
        }),
      giveUp: async (tx, job) => {
        const locked = await lifecycle.lockRun(tx, job.payload);
        if (locked) await undoing.giveUp(tx, locked);
      },
    });
  }

  private async step(job: RunningJob<ImportRun>): Promise<void> {
    const { tenantId, payload: run } = job;
    const running = await this.lifecycle.current(run);
    if (!running) return;
    const batch = await this.nextBatch(running, job.signal);
    const foreseen = batch && running.dryRun ? await this.dryRun.outcomesOf(running, batch, job) : undefined;
    if (batch && !foreseen) await this.uploads.store([...batch.contents.values()], job.id);
    await job.finish(async (tx) => {
      const locked = await this.lifecycle.lockRun(tx, run);
      if (!locked) return;
      const items = new ImportItems(tx, run.importId);
      await items.settle();
      if (batch)
        await items.record([...batch.settled, ...(foreseen ?? (await this.saver.save(tx, locked, batch, run.retry)))]);
      const { processing, hasWaiting } = await items.backlog();
      if (processing > 0 || hasWaiting) await this.jobs.add(tx, ADVANCE_IMPORT, { tenantId, lane: 'io', payload: run });
      else await this.lifecycle.finish(tx, locked);
    });
  }

  /** With nothing to take, or no room for it, the step waits a little for the tones in hand. */
  private async nextBatch({ id, bytes, options }: Import, signal: AbortSignal): Promise<Batch | undefined> {
    const items = new ImportItems(this.db, id);
    const { processing, hasWaiting } = await items.backlog();
    if (hasWaiting && processing + BATCH_ITEMS <= MOST_PROCESSING) {
      const archive = storedSource(this.store, importObjectKey(id, 'archive'), Number(bytes));
      const waiting = await items.waiting<WaitingItem>(BATCH_ITEMS);
      return unpackBatch(archive, waiting, this.settings, (options as ImportOptions).rescue);
    }
    for (let waited = 0; waited < WAIT_MS && (await items.isBusy()); waited += LOOK_EVERY_MS) {
      await sleep(LOOK_EVERY_MS, undefined, { signal });
    }
    return undefined;
  }
}
