import { Controller, Delete, Get, Param, Put, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import { DEFAULT_ARTWORK, toneSchema, type ToneView } from '#catalog';
import type { ArtworkFormat } from '#media';
import { uploadQuery } from '../files/file-schemas.js';
import {
  AcceptsFile,
  ARTWORK_TYPES,
  artworkFormatSchema,
  artworkQuery,
  IdParam,
  Route,
  TenantId,
} from '../http/index.js';
import { Storefront } from '../tones/storefront.js';
import { IF_MATCH } from '../tones/tones.controller.js';
import { ToneArtwork } from './tone-artwork.js';

const nameQuery = uploadQuery.pick({ fileName: true });

@ApiTags('Tones')
@Controller('v1/tones/:id')
export class ArtworkController {
  constructor(
    private readonly artwork: ToneArtwork,
    private readonly storefront: Storefront,
  ) {}

  @Put('artwork')
  @Route({
    scope: 'write',
    summary: 'Give a tone a JPEG, PNG, WebP, GIF or TIFF as its artwork',
    returns: toneSchema,
    headers: ['ETag', 'Cache-Control'],
  })
  @AcceptsFile()
  @ApiHeader(IF_MATCH)
  replace(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: nameQuery }) { fileName }: z.infer<typeof nameQuery>,
  ): Promise<ToneView> {
    return this.artwork.replace(reply, tenantId, id, fileName);
  }

  @Delete('artwork')
  @Route({
    scope: 'write',
    summary: "Take a tone's artwork away",
    returns: toneSchema,
    headers: ['ETag', 'Cache-Control'],
  })
  @ApiHeader(IF_MATCH)
  remove(@Res({ passthrough: true }) reply: FastifyReply, @IdParam() id: string): Promise<ToneView> {
    return this.artwork.remove(reply, id);
  }

  @Get('artwork.:format')
  @Route({
    scope: 'read',
    storefront: true,
    summary: "The tone's artwork, or else the cover in its recording, resized",
    file: ARTWORK_TYPES,
  })
  async get(
    @Res() reply: FastifyReply,
    @IdParam() id: string,
    @Param('format', { schema: artworkFormatSchema }) format: ArtworkFormat,
    @Query({ schema: artworkQuery }) { size = DEFAULT_ARTWORK.size }: z.infer<typeof artworkQuery>,
  ): Promise<void> {
    await this.artwork.send(reply, await this.storefront.toneFor(reply.request, id), { format, size });
  }
}
