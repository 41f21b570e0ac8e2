import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiParam, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DownloadCounter, OMA_PATH, OmaDownloads } from '#catalog';
import { AUDIO_TYPES, CountryHeader, FileSender, Route, TONE_TYPES } from '../http/index.js';

const REPORT_BYTES_READ = 64;

async function startOfBody({ raw }: FastifyRequest): Promise<string> {
  let text = '';
  for await (const piece of raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    text += piece.toString('latin1', 0, REPORT_BYTES_READ);
    if (text.length >= REPORT_BYTES_READ) break;
  }
  raw.resume();
  return text;
}

/** The URIs in a descriptor. The token in them is their only credential. */
@ApiTags('Delivery')
@Controller(`${OMA_PATH}/:token`)
export class OmaController {
  constructor(
    private readonly oma: OmaDownloads,
    private readonly header: CountryHeader,
    private readonly sender: FileSender,
    private readonly counter: DownloadCounter,
  ) {}

  @Get(':name')
  @Route({ scope: 'public', summary: 'The file that a descriptor describes', file: [...TONE_TYPES, ...AUDIO_TYPES] })
  @ApiParam({ name: 'name', type: String, description: 'For handsets that go by the extension.' })
  async object(@Res() reply: FastifyReply, @Param('token') token: string): Promise<void> {
    const { file, sale } = await this.oma.object(token, this.header.countryOf(reply.request));
    await this.sender.send(reply.request, reply, file, () => this.counter.count(sale));
  }

  @Post('report')
  @Route({ scope: 'public', summary: 'An install report, such as "900 Success"' })
  // Handsets declare any type for the report, or none, so no parser may claim it.
  @RouteConfig({ acceptsFile: true })
  async report(@Req() request: FastifyRequest, @Param('token') token: string): Promise<void> {
    await this.oma.report(token, await startOfBody(request));
  }
}
