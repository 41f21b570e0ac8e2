import { Body, Controller, Delete, Get, Patch, Post, Put, Query, Req, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  type Duplicate,
  type ToneEdit,
  toneEditSchema,
  type ToneQuery,
  toneQuerySchema,
  toneSchema,
  type ToneView,
} from '#catalog';
import { type UploadQuery, uploadQuery } from '../files/file-schemas.js';
import { AcceptsTone, IdempotencyKey, IdParam, Route, TenantId } from '../http/index.js';
import { ToneCatalog } from './tone-catalog.js';
import { ToneEditor } from './tone-editor.js';
import {
  type AcceptedTone,
  acceptedToneSchema,
  deleteQuery,
  duplicatesSchema,
  type TonePage,
  tonePageSchema,
} from './tone-schemas.js';
import { ToneUploads } from './tone-uploads.js';

export const IF_MATCH = {
  name: 'If-Match',
  required: false,
  description: 'Refuse with 412 unless this is still the ETag.',
};

@ApiTags('Tones')
@Controller('v1/tones')
export class TonesController {
  constructor(
    private readonly catalog: ToneCatalog,
    private readonly uploads: ToneUploads,
    private readonly editor: ToneEditor,
  ) {}

  @Post()
  @Route({
    scope: 'write',
    summary: 'Add a tone to the catalog',
    status: 202,
    returns: acceptedToneSchema,
    headers: ['Location'],
  })
  @AcceptsTone("the fields of `ToneEdit`. Text given here wins over the file's own.")
  @ApiHeader({ name: 'Idempotency-Key', required: false, description: 'A repeat within a day gets the first answer.' })
  create(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @Query({ schema: uploadQuery }) query: UploadQuery,
    @IdempotencyKey() key?: string,
  ): Promise<AcceptedTone> {
    return this.uploads.create(reply, tenantId, query, key);
  }

  @Get()
  @Route({ scope: 'read', storefront: true, summary: 'List, filter and search tones', returns: tonePageSchema })
  list(
    @Req() request: FastifyRequest,
    @TenantId() tenantId: string,
    @Query({ schema: toneQuerySchema }) query: ToneQuery,
  ): Promise<TonePage> {
    return this.catalog.list(request, tenantId, query);
  }

  @Get(':id')
  @Route({
    scope: 'read',
    storefront: true,
    summary: 'A tone',
    returns: toneSchema,
    headers: ['ETag', 'Cache-Control'],
  })
  get(@Res({ passthrough: true }) reply: FastifyReply, @IdParam() id: string): Promise<ToneView> {
    return this.catalog.get(reply, id);
  }

  @Patch(':id')
  @Route({
    scope: 'write',
    summary: 'Edit a tone; changed text is written into its renditions',
    returns: toneSchema,
    headers: ['ETag', 'Cache-Control'],
  })
  @ApiHeader(IF_MATCH)
  edit(
    @Res({ passthrough: true }) reply: FastifyReply,
    @IdParam() id: string,
    @Body({ schema: toneEditSchema }) edit: ToneEdit,
  ): Promise<ToneView> {
    return this.editor.edit(reply, id, edit);
  }

  @Put(':id/file')
  @Route({
    scope: 'write',
    summary: "Replace a tone's file, once the new one is ready",
    description: "Until then, and if it fails, the old one is served. The tone's `replacement` tells which.",
    status: 202,
    returns: acceptedToneSchema,
    headers: ['Location'],
  })
  @AcceptsTone('the fields of `ToneEdit`, which take effect together with the file.')
  @ApiHeader(IF_MATCH)
  replace(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: uploadQuery }) query: UploadQuery,
  ): Promise<AcceptedTone> {
    return this.uploads.replace(reply, tenantId, id, query);
  }

  @Delete(':id')
  @Route({ scope: 'write', summary: 'Delete a tone, which can be restored unless it is purged', status: 204 })
  @ApiHeader(IF_MATCH)
  remove(
    @Req() request: FastifyRequest,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: deleteQuery }) { purge }: { purge?: boolean },
  ): Promise<void> {
    return purge ? this.editor.purge(request, tenantId, id) : this.editor.remove(request, tenantId, id);
  }

  @Get(':id/duplicates')
  @Route({ scope: 'read', summary: 'Tones that seem to be the same tune', returns: duplicatesSchema })
  duplicates(@TenantId() tenantId: string, @IdParam() id: string): Promise<{ items: Duplicate[] }> {
    return this.catalog.duplicatesOf(tenantId, id);
  }
}
