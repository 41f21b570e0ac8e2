import { Body, Controller, Post, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { type BulkRequest, bulkRequestSchema, BulkWork } from '#catalog';
import { authorOf, Route, TenantId } from '../http/index.js';
import { jobSchema, type JobView, presentJob } from '../jobs/job-view.js';

@ApiTags('Tones')
@Controller('v1/tones/bulk')
export class BulkController {
  constructor(private readonly bulk: BulkWork) {}

  @Post()
  @Route({
    scope: 'write',
    summary: 'Edit, publish, withdraw, delete or remake many tones, as a job',
    status: 202,
    returns: jobSchema,
    headers: ['Location'],
  })
  async start(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @Body({ schema: bulkRequestSchema }) request: BulkRequest,
  ): Promise<JobView> {
    const job = await this.bulk.start(tenantId, request, authorOf(reply.request));
    void reply.header('location', `/v1/jobs/${job.id}`);
    return presentJob(job);
  }
}
