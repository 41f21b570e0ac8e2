import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  Delivery,
  DESCRIPTOR_MEDIA_TYPE,
  DownloadCounter,
  type HandsetClues,
  Links,
  newSaleId,
  offerFor,
  OmaDownloads,
  type Sale,
  Tones,
  type ToneWithRenditions,
} from '#catalog';
import { Settings } from '#platform';
import { FileSender, publicOrigin } from '../http/index.js';
import { LinkRights, linkTerritorySchema } from '../links/link-rights.js';

export const newHandsetLinksSchema = z
  .strictObject({
    expiresIn: z.int().min(1).max(1e9).default(3600).describe('Seconds.'),
    territory: linkTerritorySchema,
  })
  .prefault({});

export const handsetLinksSchema = z
  .object({
    url: z.string().describe('Gives each handset the best file that it can play.'),
    descriptorUrl: z.string().describe('Gives an OMA Download descriptor of that file.'),
    expiresAt: z.iso.datetime(),
  })
  .meta({ id: 'HandsetLinks' });

export type NewHandsetLinks = z.infer<typeof newHandsetLinksSchema>;
export type HandsetLinks = z.infer<typeof handsetLinksSchema>;

const VARY = 'User-Agent, Accept, X-Wap-Profile, Profile';
/** Before `x-wap-profile` there was `Profile`, with a number in front where `Opt` announces one. */
const OLD_PROFILE_HEADER = /^(\d+-)?profile$/;

function cluesOf({ headers }: FastifyRequest): HandsetClues {
  const old = Object.keys(headers).find((name) => OLD_PROFILE_HEADER.test(name));
  const profile = headers['x-wap-profile'] ?? (old && headers[old]);
  return { userAgent: headers['user-agent'], accept: headers.accept, profile: profile?.toString() };
}

function varyByHandset(reply: FastifyReply): void {
  void reply.header('vary', [reply.getHeader('vary') ?? [], VARY].flat().join(', '));
}

/** The answers that depend on which handset asks. */
@Injectable()
export class HandsetDownloads {
  constructor(
    private readonly settings: Settings,
    private readonly tones: Tones,
    private readonly links: Links,
    private readonly delivery: Delivery,
    private readonly oma: OmaDownloads,
    private readonly rights: LinkRights,
    private readonly sender: FileSender,
    private readonly counter: DownloadCounter,
  ) {}

  async createLinks(
    request: FastifyRequest,
    tenantId: string,
    id: string,
    { expiresIn, territory }: NewHandsetLinks,
  ): Promise<HandsetLinks> {
    const binding = this.rights.bind(request, await this.tones.get(tenantId, id), territory);
    // The two links are two ways to one sale.
    const query = new URLSearchParams({ ...binding, sale: newSaleId() }).toString();
    const expiresAt = new Date(Date.now() + expiresIn * 1000);
    const sign = async (name: string): Promise<string> =>
      publicOrigin(request, this.settings) +
      (await this.links.sign(tenantId, `/d/tones/${id}/${name}?${query}`, expiresAt));
    return { url: await sign('best'), descriptorUrl: await sign('descriptor.dd'), expiresAt: expiresAt.toISOString() };
  }

  async sendBest(reply: FastifyReply, tenantId: string, id: string): Promise<void> {
    varyByHandset(reply);
    const terms = await this.onSale(reply.request, tenantId, id);
    const { choice, file } = await this.delivery.best(terms.tone, cluesOf(reply.request));
    void reply.headers({ 'carillon-target': choice.target, 'carillon-chosen-by': choice.chosenBy });
    const { linkId: link } = reply.request;
    const count = link === undefined ? undefined : () => this.counter.count({ ...terms, link, target: choice.target });
    await this.sender.send(reply.request, reply, file, count);
  }

  async sendDescriptor(reply: FastifyReply, tenantId: string, id: string): Promise<void> {
    const origin = publicOrigin(reply.request, this.settings);
    const { tone } = await this.onSale(reply.request, tenantId, id);
    const { linkId: link, linkTerritory: territory } = reply.request;
    const descriptor = await this.oma.describe(tone, cluesOf(reply.request), origin, { link, territory });
    // As bytes, or Fastify would add a charset that a download agent may not expect after the type.
    void reply.header('cache-control', 'no-store').type(DESCRIPTOR_MEDIA_TYPE).send(Buffer.from(descriptor));
  }

  private async onSale(
    request: FastifyRequest,
    tenantId: string,
    id: string,
  ): Promise<Pick<Sale, 'customer' | 'offer'> & { tone: ToneWithRenditions }> {
    const tone = await this.tones.get(tenantId, id);
    const customer = await this.rights.customerOf(request);
    return { tone, customer, offer: offerFor(tone, customer) };
  }
}
