import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiParam, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { AUDIO_TYPES, IdParam, Route, TenantId, TONE_TYPES } from '../http/index.js';
import { Downloads } from './downloads.js';
import { type DownloadOptions, downloadQuery, type LinkedFile, linkedFileSchema } from './link-schemas.js';

@ApiTags('Links')
@Controller('d/tones/:id')
export class DownloadsController {
  constructor(private readonly downloads: Downloads) {}

  @Get(':target/:name')
  @Route({ scope: 'signed', summary: 'The file behind a signed link', file: [...TONE_TYPES, ...AUDIO_TYPES] })
  @ApiParam({ name: 'name', type: String, description: 'For handsets that name a download after its URL.' })
  get(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Param('target', { schema: linkedFileSchema }) target: LinkedFile,
    @Query({ schema: downloadQuery }) options: DownloadOptions,
  ): Promise<void> {
    return this.downloads.send(reply, { tenantId, id }, target, options);
  }
}
