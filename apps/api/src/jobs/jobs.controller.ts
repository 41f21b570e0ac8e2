import { Controller, Get, Post, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { conversionReportSchema, type Principal, waveformSchema } from '#catalog';
import {
  ARTWORK_TYPES,
  AUDIO_TYPES,
  Caller,
  IdParam,
  inspectionSchema,
  LYRIC_TYPES,
  lyricsSchema,
  RESULT_HEADERS,
  Route,
  TenantId,
  TONE_TYPES,
  validationSchema,
} from '../http/index.js';
import { type ConversionReport, JobResults } from './job-results.js';
import { jobSchema, type JobView } from './job-view.js';

@ApiTags('Jobs')
@Controller('v1/jobs/:id')
export class JobsController {
  constructor(private readonly results: JobResults) {}

  @Get()
  @Route({ scope: 'read', summary: "A job's state, and the report on its result", returns: jobSchema })
  get(@TenantId() tenantId: string, @IdParam() id: string): Promise<JobView> {
    return this.results.get(tenantId, id);
  }

  @Post('cancel')
  @Route({
    scope: 'read',
    summary: 'Stop a job, which then fails with `job-cancelled`',
    description: 'A job that has ended stays as it is. One that changes the catalog needs the write scope.',
    returns: jobSchema,
  })
  cancel(@Caller() caller: Principal, @IdParam() id: string): Promise<JobView> {
    return this.results.cancel(caller, id);
  }

  @Get('events')
  @Route({
    scope: 'read',
    busy: true,
    summary: 'The job as a server-sent event each time it changes',
    text: ['text/event-stream'],
  })
  events(@Res() reply: FastifyReply, @TenantId() tenantId: string, @IdParam() id: string): Promise<void> {
    return this.results.sendEvents(reply, tenantId, id);
  }

  @Get('result')
  @Route({
    scope: 'read',
    summary: 'The file that a job made',
    description: 'Its type is that of the route which started the job.',
    returns: z.union([inspectionSchema, validationSchema, waveformSchema, lyricsSchema]),
    file: [...TONE_TYPES, ...AUDIO_TYPES, ...ARTWORK_TYPES, ...LYRIC_TYPES, 'application/octet-stream'],
    headers: RESULT_HEADERS,
  })
  result(@Res() reply: FastifyReply, @TenantId() tenantId: string, @IdParam() id: string): Promise<void> {
    return this.results.sendResult(reply, tenantId, id);
  }

  @Get('losses')
  @Route({ scope: 'read', summary: 'What a conversion dropped or approximated', returns: conversionReportSchema })
  losses(@TenantId() tenantId: string, @IdParam() id: string): Promise<ConversionReport> {
    return this.results.losses(tenantId, id);
  }
}
