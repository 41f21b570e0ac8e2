import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  DownloadCounter,
  type DownloadQuery,
  downloadQuerySchema,
  type DownloadReport,
  DownloadReports,
  downloadReportSchema,
  downloadsCsv,
} from '#catalog';
import { Route, TenantId } from '../http/index.js';

@ApiTags('Reports')
@Controller('v1/reports')
export class ReportsController {
  constructor(
    private readonly counter: DownloadCounter,
    private readonly reports: DownloadReports,
  ) {}

  @Get('downloads')
  @Route({ scope: 'read', summary: 'Downloads through links, and what they came to', returns: downloadReportSchema })
  async downloads(
    @TenantId() tenantId: string,
    @Query({ schema: downloadQuerySchema }) query: DownloadQuery,
  ): Promise<DownloadReport> {
    await this.counter.settle();
    return this.reports.report(tenantId, query);
  }

  @Get('downloads.csv')
  @Route({
    scope: 'read',
    summary: 'The same, safe to open in a spreadsheet',
    text: ['text/csv'],
    headers: ['Content-Disposition'],
  })
  async downloadsCsv(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @Query({ schema: downloadQuerySchema }) query: DownloadQuery,
  ): Promise<void> {
    const csv = downloadsCsv(await this.downloads(tenantId, query), query);
    const name = ['downloads', query.from?.slice(0, 10), query.until?.slice(0, 10)].filter(Boolean).join('_');
    void reply
      .header('content-disposition', `attachment; filename="${name}.csv"`)
      .type('text/csv; charset=utf-8')
      .send(csv);
  }
}
