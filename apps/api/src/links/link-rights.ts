import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  Access,
  BriefCache,
  checkCountry,
  type Customer,
  isOnSale,
  Refusal,
  type Saleable,
  storableText,
  type TenantView,
  ToneEvents,
} from '#catalog';
import { CountryHeader } from '../http/index.js';

export const linkTerritorySchema = storableText(64)
  .optional()
  .describe('A country. The link works only while an offer covers it.');

/** Ties links to countries, and says who is behind a request. */
@Injectable()
export class LinkRights {
  private readonly tenants = new BriefCache<TenantView>();

  constructor(
    private readonly access: Access,
    private readonly header: CountryHeader,
    events: ToneEvents,
  ) {
    events.onEdited(() => this.tenants.clear());
  }

  /** The parameters that bind a new link. Refuses one that has no country, needs one, and will never be given one. */
  bind({ principal, query }: FastifyRequest, tone: Saleable, inBody?: string): Record<string, string> {
    // Passing over one in the query would give a link that works everywhere.
    const territory = inBody ?? (query as { territory?: string | string[] }).territory?.toString();
    if (territory !== undefined) return { territory: checkCountry(territory) };
    if (this.header.isSet || !principal?.tenant.requireTerritory) return {};
    if (!isOnSale(tone) || isOnSale(tone, { requireTerritory: true })) return {};
    throw new Refusal('territory-required', 'The tone is not offered everywhere; give the link a `territory`');
  }

  /** The tenant's demand for a country holds for links, not for its own keys. */
  async customerOf(request: FastifyRequest): Promise<Customer> {
    const tenantId = request.tenantId!;
    const tenant = request.principal
      ? undefined
      : await this.tenants.recall(tenantId, () => this.access.tenant(tenantId));
    const { linkTerritory: territory } = request;
    return { territory, country: this.header.countryOf(request), requireTerritory: tenant?.requireTerritory };
  }
}
