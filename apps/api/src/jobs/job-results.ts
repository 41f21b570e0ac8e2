import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import {
  type conversionReportSchema,
  extensionOf,
  fileNameFor,
  notFound,
  type Principal,
  Refusal,
  resultOf,
} from '#catalog';
import { Cancellation, Jobs, JobWatcher, shownTo } from '#jobs';
import type { Job } from '#platform';
import { describeResult, EventStreams, FileSender } from '../http/index.js';
import { type JobView, presentJob, recipeOf } from './job-view.js';

export type ConversionReport = z.infer<typeof conversionReportSchema>;

function noJob(): never {
  return notFound('job; results expire');
}

/** The state and the results of the jobs that a tenant may follow. */
@Injectable()
export class JobResults {
  constructor(
    private readonly jobs: Jobs,
    private readonly watcher: JobWatcher,
    private readonly cancellation: Cancellation,
    private readonly sender: FileSender,
    private readonly streams: EventStreams,
  ) {}

  async get(tenantId: string, id: string): Promise<JobView> {
    return presentJob(await this.find(tenantId, id));
  }

  /** A key may stop what it could have started. */
  async cancel({ tenant, key }: Principal, id: string): Promise<JobView> {
    if (!recipeOf(await this.find(tenant.id, id)) && !key.scopes.includes('write')) {
      throw new Refusal('missing-scope', 'This needs the write scope');
    }
    await this.cancellation.cancel(id);
    return this.get(tenant.id, id);
  }

  async losses(tenantId: string, id: string): Promise<ConversionReport> {
    const job = await this.find(tenantId, id);
    if (recipeOf(job)?.kind !== 'convert') notFound('conversion');
    return resultOf(job).report as ConversionReport;
  }

  async sendResult(reply: FastifyReply, tenantId: string, id: string): Promise<void> {
    const job = await this.find(tenantId, id);
    const fileName = fileNameFor(id, extensionOf(recipeOf(job) ?? notFound('file; this job makes none')));
    const result = resultOf(job);
    describeResult(reply, result);
    await this.sender.send(reply.request, reply, { ...result, fileName });
  }

  /** Streams the job each time it changes, until it ends. */
  sendEvents(reply: FastifyReply, tenantId: string, id: string): Promise<void> {
    return this.streams.send(reply, async (gone) =>
      this.views(shownTo(tenantId, await this.watcher.read(id)) ?? noJob(), gone),
    );
  }

  private async *views({ id }: Job, gone: AbortSignal): AsyncGenerator<JobView> {
    for await (const job of this.watcher.watch(id, gone)) yield presentJob(job);
  }

  private async find(tenantId: string, id: string): Promise<Job> {
    return (await this.jobs.find(tenantId, id)) ?? noJob();
  }
}
