import { Readable } from 'node:stream';
import { Controller, Get, Post, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  type ImportOptions,
  importOptionsSchema,
  importPageSchema,
  Imports,
  importSchema,
  type ImportView,
  type Page,
  type PageRequest,
  pageRequestSchema,
  reportCsv,
  type ReportFilter,
  reportFilterSchema,
  type ReportLine,
  reportPageSchema,
} from '#catalog';
import { Settings } from '#platform';
import { AcceptsFile, EventStreams, IdempotencyKey, IdParam, Route, TenantId } from '../http/index.js';
import { authorOf } from '../http/caller.js';
import { BINARY } from '../http/route.js';
import { uploadedParts } from './archive-upload.js';
import { ImportEvents } from './import-events.js';

const createQuery = importOptionsSchema.extend({
  dryRun: z.boolean().optional().describe('Report what would happen, and change nothing.'),
});
const reportQuery = pageRequestSchema.extend(reportFilterSchema.shape);

@ApiTags('Imports')
@Controller('v1/imports')
export class ImportsController {
  constructor(
    private readonly importEvents: ImportEvents,
    private readonly streams: EventStreams,
    private readonly settings: Settings,
    private readonly imports: Imports,
  ) {}

  @Post()
  @Route({ scope: 'write', summary: 'Import a ZIP of tones', status: 202, returns: importSchema })
  @AcceptsFile({ manifest: { ...BINARY, description: 'A manifest to use in place of any in the ZIP.' } })
  create(
    @Req() request: FastifyRequest,
    @TenantId() tenantId: string,
    @Query({ schema: createQuery }) { dryRun = false, ...options }: z.infer<typeof createQuery>,
    @IdempotencyKey() idempotencyKey?: string,
  ): Promise<ImportView> {
    return this.imports.create(tenantId, uploadedParts(request, this.settings), {
      options,
      dryRun,
      idempotencyKey,
    });
  }

  @Get()
  @Route({ scope: 'read', summary: 'The imports, newest first', returns: importPageSchema })
  list(
    @TenantId() tenantId: string,
    @Query({ schema: pageRequestSchema }) page: PageRequest,
  ): Promise<Page<ImportView>> {
    return this.imports.list(tenantId, page);
  }

  @Get(':id')
  @Route({ scope: 'read', summary: "An import's progress, and how its manifest was understood", returns: importSchema })
  get(@TenantId() tenantId: string, @IdParam() id: string): Promise<ImportView> {
    return this.imports.get(tenantId, id);
  }

  @Get(':id/events')
  @Route({
    scope: 'read',
    busy: true,
    summary: 'The import as a server-sent event each time it changes',
    text: ['text/event-stream'],
  })
  events(@Res() reply: FastifyReply, @TenantId() tenantId: string, @IdParam() id: string): Promise<void> {
    return this.streams.send(reply, (gone) => this.importEvents.follow(tenantId, id, gone));
  }

  @Get(':id/report')
  @Route({ scope: 'read', summary: 'The outcome of each row and file', returns: reportPageSchema })
  async report(
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: reportQuery }) { limit, cursor, ...filter }: z.infer<typeof reportQuery>,
  ): Promise<Page<ReportLine>> {
    return (await this.imports.itemsOf(tenantId, id)).report(filter, limit, cursor);
  }

  @Get(':id/report.csv')
  @Route({
    scope: 'read',
    summary: 'The whole report, safe to open in a spreadsheet',
    text: ['text/csv'],
    headers: ['Content-Disposition'],
  })
  async reportCsv(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: reportFilterSchema }) filter: ReportFilter,
  ): Promise<void> {
    const lines = reportCsv(await this.imports.itemsOf(tenantId, id), filter);
    void reply
      .headers({
        'content-type': 'text/csv; charset=utf-8',
        'content-disposition': `attachment; filename="import-${id}.csv"`,
      })
      .send(Readable.from(lines, { objectMode: false }));
  }

  @Post(':id/cancel')
  @Route({ scope: 'write', summary: 'Stop an import; the tones that are ready stay', returns: importSchema })
  cancel(@TenantId() tenantId: string, @IdParam() id: string): Promise<ImportView> {
    return this.imports.cancel(tenantId, id);
  }

  @Post(':id/retry')
  @Route({
    scope: 'write',
    summary: 'Try the failures again, and correct what these options read differently; an empty value clears one',
    status: 202,
    returns: importSchema,
  })
  retry(
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: importOptionsSchema }) options: ImportOptions,
  ): Promise<ImportView> {
    return this.imports.retry(tenantId, id, options);
  }

  @Post(':id/undo')
  @Route({
    scope: 'write',
    summary: 'Take back what the import did, but for tones that have been edited since',
    status: 202,
    returns: importSchema,
  })
  undo(@Req() request: FastifyRequest, @TenantId() tenantId: string, @IdParam() id: string): Promise<ImportView> {
    return this.imports.undo(tenantId, id, authorOf(request));
  }

  @Post(':id/run')
  @Route({
    scope: 'write',
    summary: 'Run a dry run for real, with these options added',
    status: 202,
    returns: importSchema,
  })
  run(
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: importOptionsSchema }) options: ImportOptions,
  ): Promise<ImportView> {
    return this.imports.runForReal(tenantId, id, options);
  }
}
