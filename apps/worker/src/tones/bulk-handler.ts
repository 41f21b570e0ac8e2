import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { BULK, type BulkOrder, type BulkOutcome, BulkWork } from '#catalog';
import { type JobHandler, JobHandlers, type RunningJob } from '#jobs';

const LOOK_EVERY_MS = 100;

/** Takes a bulk job on by steps, each committed with its count, so that none is done twice or after a cancel. */
@Injectable()
export class BulkHandler implements JobHandler<BulkOrder> {
  constructor(
    private readonly bulk: BulkWork,
    handlers: JobHandlers,
  ) {
    handlers.register(BULK, this);
  }

  async run(job: RunningJob<BulkOrder>): Promise<void> {
    let outcome = (job.resultSoFar as BulkOutcome | undefined) ?? (await this.bulk.choose(job));
    let ids: string[] = [];
    do {
      job.signal.throwIfAborted();
      const [sofar, previous] = [outcome, ids];
      await job.checkpoint(async (tx) => {
        ({ ids, outcome } = await this.bulk.step(tx, job, sofar));
        return {
          progress: (outcome.changed + outcome.unchanged + outcome.failed) / (outcome.total || 1),
          result: outcome,
        };
      });
      // One step ahead keeps the workers busy, and leaves little in the queue for a cancel to miss.
      while (previous.length > 0 && (await this.bulk.isMaking(job.tenantId, previous))) {
        await sleep(LOOK_EVERY_MS, undefined, { signal: job.signal });
      }
    } while (ids.length > 0);
    await job.finish(undefined, outcome);
  }
}
