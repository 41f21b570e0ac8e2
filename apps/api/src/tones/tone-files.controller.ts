import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  type AudioOptions,
  conversionReportSchema,
  type Fitting,
  LYRIC_FORMATS,
  type RecipeOptions,
  type Report,
  targetSchema,
  waveformSchema,
} from '#catalog';
import { AUDIO_FORMATS, type AudioFormat, type TargetName } from '#media';
import {
  AUDIO_TYPES,
  audioQuery,
  fittingQuery,
  frameQuery,
  IdParam,
  inspectionSchema,
  inspectQuery,
  LYRIC_TYPES,
  lyricsQuery,
  lyricsSchema,
  peaksQuery,
  PICTURE_TYPES,
  RESULT_HEADERS,
  Route,
  TenantId,
  thumbnailQuery,
  TONE_TYPES,
  validateQuery,
  validationSchema,
} from '../http/index.js';
import { ToneFiles } from './tone-files.js';
import { type FileTarget, fileTargetSchema } from './tone-schemas.js';

const lossListSchema = conversionReportSchema.omit({ diagnostics: true });

@ApiTags('Tones')
@Controller('v1/tones/:id')
export class ToneFilesController {
  constructor(private readonly files: ToneFiles) {}

  @Get('files/:target')
  @Route({
    scope: 'read',
    summary: 'A rendition, made now if it is missing; `original` is the upload',
    file: TONE_TYPES,
    headers: RESULT_HEADERS,
  })
  file(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Param('target', { schema: fileTargetSchema }) target: FileTarget,
    @Query({ schema: fittingQuery }) options: Fitting,
  ): Promise<void> {
    return this.files.sendFile(reply, { tenantId, id }, target, options);
  }

  @Get('files/:target/losses')
  @Route({ scope: 'read', summary: 'What a rendition dropped or approximated', returns: lossListSchema })
  losses(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Param('target', { schema: targetSchema }) target: TargetName,
    @Query({ schema: fittingQuery }) options: Fitting,
  ): Promise<Report> {
    return this.files.losses(reply, { tenantId, id }, target, options);
  }

  @Get('preview.:format')
  @Route({
    scope: 'read',
    busy: true,
    storefront: true,
    summary: 'A preview; by default 30 s from the chorus or the start',
    file: AUDIO_TYPES,
    headers: RESULT_HEADERS,
  })
  preview(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Param('format', { schema: z.enum(AUDIO_FORMATS) }) format: AudioFormat,
    @Query({ schema: audioQuery }) options: AudioOptions,
  ): Promise<void> {
    return this.files.sendPreview(reply, { tenantId, id }, format, options);
  }

  @Get('peaks.json')
  @Route({
    scope: 'read',
    storefront: true,
    summary: 'The waveform of the preview with the same options',
    returns: waveformSchema,
    file: [],
    headers: RESULT_HEADERS,
  })
  peaks(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: peaksQuery }) options: AudioOptions,
  ): Promise<void> {
    return this.files.sendResult(
      reply,
      { tenantId, id },
      { kind: 'peaks', options: { ...options, excerpt: options.excerpt ?? true } },
    );
  }

  @Get('inspection')
  @Route({
    scope: 'read',
    summary: 'What is in the upload',
    returns: inspectionSchema,
    file: [],
    headers: RESULT_HEADERS,
  })
  inspect(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: inspectQuery }) options: z.infer<typeof inspectQuery>,
  ): Promise<void> {
    return this.files.sendResult(reply, { tenantId, id }, { kind: 'inspect', options: { ...options, file: null } });
  }

  @Get('validation')
  @Route({
    scope: 'read',
    summary: "The upload checked against a profile's rules",
    returns: validationSchema,
    file: [],
    headers: RESULT_HEADERS,
  })
  validate(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: validateQuery }) options: z.infer<typeof validateQuery>,
  ): Promise<void> {
    return this.files.sendResult(reply, { tenantId, id }, { kind: 'validate', options: { ...options, file: null } });
  }

  @Get('frame.png')
  @Route({
    scope: 'read',
    summary: "What the handset's screen shows at one time",
    file: PICTURE_TYPES,
    headers: RESULT_HEADERS,
  })
  frame(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: frameQuery }) options: RecipeOptions['frame'],
  ): Promise<void> {
    return this.files.sendResult(reply, { tenantId, id }, { kind: 'frame', options });
  }

  @Get('thumbnail.png')
  @Route({ scope: 'read', summary: 'A piano roll of the whole song', file: PICTURE_TYPES, headers: RESULT_HEADERS })
  thumbnail(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: thumbnailQuery }) options: RecipeOptions['thumbnail'],
  ): Promise<void> {
    return this.files.sendResult(reply, { tenantId, id }, { kind: 'thumbnail', options });
  }

  @Get('lyrics.:format')
  @Route({
    scope: 'read',
    summary: 'The lyrics as WebVTT, LRC or JSON',
    returns: lyricsSchema,
    file: LYRIC_TYPES,
    headers: RESULT_HEADERS,
  })
  lyrics(
    @Res() reply: FastifyReply,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Param('format', { schema: z.enum(LYRIC_FORMATS) }) format: RecipeOptions['lyrics']['format'],
    @Query({ schema: lyricsQuery }) options: z.infer<typeof lyricsQuery>,
  ): Promise<void> {
    return this.files.sendResult(reply, { tenantId, id }, { kind: 'lyrics', options: { ...options, format } });
  }
}
