import { Injectable } from '@nestjs/common';
import { type Derivation, DERIVE, Ingestion, Objects, Refusal, ResultSpace, type StoredProduct } from '#catalog';
import { Housekeeping, type JobHandler, JobHandlers, type RunningJob } from '#jobs';
import { errorCode, ObjectStore, ServiceUnavailableError, Settings } from '#platform';
import { TaskFault } from '../threads/index.js';
import { EarlyPieces, sweepPieces } from './early-pieces.js';
import { Engine } from './engine.js';
import type { LoadedSource } from './opening.js';

const TRIM_SECONDS = 5;
const SWEEP_SECONDS = 600;

/** A result that outgrows its guess is given this much more room, so that it need not ask for each piece. */
const ROOM_TO_GROW = 1 / 8;

const STORE_IS_FULL = new Set(['ENOSPC', 'EDQUOT', 'EFBIG', 'QuotaExceeded', 'XMinioStorageFull']);

/**
 * A store that is down fails the reading of the source, and that is waited out. One that reads but does not write may
 * never take this result, so that counts against the job.
 */
function asFailureToStore(error: unknown): unknown {
  if (!(error instanceof ServiceUnavailableError) || error.service !== 'store') return error;
  return STORE_IS_FULL.has(errorCode(error.cause) ?? '')
    ? new Refusal('job-result-not-stored', 'The object store is full')
    : new TaskFault('job-result-not-stored', 'The object store did not take the result', error.cause);
}

/** Makes a result that was asked for. */
@Injectable()
export class DeriveHandler implements JobHandler<Derivation> {
  constructor(
    private readonly settings: Settings,
    private readonly store: ObjectStore,
    private readonly engine: Engine,
    private readonly objects: Objects,
    private readonly space: ResultSpace,
    private readonly ingestion: Ingestion,
    handlers: JobHandlers,
    housekeeping: Housekeeping,
  ) {
    handlers.register(DERIVE, this);
    housekeeping.every(TRIM_SECONDS, 'Evicting results', () => space.trim());
    housekeeping.every(SWEEP_SECONDS, 'Sweeping pieces', () => sweepPieces(store, 2 * settings.jobTimeoutSeconds));
  }

  async run(job: RunningJob<Derivation>): Promise<void> {
    const { keepAs } = job.payload;
    const source = await this.engine.load(job.payload.source);
    const early = new EarlyPieces(this.store, job);
    try {
      const result = await this.make(job, source, early).catch((error: unknown) => {
        throw asFailureToStore(error);
      });
      await job.finish(
        (tx) =>
          keepAs
            ? this.ingestion.keep(tx, { tenantId: job.tenantId, ...keepAs }, { name: keepAs.name, ...result })
            : this.space.charge(tx, job.id, result.bytes),
        result,
      );
    } finally {
      await early.remove();
    }
  }

  /** A rendition stays with its tone, so it takes nothing of the quota for one-off results. */
  private async make(job: RunningJob<Derivation>, source: LoadedSource, early: EarlyPieces): Promise<StoredProduct> {
    const oneOff = !job.payload.keepAs;
    const { maxResultBytes, resultTtlSeconds: keepSeconds } = this.settings;
    let [written, reserved] = [0, 0];
    const [facts, stored] = await this.objects.write({ keepSeconds, oneOff }, (write) =>
      this.engine.makeInPieces(source, job.payload.recipe, job, async ({ heading, bytes, expectedBytes }) => {
        written += bytes.length;
        if (oneOff && written > reserved) {
          const room = reserved && Math.min(Math.ceil(written * (1 + ROOM_TO_GROW)), maxResultBytes);
          await this.space.reserve(job, (reserved = Math.max(expectedBytes, room)));
        }
        if (heading.isPlayable && written < expectedBytes) await early.offer(heading, bytes, expectedBytes);
        await write(bytes);
      }),
    );
    return { ...facts, ...stored };
  }
}
