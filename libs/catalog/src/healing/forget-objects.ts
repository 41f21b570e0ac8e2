import { addJobs } from '#jobs';
import type { Platform } from '#platform';
import { DERIVE } from '../derivations/derivations.js';
import { INGEST } from '../tones/tone-writer.js';

/** For objects that are lost or damaged: drops the results that they held, and has workers remake the renditions. */
export async function forgetObjects({ db }: Platform, hashes: string[]): Promise<void> {
  await db.$transaction(async (tx) => {
    await tx.$executeRaw`
      DELETE FROM jobs WHERE kind = ${DERIVE.name} AND state = 'done' AND result ->> 'sha256' = ANY(${hashes}::text[])`;
    const tones = await tx.$queryRaw<{ tenantId: string; toneId: string; revision: number }[]>`
      WITH forgotten AS (
        UPDATE renditions SET stale = true, sha256 = NULL WHERE sha256 = ANY(${hashes}::text[]) RETURNING tone_id
      )
      SELECT tenant_id AS "tenantId", id AS "toneId", revision FROM tones WHERE id IN (SELECT tone_id FROM forgotten)`;
    await addJobs(
      tx,
      INGEST,
      tones.map(({ tenantId, ...payload }) => ({ tenantId, lane: 'bulk', payload })),
    );
    await tx.$executeRaw`UPDATE objects SET keep_until = now() WHERE sha256 = ANY(${hashes}::text[])`;
  });
}
