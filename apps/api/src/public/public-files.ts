import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  Access,
  type ArtworkOptions,
  coverFileOf,
  type Customer,
  isShown,
  isWorldwide,
  notFound,
  onSaleUntil,
  PREVIEW_PREFIX,
  stampOf,
  Tones,
  type ToneWithRenditions,
} from '#catalog';
import type { AudioFormat } from '#media';
import { Settings } from '#platform';
import { ToneArtwork } from '../artwork/tone-artwork.js';
import { CountryHeader, FileSender } from '../http/index.js';

export interface PublicAddress {
  id: string;
  stamp: string;
}

/** One answer for every reason, or a URL would tell an embargo from a takedown. */
function missing(): never {
  return notFound('file on sale');
}

/** Previews and covers for anyone who has their URLs, which name the content, so that a CDN can keep them. */
@Injectable()
export class PublicFiles {
  constructor(
    private readonly settings: Settings,
    private readonly tones: Tones,
    private readonly access: Access,
    private readonly header: CountryHeader,
    private readonly artwork: ToneArtwork,
    private readonly sender: FileSender,
  ) {}

  /** Only a preview that is kept with the tone, so that no stranger's request renders audio. */
  sendPreview(reply: FastifyReply, { id, stamp }: PublicAddress, format: AudioFormat): Promise<void> {
    return this.answer(reply, id, async (tone) => {
      const { sha256, bytes, mediaType } = tone.renditions.find(({ name }) => name === PREVIEW_PREFIX + format) ?? {};
      if (!sha256 || stampOf(tone, { sha256 }) !== stamp) missing();
      const { requireTerritory } = await this.access.tenant(tone.tenantId);
      this.release(reply, tone, { requireTerritory });
      await this.sender.send(reply.request, reply, { sha256, bytes: bytes!, mediaType: mediaType! });
    });
  }

  sendArtwork(reply: FastifyReply, { id, stamp }: PublicAddress, options: ArtworkOptions): Promise<void> {
    return this.answer(reply, id, async (tone) => {
      if (stampOf(tone, coverFileOf(tone) ?? missing()) !== stamp) missing();
      this.release(reply, tone);
      // Again once it is made, which may have taken past the end of its dates.
      await this.artwork.send(reply, tone, options, () => this.release(reply, tone));
    });
  }

  /** No cache may keep a refusal: the tone may go on sale the next moment. */
  private async answer(
    reply: FastifyReply,
    id: string,
    send: (tone: ToneWithRenditions) => Promise<void>,
  ): Promise<void> {
    // The same for every origin, so that a cache needs one copy.
    void reply.removeHeader('vary').header('access-control-allow-origin', '*');
    try {
      await send((await this.tones.findAnywhere(id)) ?? missing());
    } catch (error) {
      void reply.header('cache-control', 'no-store');
      throw error;
    }
  }

  /** Refuses what is not on sale, and lets caches keep the rest for no longer than it stays so. */
  private release(reply: FastifyReply, tone: ToneWithRenditions, demands: Customer = {}): void {
    const customer = { ...demands, country: this.header.countryOf(reply.request) };
    const now = new Date();
    if (!isShown(tone, customer, now)) missing();
    const seconds = (onSaleUntil(tone, customer, now) - now.getTime()) / 1000;
    const maxAge = Math.floor(Math.min(seconds, this.settings.publicCacheSeconds));
    void reply.header('cache-control', `public, max-age=${maxAge}, must-revalidate, immutable`);
    if (this.header.isSet && !tone.offers.every(isWorldwide)) void reply.header('vary', this.settings.countryHeader);
  }
}
