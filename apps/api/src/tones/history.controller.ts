import { Body, Controller, Get, Post, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type DeletedToneView,
  type Page,
  type PageRequest,
  pageRequestSchema,
  type RestoreRequest,
  restoreSchema,
  ToneHistory,
  toneSchema,
  type ToneVersionView,
  type ToneView,
} from '#catalog';
import { IdParam, Route, TenantId } from '../http/index.js';
import { ToneEditor } from './tone-editor.js';
import { deletedPageSchema, historyPageSchema } from './tone-schemas.js';
import { IF_MATCH } from './tones.controller.js';

@ApiTags('Tones')
@Controller('v1')
export class HistoryController {
  constructor(
    private readonly history: ToneHistory,
    private readonly editor: ToneEditor,
  ) {}

  @Get('tones/:id/history')
  @Route({ scope: 'read', summary: 'Every change to a tone, newest first', returns: historyPageSchema })
  list(
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: pageRequestSchema }) page: PageRequest,
  ): Promise<Page<ToneVersionView>> {
    return this.history.list(tenantId, id, page);
  }

  @Post('tones/:id/restore')
  @Route({
    scope: 'write',
    summary: 'Bring back a deleted tone, or an earlier version',
    returns: toneSchema,
    headers: ['ETag', 'Cache-Control'],
  })
  @ApiHeader(IF_MATCH)
  restore(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Body({ schema: restoreSchema.default({}) }) wanted: RestoreRequest,
  ): Promise<ToneView> {
    return this.editor.restore(reply, tenantId, id, wanted);
  }

  @Get('deleted-tones')
  @Route({ scope: 'read', summary: 'The deleted tones that can be restored', returns: deletedPageSchema })
  deleted(
    @TenantId() tenantId: string,
    @Query({ schema: pageRequestSchema }) page: PageRequest,
  ): Promise<Page<DeletedToneView>> {
    return this.history.listDeleted(tenantId, page);
  }
}
