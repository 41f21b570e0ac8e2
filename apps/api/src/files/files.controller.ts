import { applyDecorators, Controller, Get, Post, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import { type Principal, waveformSchema } from '#catalog';
import { TARGET_INFO, TARGET_NAMES } from '#media';
import {
  AcceptsTone,
  AUDIO_TYPES,
  Caller,
  declareHeaders,
  inspectionSchema,
  LYRIC_TYPES,
  lyricsSchema,
  PICTURE_TYPES,
  RESULT_HEADERS,
  Route,
  TONE_TYPES,
  validationSchema,
} from '../http/index.js';
import { jobSchema } from '../jobs/job-view.js';
import { ONE_OFF_QUERIES, targetListSchema, type UploadQuery } from './file-schemas.js';
import { OneOffs } from './one-offs.js';

function OneOff(path: string): MethodDecorator {
  return applyDecorators(
    Post(path),
    AcceptsTone("text such as `title` and `artist`, which replaces the file's own in the result."),
    ApiHeader({ name: 'Prefer', required: false, description: '`respond-async` answers at once, with a job.' }),
    ApiResponse({
      status: 202,
      description: 'The job, for `Prefer: respond-async`',
      standardSchema: jobSchema,
      headers: declareHeaders(['Location', 'Preference-Applied']),
    }),
  );
}

@ApiTags('Files')
@Controller('v1')
export class FilesController {
  constructor(private readonly oneOffs: OneOffs) {}

  @Get('targets')
  @Route({ scope: 'read', summary: 'What files can be converted to', returns: targetListSchema })
  targets(): z.infer<typeof targetListSchema> {
    return targetListSchema.parse({ items: TARGET_NAMES.map((name) => ({ name, ...TARGET_INFO[name] })) });
  }

  @OneOff('inspect')
  @Route({
    scope: 'read',
    summary: 'What is in a file, and what is wrong with it',
    returns: inspectionSchema,
    file: [],
    headers: RESULT_HEADERS,
  })
  inspect(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.inspect }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'inspect', query);
  }

  @OneOff('validate')
  @Route({
    scope: 'read',
    summary: "Check a file against its format, or a profile's rules",
    returns: validationSchema,
    file: [],
    headers: RESULT_HEADERS,
  })
  validate(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.validate }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'validate', query);
  }

  @OneOff('convert')
  @Route({
    scope: 'read',
    summary: 'Convert a file; `Link` leads to its losses',
    file: TONE_TYPES,
    headers: RESULT_HEADERS,
  })
  convert(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.convert }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'convert', query);
  }

  @OneOff('render')
  @Route({
    scope: 'read',
    summary: 'Render a file to audio; `Link` leads to its levels and waveform',
    file: AUDIO_TYPES,
    headers: RESULT_HEADERS,
  })
  render(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.render }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'render', query);
  }

  @OneOff('peaks')
  @Route({
    scope: 'read',
    summary: 'The waveform of a rendering, without the audio',
    returns: waveformSchema,
    file: [],
    headers: RESULT_HEADERS,
  })
  peaks(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.peaks }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'peaks', query);
  }

  @OneOff('frame')
  @Route({
    scope: 'read',
    summary: "What the handset's screen shows at one time",
    file: PICTURE_TYPES,
    headers: RESULT_HEADERS,
  })
  frame(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.frame }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'frame', query);
  }

  @OneOff('thumbnail')
  @Route({ scope: 'read', summary: 'A piano roll of the whole song', file: PICTURE_TYPES, headers: RESULT_HEADERS })
  thumbnail(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.thumbnail }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'thumbnail', query);
  }

  @OneOff('lyrics')
  @Route({
    scope: 'read',
    summary: 'The lyrics as WebVTT, LRC or JSON',
    returns: lyricsSchema,
    file: LYRIC_TYPES,
    headers: RESULT_HEADERS,
  })
  lyrics(
    @Res() reply: FastifyReply,
    @Caller() caller: Principal,
    @Query({ schema: ONE_OFF_QUERIES.lyrics }) query: UploadQuery,
  ): Promise<void> {
    return this.oneOffs.answer(reply, caller, 'lyrics', query);
  }
}
