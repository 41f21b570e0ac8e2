import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database, Prisma } from '#platform';

const MOST_VALUES = 500;
/** No index lists a field's values, so a large catalog is judged by its newest tones. */
const TONES_READ = 50_000;

const VALUES_OF = { genre: 'genre', tag: 'unnest(tags)', label: 'label', provider: 'provider' };

export const toneValuesQuery = z.object({ field: z.enum(['genre', 'tag', 'label', 'provider']) });

export type ToneValuesQuery = z.infer<typeof toneValuesQuery>;

/** The values that a filter can find. */
@Injectable()
export class ToneValues {
  constructor(private readonly db: Database) {}

  async commonest(tenantId: string, { field }: ToneValuesQuery): Promise<string[]> {
    const rows = await this.db.$queryRaw<{ value: string }[]>`
      WITH newest AS (
        SELECT genre, tags, label, provider FROM tones WHERE tenant_id = ${tenantId}::uuid
        ORDER BY seq DESC LIMIT ${TONES_READ}
      )
      SELECT value FROM (SELECT ${Prisma.raw(VALUES_OF[field])} AS value FROM newest) AS found
      WHERE value <> '' GROUP BY value ORDER BY count(*) DESC, value LIMIT ${MOST_VALUES}`;
    return rows.map(({ value }) => value);
  }
}
