import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Database, type Prisma } from '#platform';
import { notFound, Refusal } from '../refusal.js';
import { GENERIC_HANDSETS } from './generic-handsets.js';
import { type HandsetClues, HandsetMatcher } from './handset-matcher.js';
import { type HandsetEntry, type HandsetInput, MOST_HANDSETS } from './handset-schemas.js';

const GENERIC = new HandsetMatcher(GENERIC_HANDSETS);

function assertFound({ count }: { count: number }): void {
  if (count === 0) notFound('handset');
}

/** Each tenant's table of what its handsets play. */
@Injectable()
export class Handsets {
  private readonly matchers = new LRUCache<string, { version: number; matcher: HandsetMatcher }>({ max: 100 });

  constructor(private readonly db: Database) {}

  async match(tenantId: string, clues: HandsetClues): Promise<HandsetEntry | undefined> {
    const table = await this.db.handsetTable.findUnique({ where: { tenantId } });
    if (!table) return GENERIC.match(clues);
    let kept = this.matchers.get(tenantId);
    if (kept?.version !== table.version) {
      kept = { version: table.version, matcher: new HandsetMatcher(await this.stored(tenantId)) };
      this.matchers.set(tenantId, kept);
    }
    return kept.matcher.match(clues);
  }

  async list(tenantId: string): Promise<{ items: HandsetEntry[] }> {
    const isEdited = await this.db.handsetTable.findUnique({ where: { tenantId } });
    return { items: isEdited ? await this.stored(tenantId) : [...GENERIC_HANDSETS] };
  }

  async add(tenantId: string, input: HandsetInput): Promise<HandsetEntry> {
    const entry = { id: randomUUID(), ...input };
    await this.edit(tenantId, async (table) => {
      if ((await table.count({ where: { tenantId } })) >= MOST_HANDSETS) {
        throw new Refusal('limit-handsets', `The limit is ${MOST_HANDSETS} handsets for a tenant`);
      }
      await table.create({ data: { tenantId, ...entry } });
    });
    return entry;
  }

  async replace(tenantId: string, id: string, input: HandsetInput): Promise<HandsetEntry> {
    await this.edit(tenantId, (table) => table.updateMany({ where: { tenantId, id }, data: input }).then(assertFound));
    return { id, ...input };
  }

  async replaceAll(tenantId: string, inputs: HandsetInput[]): Promise<{ items: HandsetEntry[] }> {
    await this.edit(tenantId, async (table) => {
      await table.deleteMany({ where: { tenantId } });
      await table.createMany({ data: inputs.map((input) => ({ tenantId, id: randomUUID(), ...input })) });
    });
    return this.list(tenantId);
  }

  /** Puts this release's generic entries in place of those that the table has. The tenant's own entries stay. */
  async adoptGeneric(tenantId: string): Promise<{ items: HandsetEntry[] }> {
    // Replacing the whole table gives generic entries new ids, under which they would outrank the new ones.
    const copies = GENERIC_HANDSETS.map(({ id: _id, targets, ...fields }) => ({
      ...fields,
      targets: { equals: targets },
    }));
    await this.edit(tenantId, async (table) => {
      await table.deleteMany({
        where: { tenantId, OR: [{ id: { in: GENERIC_HANDSETS.map(({ id }) => id) } }, ...copies] },
      });
      await table.createMany({ data: GENERIC_HANDSETS.map((entry) => ({ tenantId, ...entry })) });
    });
    return this.list(tenantId);
  }

  remove(tenantId: string, id: string): Promise<void> {
    return this.edit(tenantId, (table) => table.deleteMany({ where: { tenantId, id } }).then(assertFound));
  }

  /** The first edit copies the generic entries in, after which they are the tenant's own. */
  private edit(tenantId: string, change: (table: Prisma.HandsetDelegate) => Promise<void>): Promise<void> {
    return this.db.$transaction(async (tx) => {
      const [{ version }] = await tx.$queryRaw<{ version: number }[]>`
        INSERT INTO handset_tables VALUES (${tenantId}::uuid, 1)
        ON CONFLICT (tenant_id) DO UPDATE SET version = handset_tables.version + 1 RETURNING version`;
      if (version === 1)
        await tx.handset.createMany({ data: GENERIC_HANDSETS.map((entry) => ({ tenantId, ...entry })) });
      await change(tx.handset);
    });
  }

  private async stored(tenantId: string): Promise<HandsetEntry[]> {
    const orderBy = [{ name: 'asc' as const }, { id: 'asc' as const }];
    return (await this.db.handset.findMany({
      where: { tenantId },
      omit: { tenantId: true },
      orderBy,
    })) as HandsetEntry[];
  }
}
