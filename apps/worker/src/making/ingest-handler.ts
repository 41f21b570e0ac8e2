import { Injectable } from '@nestjs/common';
import {
  type Brief,
  type Failure,
  INGEST,
  Ingestion,
  type Made,
  Objects,
  type Product,
  recipeNamed,
  Refusal,
  type RenditionOutcome,
  sourceOf,
  REPLACE,
  Replacement,
} from '#catalog';
import { JobHandlers, type RunningJob } from '#jobs';
import { Logger } from '#platform';
import { faultOf, TaskFault } from '../threads/index.js';
import { Engine } from './engine.js';
import type { LoadedSource } from './opening.js';

type IngestJob = RunningJob<object>;

function workOf<Payload>({ tenantId, payload }: RunningJob<Payload>): Payload & { tenantId: string } {
  return { tenantId, ...payload };
}

function isOwnRefusal(error: unknown): boolean {
  return error instanceof Refusal && error.code !== 'job-out-of-memory';
}

/** Reads a tone's file and makes its renditions: for a new tone, after an edit, and for a file that is to replace one. */
@Injectable()
export class IngestHandler {
  constructor(
    private readonly log: Logger,
    private readonly engine: Engine,
    private readonly objects: Objects,
    ingestion: Ingestion,
    replacement: Replacement,
    handlers: JobHandlers,
  ) {
    handlers.register(INGEST, {
      run: async (job) => {
        const made = await this.make(job, await ingestion.brief(workOf(job)));
        if (made) await job.finish((tx) => ingestion.finish(tx, workOf(job), made.found, made.outcomes));
      },
      giveUp: (tx, job, failure) => ingestion.reject(tx, workOf(job), failure),
    });
    handlers.register(REPLACE, {
      run: async (job) => {
        const made = await this.make(job, await replacement.brief(workOf(job)));
        if (made) await job.finish((tx) => replacement.finish(tx, workOf(job), made));
      },
      giveUp: (tx, job, failure) => replacement.reject(tx, workOf(job), failure),
    });
  }

  private async make(job: IngestJob, brief?: Brief): Promise<Made | undefined> {
    if (!brief) return undefined;
    const { tone, renditionsFor, enforceRights } = brief;
    const source = await this.engine.load({ ...sourceOf(tone), enforceRights });
    const found = await this.engine.examine(source, { ...job, progress: undefined });
    const names = found.rejection ? [] : [...new Set(renditionsFor(found.format))];
    return { tone, found, outcomes: await this.makeRenditions(job, source, names) };
  }

  private async makeRenditions(job: IngestJob, source: LoadedSource, names: string[]): Promise<RenditionOutcome[]> {
    const made: (Product & { name: string })[] = [];
    const refused: RenditionOutcome[] = [];
    const left = [...names];
    const take = (product: Product): Promise<void> =>
      Promise.resolve(void made.push({ ...product, name: left.shift()! }));
    // They share one task and one reading. One that runs out of time or memory there is given a task of its own.
    for (let count = left.length; left.length > 0;) {
      const before = made.length;
      try {
        await this.engine.makeEach(
          source,
          left.slice(0, count).map((name) => recipeNamed(name)),
          { ...job, progress: undefined },
          take,
        );
      } catch (error) {
        const name = made.length === before || isOwnRefusal(error) ? left.shift() : undefined;
        if (name === undefined) count = 1;
        else refused.push({ name, error: this.reasonFor(job, name, error) });
      }
    }
    const stored = await this.objects.put(
      made.map(({ bytes }) => bytes),
      { heldBy: job.id },
    );
    return [...made.map((product, index) => ({ ...product, ...stored[index] })), ...refused];
  }

  /** A rendition that cannot be made does not cost the tone its others. Throws if the job should be tried again. */
  private reasonFor(job: IngestJob, name: string, error: unknown): Failure {
    if (error instanceof Refusal) return error.toFailure();
    if (!(error instanceof TaskFault) || !job.isLastTry) throw error;
    this.log.error({ err: error, ...job.payload, rendition: name }, 'Rendition failed');
    return faultOf(error);
  }
}
