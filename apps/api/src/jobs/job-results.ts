import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import { type conversionReportSchema, Derivations, extensionOf, fileNameFor, notFound, resultOf } from '#catalog';
import { JobWatcher } from '#jobs';
import { describeResult, FileSender } from '../http/index.js';
import { derivationOf, type JobView, presentJob } from './job-view.js';

/** Proxies close a stream that stays silent for long. */
const KEEP_ALIVE_MS = 15_000;

export type ConversionReport = z.infer<typeof conversionReportSchema>;

/** The state and the results of one-off jobs. */
@Injectable()
export class JobResults {
  constructor(
    private readonly derivations: Derivations,
    private readonly watcher: JobWatcher,
    private readonly sender: FileSender,
  ) {}

  async get(tenantId: string, id: string): Promise<JobView> {
    return presentJob(await this.derivations.job(tenantId, id));
  }

  async losses(tenantId: string, id: string): Promise<ConversionReport> {
    const job = await this.derivations.job(tenantId, id);
    if (derivationOf(job).recipe.kind !== 'convert') notFound('conversion');
    return resultOf(job).report as ConversionReport;
  }

  async sendResult(reply: FastifyReply, tenantId: string, id: string): Promise<void> {
    const job = await this.derivations.job(tenantId, id);
    const result = resultOf(job);
    describeResult(reply, result);
    const fileName = fileNameFor(id, extensionOf(derivationOf(job).recipe));
    await this.sender.send(reply.request, reply, { ...result, fileName });
  }

  /** Streams the job each time it changes, until it ends. */
  async sendEvents(reply: FastifyReply, tenantId: string, id: string): Promise<void> {
    await this.derivations.job(tenantId, id);
    const gone = new AbortController();
    reply.raw.once('close', () => gone.abort());
    void reply
      .headers({ 'content-type': 'text/event-stream', 'cache-control': 'no-store', 'x-accel-buffering': 'no' })
      .send(Readable.from(this.events(id, gone.signal)));
  }

  private async *events(id: string, signal: AbortSignal): AsyncGenerator<string> {
    let last = { data: '', at: 0 };
    for await (const job of this.watcher.watch(id, signal)) {
      const data = JSON.stringify(presentJob(job));
      if (data === last.data && Date.now() - last.at < KEEP_ALIVE_MS) continue;
      yield data === last.data ? ':\n\n' : `data: ${data}\n\n`;
      last = { data, at: Date.now() };
    }
  }
}
