import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { Database } from '#platform';
import { ToneEvents } from './tone-events.js';
import type { ToneRecord } from './tone-record.js';
import { ToneRepository } from './tone-repository.js';

const LIKELY_FROM = 0.5;
const MOST_CANDIDATES = 1000;
const MOST_DUPLICATES = 20;
const FLAGGED_AT_ONCE = 500;

/** As in `fingerprintSimilarity`: a very short tune must match more figures than it has. */
const FEWEST_FIGURES = 8;

export interface Duplicate {
  id: string;
  sku: string | null;
  title: string | null;
  artist: string | null;
  format: string | null;
  /** The share of the shorter tune's melodic figures that the other has too. */
  similarity: number;
}

/** Finds the same tune in another format, key or tempo, by melody fingerprint. */
@Injectable()
export class Duplicates {
  constructor(
    private readonly db: Database,
    private readonly repository: ToneRepository,
    private readonly events: ToneEvents,
  ) {}

  /** The most alike first, and of those the oldest. */
  async of({ id, tenantId, fingerprint }: ToneRecord, db: Transaction = this.db): Promise<Duplicate[]> {
    if (fingerprint.length === 0) return [];
    const figures = fingerprint.length;
    return db.$queryRaw`
      WITH sharing AS MATERIALIZED (
        SELECT id, tenant_id, seq, sku, title, artist, format, fingerprint FROM tones
        WHERE sketch && ${fingerprint}::int[]
      ), scored AS (
        SELECT *, (SELECT count(*) FROM unnest(fingerprint) AS figure WHERE figure = ANY(${fingerprint}::int[]))::float8
          / GREATEST(LEAST(cardinality(fingerprint), ${figures}::int),
                     LEAST(GREATEST(cardinality(fingerprint), ${figures}::int), ${FEWEST_FIGURES}::int)) AS similarity
        FROM sharing WHERE tenant_id = ${tenantId}::uuid AND id <> ${id}::uuid LIMIT ${MOST_CANDIDATES}
      )
      SELECT id, sku, title, artist, format, similarity FROM scored WHERE similarity >= ${LIKELY_FROM}
      ORDER BY similarity DESC, seq LIMIT ${MOST_DUPLICATES}`;
  }

  /** The tone to flag a newly read one against. Copies that finish together take turns, so one sees the other. */
  async closestTo(tx: Transaction, tone: ToneRecord): Promise<string | null> {
    if (tone.fingerprint.length === 0) return null;
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${tone.tenantId}), ${Math.min(...tone.fingerprint)}::int)`;
    return (await this.of(tone, tx)).at(0)?.id ?? null;
  }

  /** The flag for a tone that has another file. It stays in its group if it is still that tune. */
  async reflag(tx: Transaction, tone: ToneRecord): Promise<string | null> {
    const alike = (await this.of(tone, tx)).map(({ id }) => id);
    if (tone.duplicateOfId && alike.includes(tone.duplicateOfId)) return tone.duplicateOfId;
    if (await tx.tone.count({ where: { id: { in: alike }, duplicateOfId: tone.id } })) return null;
    await this.handOver(tx, [tone]);
    return alike.at(0) ?? null;
  }

  /** Keeps the copies of tones that are leaving flagged: against the tone before them, or else the oldest copy. */
  async handOver(tx: Transaction, leaving: ToneRecord[]): Promise<void> {
    const flags = new Map(leaving.map(({ id, duplicateOfId }) => [id, duplicateOfId]));
    const ids = [...flags.keys()];
    const copies = await tx.tone.findMany({
      where: { duplicateOfId: { in: ids }, id: { notIn: ids } },
      select: { id: true, duplicateOfId: true },
      orderBy: { seq: 'asc' },
    });
    if (copies.length === 0) return;
    const heirs = copies.map(({ id, duplicateOfId }) => {
      let heir = duplicateOfId!;
      for (const passed = new Set<string>(); flags.get(heir) && !passed.has(heir); heir = flags.get(heir)!) {
        passed.add(heir);
      }
      if (!flags.has(heir)) return heir === id ? null : heir;
      flags.set(heir, id);
      return null;
    });
    for (let start = 0; start < copies.length; start += FLAGGED_AT_ONCE) {
      const some = copies.slice(start, start + FLAGGED_AT_ONCE);
      await this.flag(tx, leaving[0].tenantId, new Map(some.map(({ id }, index) => [id, heirs[start + index]])));
    }
  }

  /** A flag is no edit and is in no search term, but listeners hear of it as of any change. */
  private async flag(tx: Transaction, tenantId: string, flags: Map<string, string | null>): Promise<void> {
    const ids = [...flags.keys()];
    const tones = await this.repository.lock(tx, tenantId, { ids });
    await tx.$executeRaw`
      UPDATE tones SET duplicate_of_id = heir
      FROM unnest(${ids}::uuid[], ${[...flags.values()]}::uuid[]) AS flagged(id, heir) WHERE tones.id = flagged.id`;
    const changes = tones.map((before) => ({
      before,
      after: { ...before, duplicateOfId: flags.get(before.id) ?? null },
    }));
    if (changes.length > 0) await this.events.changed(tx, changes);
  }
}
