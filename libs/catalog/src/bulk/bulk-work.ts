import { Injectable } from '@nestjs/common';
import { defineJob, Jobs, type Transaction } from '#jobs';
import { Database, type Job, Prisma, Settings } from '#platform';
import type { Failure } from '../refusal.js';
import { conditionsOf } from '../search/filters.js';
import { blankTone, draftOfEdit, withDraft } from '../tones/tone-changes.js';
import type { Author } from '../tones/tone-journal.js';
import { ToneRepository } from '../tones/tone-repository.js';
import { INGEST, ToneWriter } from '../tones/tone-writer.js';
import { Tones } from '../tones/tones.js';
import type { BulkOutcome, BulkRequest } from './bulk-schemas.js';

export type BulkOrder = BulkRequest & { by: Author };

export const BULK = defineJob<BulkOrder>('bulk', { shown: true });

export interface BulkJob {
  id: string;
  tenantId: string;
  payload: BulkOrder;
}

type ToneOutcome = 'changed' | 'unchanged' | Failure;

const STEP_TONES = 100;
const CHOSEN_AT_ONCE = 20_000;
const MOST_FAILURES_LISTED = 1000;
const GONE: Failure = { code: 'not-found', message: 'There is no such tone' };

/** One change for many tones. They are all chosen first, so that the change cannot alter what its filter matches. */
@Injectable()
export class BulkWork {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly jobs: Jobs,
    private readonly tones: Tones,
    private readonly repository: ToneRepository,
    private readonly writer: ToneWriter,
  ) {}

  async start(tenantId: string, request: BulkRequest, by: Author): Promise<Job> {
    // A value that no tone could take is refused now, not once for each.
    if (request.change) withDraft(blankTone(tenantId, new Date()), { fields: request.change });
    await this.jobs.assertRoom(tenantId, 'io');
    const expiresAt = new Date(Date.now() + this.settings.resultTtlSeconds * 1000);
    return (await this.jobs.start(BULK, { tenantId, lane: 'io', payload: { ...request, by }, expiresAt }))!;
  }

  /** Safe to repeat, until the first step. */
  async choose({ id: jobId, tenantId, payload: { ids, filter } }: BulkJob): Promise<BulkOutcome> {
    if (ids)
      await this.db.bulkTone.createMany({ data: ids.map((toneId) => ({ jobId, toneId })), skipDuplicates: true });
    for (let after: number | null = 0; filter && after !== null;) {
      [{ after }] = await this.db.$queryRaw<{ after: number | null }[]>`
        WITH found AS (
          SELECT id, seq FROM tones WHERE ${Prisma.join(conditionsOf(tenantId, filter), ' AND ')} AND seq > ${after}
          ORDER BY seq LIMIT ${CHOSEN_AT_ONCE}
        ), chosen AS (INSERT INTO bulk_tones SELECT ${jobId}::uuid, id FROM found ON CONFLICT DO NOTHING)
        SELECT max(seq)::float8 AS after FROM found`;
    }
    const total = await this.db.bulkTone.count({ where: { jobId } });
    return { total, changed: 0, unchanged: 0, failed: 0, failures: [] };
  }

  /** Changes the next few tones. */
  async step(tx: Transaction, job: BulkJob, sofar: BulkOutcome): Promise<{ ids: string[]; outcome: BulkOutcome }> {
    const taken = await tx.$queryRaw<{ id: string }[]>`
      DELETE FROM bulk_tones WHERE job_id = ${job.id}::uuid AND tone_id = ANY(ARRAY(
        SELECT tone_id FROM bulk_tones WHERE job_id = ${job.id}::uuid ORDER BY tone_id LIMIT ${STEP_TONES}))
      RETURNING tone_id AS id`;
    const ids = taken.map(({ id }) => id);
    const outcome = { ...sofar, failures: [...sofar.failures] };
    for (const [index, result] of (await this.apply(tx, job, ids)).entries()) {
      if (typeof result === 'string') outcome[result]++;
      else if (outcome.failed++ < MOST_FAILURES_LISTED) outcome.failures.push({ id: ids[index], error: result });
    }
    return { ids, outcome };
  }

  /** Whether workers have yet to make the renditions of any of these tones. */
  async isMaking(tenantId: string, ids: string[]): Promise<boolean> {
    const unfinished = await this.db.$queryRaw<unknown[]>`
      SELECT id FROM jobs WHERE tenant_id = ${tenantId}::uuid AND lane = 'bulk' AND kind = ${INGEST.name}
        AND state IN ('waiting', 'queued', 'running') AND payload ->> 'toneId' = ANY(${ids}::text[]) LIMIT 1`;
    return unfinished.length > 0;
  }

  /** What cancelled and failed jobs have left. */
  async removeAbandoned(): Promise<void> {
    await this.db.$executeRaw`
      DELETE FROM bulk_tones WHERE NOT EXISTS (SELECT FROM jobs WHERE id = job_id AND state NOT IN ('done', 'failed'))`;
  }

  private async apply(
    tx: Transaction,
    { id: jobId, tenantId, payload }: BulkJob,
    ids: string[],
  ): Promise<ToneOutcome[]> {
    const by = { ...payload.by, jobId };
    if (payload.change) {
      const draft = draftOfEdit(payload.change);
      const drafts = ids.map((id) => ({ ...draft, id }));
      return (await this.tones.save(tx, tenantId, drafts, { by })).map(({ outcome, error }) => {
        if (outcome === 'refused' || outcome === 'missing') return error ?? GONE;
        return outcome === 'unchanged' ? outcome : 'changed';
      });
    }
    const tones = await this.repository.lock(tx, tenantId, { ids });
    const affected = payload.delete ? tones : tones.filter(({ status }) => status === 'ready');
    if (payload.delete) await this.tones.remove(tx, tenantId, ids, by);
    else await this.writer.ingest(tx, affected, 'bulk');
    return ids.map((id) => {
      const tone = tones.find((each) => each.id === id);
      return !tone ? GONE : affected.includes(tone) ? 'changed' : 'unchanged';
    });
  }
}
