import { Controller, Get, Param, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { PUBLIC_COVER_SIZES, PUBLIC_PATH } from '#catalog';
import { type ArtworkFormat, AUDIO_FORMATS, type AudioFormat } from '#media';
import { ARTWORK_TYPES, artworkFormatSchema, AUDIO_TYPES, IdParam, Route } from '../http/index.js';
import { PublicFiles } from './public-files.js';

const description =
  'The tone gives this URL, which changes with the content. It answers 404 unless the tone is on sale.';

@ApiTags('Storefront')
@Controller(`${PUBLIC_PATH}/:id/:stamp`)
export class PublicController {
  constructor(private readonly files: PublicFiles) {}

  @Get('preview.:format')
  @Route({
    scope: 'public',
    summary: 'A preview that a CDN can cache',
    description,
    file: AUDIO_TYPES,
    headers: ['Vary'],
  })
  preview(
    @Res() reply: FastifyReply,
    @IdParam() id: string,
    @Param('stamp') stamp: string,
    @Param('format', { schema: z.enum(AUDIO_FORMATS) }) format: AudioFormat,
  ): Promise<void> {
    return this.files.sendPreview(reply, { id, stamp }, format);
  }

  @Get('artwork-:size.:format')
  @Route({
    scope: 'public',
    summary: 'A cover that a CDN can cache',
    description,
    file: ARTWORK_TYPES,
    headers: ['Vary'],
  })
  artwork(
    @Res() reply: FastifyReply,
    @IdParam() id: string,
    @Param('stamp') stamp: string,
    @Param('size', { schema: z.enum(PUBLIC_COVER_SIZES) }) size: string,
    @Param('format', { schema: artworkFormatSchema }) format: ArtworkFormat,
  ): Promise<void> {
    return this.files.sendArtwork(reply, { id, stamp }, { format, size: Number(size) });
  }
}
