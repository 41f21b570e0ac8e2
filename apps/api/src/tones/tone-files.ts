import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { type AudioOptions, type Download, type Fitting, type Recipe, Renditions, type Report, Tones } from '#catalog';
import type { AudioFormat, TargetName } from '#media';
import { describeResult, FileSender } from '../http/index.js';
import type { FileTarget } from './tone-schemas.js';

/** The tone that a request names. */
export interface ToneAddress {
  tenantId: string;
  id: string;
}

/** Sends what can be made of a tone, making it first if need be. */
@Injectable()
export class ToneFiles {
  constructor(
    private readonly tones: Tones,
    private readonly renditions: Renditions,
    private readonly sender: FileSender,
  ) {}

  async sendFile(
    reply: FastifyReply,
    { tenantId, id }: ToneAddress,
    target: FileTarget,
    fitting: Fitting,
  ): Promise<void> {
    const file = await this.renditions.file(tenantId, await this.tones.get(tenantId, id), target, fitting);
    await this.send(reply, file, file.jobId ? undefined : `/v1/tones/${id}/files/${target}/losses`);
  }

  async losses({ tenantId, id }: ToneAddress, target: TargetName, fitting: Fitting): Promise<Report> {
    const { report } = await this.renditions.file(tenantId, await this.tones.get(tenantId, id), target, fitting);
    const { losses, fidelity, startMs } = report as Report;
    return { target, losses, fidelity, startMs };
  }

  async sendPreview(
    reply: FastifyReply,
    { tenantId, id }: ToneAddress,
    format: AudioFormat,
    options: AudioOptions,
  ): Promise<void> {
    await this.send(
      reply,
      await this.renditions.preview(tenantId, await this.tones.get(tenantId, id), format, options),
    );
  }

  async sendResult(reply: FastifyReply, { tenantId, id }: ToneAddress, recipe: Recipe): Promise<void> {
    await this.send(reply, await this.renditions.derive(tenantId, await this.tones.get(tenantId, id), recipe));
  }

  private send(reply: FastifyReply, file: Download, lossesUrl?: string): Promise<void> {
    describeResult(reply, file, lossesUrl);
    return this.sender.send(reply.request, reply, file);
  }
}
