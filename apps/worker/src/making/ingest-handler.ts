import { Injectable } from '@nestjs/common';
import {
  type Failure,
  INGEST,
  Ingestion,
  Objects,
  type Product,
  recipeNamed,
  Refusal,
  type RenditionOutcome,
  sourceOf,
  type ToneRevision,
} from '#catalog';
import { type JobHandler, JobHandlers, type RunningJob, type Transaction } from '#jobs';
import { Logger } from '#platform';
import { faultOf, TaskFault } from '../threads/index.js';
import { Engine } from './engine.js';
import type { LoadedSource } from './opening.js';

type IngestJob = RunningJob<Omit<ToneRevision, 'tenantId'>>;

function workOf({ tenantId, payload }: IngestJob): ToneRevision {
  return { tenantId, ...payload };
}

/** Takes a tone from `processing` to `ready` or `rejected`, and remakes its renditions after an edit. */
@Injectable()
export class IngestHandler implements JobHandler<IngestJob['payload']> {
  constructor(
    private readonly log: Logger,
    private readonly engine: Engine,
    private readonly objects: Objects,
    private readonly ingestion: Ingestion,
    handlers: JobHandlers,
  ) {
    handlers.register(INGEST, this);
  }

  async run(job: IngestJob): Promise<void> {
    const brief = await this.ingestion.brief(workOf(job));
    if (!brief) return;
    const source = await this.engine.load({ ...sourceOf(brief.tone), enforceRights: brief.enforceRights });
    const found = await this.engine.examine(source, { ...job, progress: undefined });
    const names = found.rejection ? [] : [...new Set(brief.renditions)];
    const outcomes = await this.makeRenditions(job, source, names);
    await job.finish((tx) => this.ingestion.finish(tx, workOf(job), found, outcomes));
  }

  giveUp(tx: Transaction, job: IngestJob, failure: Failure): Promise<void> {
    return this.ingestion.reject(tx, workOf(job), failure);
  }

  private async makeRenditions(job: IngestJob, source: LoadedSource, names: string[]): Promise<RenditionOutcome[]> {
    const made: (Product & { name: string })[] = [];
    const refused: RenditionOutcome[] = [];
    for (const name of names) {
      try {
        made.push({
          name,
          ...(await this.engine.make(source, recipeNamed(name), { ...job, progress: undefined })),
        });
      } catch (error) {
        refused.push({ name, error: this.reasonFor(job, name, error) });
      }
    }
    const stored = await this.objects.put(made.map(({ bytes }) => bytes));
    return [...made.map((product, index) => ({ ...product, ...stored[index] })), ...refused];
  }

  /** A rendition that cannot be made does not cost the tone its others. Throws if the job should be tried again. */
  private reasonFor(job: IngestJob, name: string, error: unknown): Failure {
    if (error instanceof Refusal) return error.toFailure();
    if (!(error instanceof TaskFault) || !job.isLastTry) throw error;
    this.log.error({ err: error, toneId: job.payload.toneId, rendition: name }, 'Rendition failed');
    return faultOf(error);
  }
}
