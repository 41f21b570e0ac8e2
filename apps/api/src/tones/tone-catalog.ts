import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  type Duplicate,
  Duplicates,
  type ToneQuery,
  type ToneRecord,
  Tones,
  ToneSearch,
  type ToneView,
} from '#catalog';
import { Storefront } from './storefront.js';
import type { TonePage } from './tone-schemas.js';

export function etagOf({ version }: ToneRecord): string {
  return `"${version}"`;
}

/** Finds and shows tones. */
@Injectable()
export class ToneCatalog {
  constructor(
    private readonly tones: Tones,
    private readonly search: ToneSearch,
    private readonly duplicates: Duplicates,
    private readonly storefront: Storefront,
  ) {}

  async list(request: FastifyRequest, tenantId: string, query: ToneQuery): Promise<TonePage> {
    const { tones, nextCursor } = await this.search.page(
      tenantId,
      query,
      this.storefront.conditionsFor(request, query),
    );
    return { items: tones.map((tone) => this.storefront.present(request, tone)), nextCursor };
  }

  /** Workers change a tone without changing its version, so a cache must not revalidate by that ETag. */
  async get(reply: FastifyReply, id: string): Promise<ToneView> {
    const tone = await this.storefront.toneFor(reply.request, id);
    void reply.headers({ etag: etagOf(tone), 'cache-control': 'no-store' });
    return this.storefront.present(reply.request, tone);
  }

  async duplicatesOf(tenantId: string, id: string): Promise<{ items: Duplicate[] }> {
    return { items: await this.duplicates.of(await this.tones.get(tenantId, id)) };
  }
}
