import { Body, Controller, Delete, Get, Patch, Post, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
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
import {
  type AcceptedTone,
  acceptedToneSchema,
  duplicatesSchema,
  type TonePage,
  tonePageSchema,
} from './tone-schemas.js';

const IF_MATCH = { name: 'If-Match', required: false, description: 'Refuse with 412 unless this is still the ETag.' };

@ApiTags('Tones')
@Controller('v1/tones')
export class TonesController {
  constructor(private readonly catalog: ToneCatalog) {}

  @Post()
  @Route({ scope: 'write', summary: 'Add a tone to the catalog', status: 202, returns: acceptedToneSchema })
  @AcceptsTone("the fields of `ToneEdit`. Text given here wins over the file's own.")
  @ApiHeader({ name: 'Idempotency-Key', required: false, description: 'A repeat within a day gets the first answer.' })
  create(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @Query({ schema: uploadQuery }) query: UploadQuery,
    @IdempotencyKey() key?: string,
  ): Promise<AcceptedTone> {
    return this.catalog.create(reply, tenantId, query, key);
  }

  @Get()
  @Route({ scope: 'read', summary: 'List, filter and search tones', returns: tonePageSchema })
  list(@TenantId() tenantId: string, @Query({ schema: toneQuerySchema }) query: ToneQuery): Promise<TonePage> {
    return this.catalog.list(tenantId, query);
  }

  @Get(':id')
  @Route({ scope: 'read', summary: 'A tone', returns: toneSchema })
  get(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
  ): Promise<ToneView> {
    return this.catalog.get(reply, tenantId, id);
  }

  @Patch(':id')
  @Route({ scope: 'write', summary: 'Edit a tone; changed text is written into its renditions', returns: toneSchema })
  @ApiHeader(IF_MATCH)
  edit(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Body({ schema: toneEditSchema }) edit: ToneEdit,
  ): Promise<ToneView> {
    return this.catalog.edit(reply, tenantId, id, edit);
  }

  @Delete(':id')
  @Route({ scope: 'write', summary: 'Delete a tone', status: 204 })
  @ApiHeader(IF_MATCH)
  remove(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
  ): Promise<void> {
    return this.catalog.remove(reply, tenantId, id);
  }

  @Get(':id/duplicates')
  @Route({ scope: 'read', summary: 'Tones that seem to be the same tune', returns: duplicatesSchema })
  duplicates(@TenantId() tenantId: string, @IdParam() id: string): Promise<{ items: Duplicate[] }> {
    return this.catalog.duplicatesOf(tenantId, id);
  }
}
