import { Body, Controller, Get, Param, Post, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  exportPageSchema,
  type ExportRequest,
  exportRequestSchema,
  Exports,
  exportSchema,
  type ExportView,
  type Page,
  type PageRequest,
  pageRequestSchema,
} from '#catalog';
import { FileSender, IdParam, Route, TenantId } from '../http/index.js';

@ApiTags('Exports')
@Controller('v1/exports')
export class ExportsController {
  constructor(
    private readonly exports: Exports,
    private readonly sender: FileSender,
  ) {}

  @Post()
  @Route({
    scope: 'write',
    summary: 'Export the catalog as ZIPs that can be imported',
    status: 202,
    returns: exportSchema,
  })
  create(
    @TenantId() tenantId: string,
    @Body({ schema: exportRequestSchema }) request: ExportRequest,
  ): Promise<ExportView> {
    return this.exports.create(tenantId, request);
  }

  @Get()
  @Route({ scope: 'read', summary: 'The exports, newest first', returns: exportPageSchema })
  list(
    @TenantId() tenantId: string,
    @Query({ schema: pageRequestSchema }) page: PageRequest,
  ): Promise<Page<ExportView>> {
    return this.exports.list(tenantId, page);
  }

  @Get(':id')
  @Route({ scope: 'read', summary: 'An export, and the parts written so far', returns: exportSchema })
  get(@TenantId() tenantId: string, @IdParam() id: string): Promise<ExportView> {
    return this.exports.get(tenantId, id);
  }

  @Get(':id/parts/:part')
  @Route({ scope: 'read', summary: 'One ZIP of an export', file: ['application/zip'] })
  async part(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Param('part', { schema: z.string().describe('From 1.') }) part: string,
  ): Promise<void> {
    await this.sender.send(reply.request, reply, await this.exports.part(tenantId, id, Number(part)));
  }
}
