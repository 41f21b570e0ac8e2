import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  type AudioOptions,
  isOnSale,
  isShown,
  notFound,
  onSale,
  presentTone,
  Refusal,
  rightsFilters,
  summaryOf,
  type ToneFilter,
  Tones,
  type ToneView,
  type ToneWithRenditions,
} from '#catalog';
import { Prisma } from '#platform';
import { CountryHeader, isStorefront } from '../http/index.js';

const LONGEST_PREVIEW_SECONDS = 30;
const PREVIEW_OPTIONS = ['start', 'duration', 'rate', 'bitrate', 'channels', 'fadeIn', 'fadeOut', 'speaker'];

/** What a request's key may see of the catalog: all of it, or with the storefront scope what is on sale. */
@Injectable()
export class Storefront {
  constructor(
    private readonly tones: Tones,
    private readonly header: CountryHeader,
  ) {}

  async toneFor(request: FastifyRequest, id: string): Promise<ToneWithRenditions> {
    return this.shown(request, await this.tones.get(request.tenantId!, id));
  }

  /** A tone that is not on sale does not exist for a storefront, or an embargo would give away its title. */
  shown(request: FastifyRequest, tone: ToneWithRenditions): ToneWithRenditions {
    return !isStorefront(request) || this.isShown(request, tone) ? tone : notFound('tone');
  }

  isShown(request: FastifyRequest, tone: ToneWithRenditions, now?: Date): boolean {
    return isShown(tone, { country: this.header.countryOf(request) }, now);
  }

  /** `shown` as conditions of a search. */
  conditionsFor(request: FastifyRequest, { territory }: ToneFilter): Prisma.Sql[] {
    if (!isStorefront(request)) return [];
    const here = onSale(this.header.countryOf(request));
    return [Prisma.sql`status = 'ready'`, here, ...rightsFilters({ territory, available: true })];
  }

  present(request: FastifyRequest, tone: ToneWithRenditions, now?: Date): ToneView {
    if (!isStorefront(request)) return presentTone(tone);
    const offers = tone.offers.filter((offer) => isOnSale({ ...tone, offers: [offer] }, {}, now));
    return { ...presentTone(tone), ...summaryOf(offers), offers, replacement: null, duplicateOf: null };
  }

  assertPreview(request: FastifyRequest, options: AudioOptions): void {
    if (!isStorefront(request)) return;
    const isShort = (options.duration ?? 0) <= LONGEST_PREVIEW_SECONDS;
    if (isShort && Object.keys(options).every((name) => PREVIEW_OPTIONS.includes(name))) return;
    const allowed = `of up to ${LONGEST_PREVIEW_SECONDS} seconds, with no options but ${PREVIEW_OPTIONS.join(', ')}`;
    throw new Refusal('missing-scope', `A storefront key gets only previews ${allowed}`);
  }
}
