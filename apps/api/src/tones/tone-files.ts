import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  type AudioOptions,
  type Download,
  type Fitting,
  type Recipe,
  Renditions,
  type Report,
  ToneEvents,
  Tones,
  type Waiter,
} from '#catalog';
import type { AudioFormat, TargetName } from '#media';
import { describeResult, hangUpOf, ResultSender } from '../http/index.js';
import { RecentTones } from './recent-tones.js';
import { Storefront } from './storefront.js';
import type { FileTarget } from './tone-schemas.js';

/** The tone that a request names. */
export interface ToneAddress {
  tenantId: string;
  id: string;
}

/** Too short for a caller to have seen a change by another request, and long enough to spare the database. */
const RECENT_MS = 100;

/** Sends what can be made of a tone, making it first if need be. */
@Injectable()
export class ToneFiles {
  private readonly recent: RecentTones;

  constructor(
    private readonly tones: Tones,
    private readonly renditions: Renditions,
    private readonly sender: ResultSender,
    private readonly storefront: Storefront,
    events: ToneEvents,
  ) {
    this.recent = new RecentTones(tones, events, RECENT_MS);
  }

  async sendFile(
    reply: FastifyReply,
    { tenantId, id }: ToneAddress,
    target: FileTarget,
    fitting: Fitting,
  ): Promise<void> {
    const tone = await this.tones.get(tenantId, id);
    const lossesUrl = `/v1/tones/${id}/files/${target}/losses`;
    await this.send(reply, (waiter) => this.renditions.file(tenantId, tone, target, fitting, waiter), lossesUrl);
  }

  async losses(
    reply: FastifyReply,
    { tenantId, id }: ToneAddress,
    target: TargetName,
    fitting: Fitting,
  ): Promise<Report> {
    const tone = await this.tones.get(tenantId, id);
    const { report } = await this.renditions.file(tenantId, tone, target, fitting, { gone: () => hangUpOf(reply) });
    const { losses, fidelity } = report as Report;
    return { target, losses, fidelity };
  }

  async sendPreview(
    reply: FastifyReply,
    { tenantId, id }: ToneAddress,
    format: AudioFormat,
    options: AudioOptions,
  ): Promise<void> {
    const tone = this.storefront.shown(reply.request, await this.recent.get(tenantId, id));
    this.storefront.assertPreview(reply.request, options);
    await this.send(reply, (waiter) =>
      this.recent.fileOf(
        tone,
        [format, options],
        () => this.renditions.preview(tenantId, tone, format, options, waiter),
        () => this.renditions.countRememberedPreview(),
      ),
    );
  }

  async sendResult(reply: FastifyReply, { tenantId, id }: ToneAddress, recipe: Recipe): Promise<void> {
    const tone = this.storefront.shown(reply.request, await this.tones.get(tenantId, id));
    await this.send(reply, (waiter) => this.renditions.derive(tenantId, tone, recipe, waiter));
  }

  /** `lossesUrl` is for a stored rendition, which has no job to ask. */
  private send(reply: FastifyReply, make: (waiter: Waiter) => Promise<Download>, lossesUrl?: string): Promise<void> {
    return this.sender.send(reply, make, (file) => describeResult(reply, file, file.jobId ? undefined : lossesUrl));
  }
}
