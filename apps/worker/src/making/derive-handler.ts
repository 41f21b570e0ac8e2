import { Injectable } from '@nestjs/common';
import { type Derivation, DERIVE, Ingestion, Objects } from '#catalog';
import { type JobHandler, JobHandlers, type RunningJob } from '#jobs';
import { Settings } from '#platform';
import { Engine } from './engine.js';

/** Makes a result that was asked for. */
@Injectable()
export class DeriveHandler implements JobHandler<Derivation> {
  constructor(
    private readonly settings: Settings,
    private readonly engine: Engine,
    private readonly objects: Objects,
    private readonly ingestion: Ingestion,
    handlers: JobHandlers,
  ) {
    handlers.register(DERIVE, this);
  }

  async run(job: RunningJob<Derivation>): Promise<void> {
    const { source, recipe, keepAs } = job.payload;
    const { bytes, ...facts } = await this.engine.make(await this.engine.load(source), recipe, job);
    const result = { ...facts, ...(await this.objects.put(bytes, this.settings.resultTtlSeconds)) };
    await job.finish(
      keepAs &&
        ((tx) => this.ingestion.keep(tx, { tenantId: job.tenantId, ...keepAs }, { name: keepAs.name, ...result })),
      result,
    );
  }
}
