import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { ToneValues, toneValuesQuery, type ToneValuesQuery } from '#catalog';
import { Route, TenantId } from '../http/index.js';

@ApiTags('Tones')
@Controller('v1/tone-values')
export class ToneValuesController {
  constructor(private readonly values: ToneValues) {}

  @Get()
  @Route({
    scope: 'read',
    summary: 'The genres, tags, labels or providers in use, the commonest first',
    returns: z.object({ items: z.array(z.string()) }),
  })
  async list(
    @TenantId() tenantId: string,
    @Query({ schema: toneValuesQuery }) query: ToneValuesQuery,
  ): Promise<{ items: string[] }> {
    return { items: await this.values.commonest(tenantId, query) };
  }
}
