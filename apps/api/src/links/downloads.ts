import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  type Download,
  DownloadCounter,
  Links,
  newSaleId,
  offerFor,
  PREVIEW_PREFIX,
  Refusal,
  Renditions,
  ToneEvents,
  Tones,
  type ToneWithRenditions,
  type Waiter,
} from '#catalog';
import type { AudioFormat } from '#media';
import { Settings } from '#platform';
import { fittingQuery, isStorefront, publicOrigin, ResultSender } from '../http/index.js';
import { RecentTones } from '../tones/recent-tones.js';
import { Storefront } from '../tones/storefront.js';
import type { ToneAddress } from '../tones/tone-files.js';
import type { FileTarget } from '../tones/tone-schemas.js';
import { LinkRights } from './link-rights.js';
import type { DownloadOptions, Link, LinkedFile, NewLink } from './link-schemas.js';

const FITTING_OPTIONS = Object.keys(fittingQuery.shape);

function assertOptionsApply(target: LinkedFile, options: DownloadOptions): void {
  const applies = (name: string): boolean =>
    target.startsWith(PREVIEW_PREFIX)
      ? name !== 'maxBytes' && name !== 'embedBank'
      : target !== 'original' && FITTING_OPTIONS.includes(name);
  const stray = Object.keys(options).find((name) => !applies(name));
  if (stray) throw new Refusal('invalid-request', `The option ${stray} does not apply to ${target}`);
}

/** Signed links to a tone's files, and the downloads that they allow. */
@Injectable()
export class Downloads {
  private readonly recent: RecentTones;

  constructor(
    private readonly settings: Settings,
    tones: Tones,
    private readonly renditions: Renditions,
    private readonly links: Links,
    private readonly sender: ResultSender,
    private readonly rights: LinkRights,
    private readonly storefront: Storefront,
    private readonly counter: DownloadCounter,
    events: ToneEvents,
  ) {
    this.recent = new RecentTones(tones, events);
  }

  /** The file is begun first, so that a link is never handed out for something that cannot be had. */
  async createLink(request: FastifyRequest, { tenantId, id }: ToneAddress, link: NewLink): Promise<Link> {
    const { target, expiresIn, options } = link;
    assertOptionsApply(target, options);
    const tone = await this.storefront.toneFor(request, id);
    if (isStorefront(request) && !target.startsWith(PREVIEW_PREFIX)) {
      throw new Refusal('missing-scope', 'A link to anything but a preview needs the read scope');
    }
    this.storefront.assertPreview(request, options);
    const binding = this.rights.bind(request, tone, link.territory);
    const { fileName = target } = await this.prepare(tone, target, options);
    const sale = target.startsWith(PREVIEW_PREFIX) ? {} : { sale: newSaleId() };
    const query = new URLSearchParams(
      Object.entries({ ...options, ...binding, ...sale }).map(([name, value]): [string, string] => [
        name,
        String(value),
      ]),
    );
    const path = `/d/tones/${id}/${target}/${encodeURIComponent(fileName)}${query.size > 0 ? '?' : ''}${query.toString()}`;
    const expiresAt = new Date(Date.now() + expiresIn * 1000);
    const url = publicOrigin(request, this.settings) + (await this.links.sign(tenantId, path, expiresAt));
    return { url, expiresAt: expiresAt.toISOString() };
  }

  async send(
    reply: FastifyReply,
    { tenantId, id }: ToneAddress,
    target: LinkedFile,
    options: DownloadOptions,
  ): Promise<void> {
    const tone = await this.recent.get(tenantId, id);
    const customer = await this.rights.customerOf(reply.request);
    const offer = offerFor(tone, customer);
    const make = async (waiter: Waiter): Promise<Download> => {
      const file = await this.recent.fileOf(tone, [target, options], () => this.fileOf(tone, target, options, waiter));
      // Making it may have taken past the end of its dates.
      offerFor(tone, customer);
      return file;
    };
    const sale = { link: reply.request.linkId!, tone, target, customer, offer };
    const count = target.startsWith(PREVIEW_PREFIX) ? undefined : () => this.counter.count(sale);
    await this.sender.send(reply, make, undefined, count);
  }

  /** Resolves to the file's name once it is whole or has begun to play; either way it is past every refusal. */
  private prepare(
    tone: ToneWithRenditions,
    target: LinkedFile,
    options: DownloadOptions,
  ): Promise<{ fileName?: string }> {
    return new Promise(
      (resolve, reject) => void this.fileOf(tone, target, options, { onGrowth: resolve }).then(resolve, reject),
    );
  }

  private fileOf(
    tone: ToneWithRenditions,
    target: LinkedFile,
    options: DownloadOptions,
    waiter: Waiter,
  ): Promise<Download> {
    return target.startsWith(PREVIEW_PREFIX)
      ? this.renditions.preview(
          tone.tenantId,
          tone,
          target.slice(PREVIEW_PREFIX.length) as AudioFormat,
          options,
          waiter,
        )
      : this.renditions.file(tone.tenantId, tone, target as FileTarget, options, waiter);
  }
}
