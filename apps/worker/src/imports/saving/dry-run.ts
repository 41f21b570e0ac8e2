import { Injectable } from '@nestjs/common';
import { type Failure, type ImportRun, type ItemOutcome, Refusal, type ToneDraft } from '#catalog';
import type { RunningJob } from '#jobs';
import { Database, type Import } from '#platform';
import { Engine } from '../../making/engine.js';
import { faultOf, TaskFault } from '../../threads/index.js';
import { BatchSaver } from './batch-saver.js';
import type { Batch } from '../unpack-batch.js';

class RolledBack extends Error {
  constructor(readonly outcomes: ItemOutcome[]) {
    super('A dry run commits nothing');
  }
}

/** Finds what would become of a batch by the same code that would import it, and keeps nothing. */
@Injectable()
export class DryRun {
  constructor(
    private readonly db: Database,
    private readonly saver: BatchSaver,
    private readonly engine: Engine,
  ) {}

  async outcomesOf(running: Import, batch: Batch, job: RunningJob<ImportRun>): Promise<ItemOutcome[]> {
    const outcomes = await this.saveAndRollBack(running, batch);
    const drafts = new Map(batch.items.map(({ position, draft }) => [position, draft]));
    for (const outcome of outcomes) {
      outcome.stagedId = null;
      if (outcome.action === 'created') outcome.toneId = null;
      if (outcome.state !== 'processing') continue;
      const failure = await this.rejectionOf(drafts.get(outcome.position)!, batch, job);
      Object.assign(outcome, { state: failure ? 'rejected' : 'ready', code: failure?.code, message: failure?.message });
    }
    return outcomes;
  }

  private saveAndRollBack(running: Import, batch: Batch): Promise<ItemOutcome[]> {
    return this.db
      .$transaction(async (tx) => {
        throw new RolledBack(await this.saver.save(tx, running, batch, false));
      })
      .catch((error: unknown) => {
        if (error instanceof RolledBack) return error.outcomes;
        throw error;
      });
  }

  private async rejectionOf(
    draft: ToneDraft,
    { contents }: Batch,
    job: RunningJob<ImportRun>,
  ): Promise<Failure | undefined> {
    const { file, sideFiles = [], reading = {} } = draft;
    if (!file) return undefined;
    try {
      const source = await this.engine.load({ sha256: file.sha256, sideFiles, reading, metadata: {} }, contents);
      return (await this.engine.examine(source, { ...job, lane: 'bulk' })).rejection;
    } catch (error) {
      if (error instanceof Refusal) return error.toFailure();
      if (error instanceof TaskFault) return faultOf(error);
      throw error;
    }
  }
}
