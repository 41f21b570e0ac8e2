import { Injectable } from '@nestjs/common';
import { defineJob, Jobs, type Transaction } from '#jobs';
import { errorMessage, type Lane } from '#platform';
import { Objects } from '../objects/objects.js';
import { Refusal } from '../refusal.js';
import { Duplicates } from './duplicates.js';
import { inputsDiffer } from './tone-changes.js';
import { ToneEvents } from './tone-events.js';
import { type Author, journal } from './tone-journal.js';
import { type ToneChange, type ToneRecord, uploadsOf } from './tone-record.js';
import { ToneRepository } from './tone-repository.js';

/** Reads a tone's file and makes its renditions. A job for an older revision does nothing. */
export const INGEST = defineJob<{ toneId: string; revision: number }>('ingest');

export interface Commit {
  by: Author;
  /** For the jobs that the changes call for. Without one, the caller supplies the renditions. */
  lane?: Lane;
  /** The transaction will be rolled back, so the files need not be stored. */
  dryRun?: boolean;
}

export function skuTaken(sku: string | null): Refusal {
  return new Refusal('sku-taken', `Another tone has the sku ${JSON.stringify(sku)}`);
}

function newUploadsOf({ before, after }: ToneChange): string[] {
  const had = before ? uploadsOf(before) : [];
  return after ? uploadsOf(after).filter((sha256) => !had.includes(sha256)) : [];
}

/** The one door through which tones are written, so that no change escapes the history or the listeners. */
@Injectable()
export class ToneWriter {
  constructor(
    private readonly repository: ToneRepository,
    private readonly jobs: Jobs,
    private readonly objects: Objects,
    private readonly duplicates: Duplicates,
    private readonly events: ToneEvents,
  ) {}

  /** Writes changes to one tenant's tones, which the caller has locked. Resolves to the ids of the jobs they need. */
  async commit(tx: Transaction, given: ToneChange[], { by, lane, dryRun }: Commit): Promise<string[]> {
    const changes = given.filter(({ before, after }) => before !== after);
    if (changes.length === 0) return [];
    if (!dryRun) await this.objects.claim(tx, changes.flatMap(newUploadsOf));
    await journal(tx, changes, by);
    const revised = changes.filter(({ before, after }) => before?.revision !== after?.revision);
    await this.outdateRenditions(tx, revised);
    await this.write(
      tx,
      changes.flatMap(({ after }) => after ?? []),
    );
    await this.delete(
      tx,
      changes.flatMap(({ before, after }) => (after ? [] : before!)),
    );
    await this.events.changed(tx, changes);
    const unfinished = revised.flatMap(({ after }) => (after && after.status !== 'rejected' ? after : []));
    return lane ? this.ingest(tx, unfinished, lane) : [];
  }

  /** Has workers make the renditions of tones. */
  ingest(tx: Transaction, tones: Pick<ToneRecord, 'tenantId' | 'id' | 'revision'>[], lane: Lane): Promise<string[]> {
    const jobs = tones.map(({ tenantId, id, revision }) => ({ tenantId, lane, payload: { toneId: id, revision } }));
    return this.jobs.add(tx, INGEST, jobs);
  }

  private async write(tx: Transaction, tones: ToneRecord[]): Promise<void> {
    try {
      await this.repository.write(tx, tones);
    } catch (error) {
      // In a batch this is a race with an upload, and the next try will tell which draft it concerns.
      if (tones.length > 1 || !errorMessage(error).includes('tones_tenant_id_sku_provider_key')) throw error;
      throw skuTaken(tones[0].sku);
    }
  }

  private async delete(tx: Transaction, tones: ToneRecord[]): Promise<void> {
    if (tones.length === 0) return;
    await this.duplicates.handOver(tx, tones);
    await tx.tone.deleteMany({ where: { id: { in: tones.map(({ id }) => id) } } });
  }

  /** Renditions with old text are served until new ones are made. Those of another file must not be. */
  private async outdateRenditions(tx: Transaction, revised: ToneChange[]): Promise<void> {
    const [stale, wrong]: string[][] = [[], []];
    for (const { before, after } of revised) {
      if (before) (after && !inputsDiffer(before, after) && after.status === 'ready' ? stale : wrong).push(before.id);
    }
    if (stale.length + wrong.length === 0) return;
    const dropped = await tx.$queryRaw<{ sha256: string | null }[]>`
      WITH marked AS (UPDATE renditions SET stale = true WHERE tone_id = ANY(${stale}::uuid[]))
      DELETE FROM renditions WHERE tone_id = ANY(${wrong}::uuid[]) RETURNING sha256`;
    await this.objects.release(
      tx,
      dropped.map(({ sha256 }) => sha256),
    );
  }
}
