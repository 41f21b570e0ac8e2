import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { CHANGE_TYPES, ChangeFeed, pageRequestSchema, toneSchema } from '#catalog';
import { isStorefront, Route, TenantId } from '../http/index.js';
import { Storefront } from '../tones/storefront.js';

const changesQuery = pageRequestSchema.extend({
  cursor: z
    .string()
    .max(64)
    .optional()
    .describe('The last `nextCursor`. Without one, the feed starts with every tone.'),
});

const changeSchema = z
  .object({
    toneId: z.uuid(),
    type: z.enum(CHANGE_TYPES),
    at: z.iso.datetime(),
    onSale: z.boolean().describe('Whether the tone is ready and on sale now.'),
    tone: toneSchema.nullable().describe('The tone as it is now. Null if it is deleted, or this key may not see it.'),
  })
  .meta({ id: 'Change' });

const changePageSchema = z
  .object({
    items: z.array(changeSchema),
    nextCursor: z.string().describe('Also at the end of the feed, where it leads to the changes yet to come.'),
    hasMore: z.boolean(),
  })
  .meta({ id: 'ChangePage' });

@ApiTags('Tones')
@Controller('v1/changes')
export class ChangesController {
  constructor(
    private readonly feed: ChangeFeed,
    private readonly storefront: Storefront,
  ) {}

  @Get()
  @Route({
    scope: 'read',
    storefront: true,
    summary: 'Every change to a tone, in order',
    returns: changePageSchema,
    headers: ['Cache-Control'],
  })
  async list(
    @Res({ passthrough: true }) reply: FastifyReply,
    @TenantId() tenantId: string,
    @Query({ schema: changesQuery }) query: z.infer<typeof changesQuery>,
  ): Promise<z.infer<typeof changePageSchema>> {
    const { request } = reply.header('cache-control', 'no-store');
    const shownOnly = isStorefront(request);
    const page = await this.feed.page(tenantId, { ...query, shownOnly });
    // A date has come by the database's clock, which may be ahead of this one.
    const now = new Date(Math.max(Date.now(), ...page.items.map(({ at }) => at.getTime())));
    const items = page.items.map(({ toneId, type, at, tone }) => {
      const onSale = tone !== undefined && this.storefront.isShown(request, tone, now);
      const view = tone && (onSale || !shownOnly) ? this.storefront.present(request, tone, now) : null;
      return { toneId, type, at: at.toISOString(), onSale, tone: view };
    });
    return { ...page, items };
  }
}
