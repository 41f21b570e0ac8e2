import { Injectable } from '@nestjs/common';
import { defineJob, Jobs, type Transaction } from '#jobs';
import { Database, type Lane, type Prisma, Settings, type StagedChange, storable } from '#platform';
import { Objects } from '../objects/objects.js';
import { type Failure, failureOf } from '../refusal.js';
import { OFFER_FIELDS } from '../rights/offers.js';
import { feedFiles } from './feed-entries.js';
import { inputsOf, type ToneDraft } from './tone-changes.js';
import type { Author } from './tone-journal.js';
import type { ToneRecord } from './tone-record.js';
import type { Commit } from './tone-writer.js';

/** Reads the file of a staged change and makes its renditions; then applies the change, or rejects it. */
export const REPLACE = defineJob<{ stagedId: string }>('replace');

export interface DraftFor {
  tone: ToneRecord;
  draft: ToneDraft;
}

export type StagedDraft = DraftFor & { id: string };

export type WaitingChange = Pick<StagedChange, 'id' | 'seq' | 'toneId'> & { draft: ToneDraft; by: Author };

function uploadsIn({ file, sideFiles = [], artwork }: ToneDraft): string[] {
  return [file, ...sideFiles, artwork].flatMap((each) => each?.sha256 ?? []);
}

/** A tone shows the file that was sent for it by `PUT`, but not one from an import. */
function feedReplacements(tx: Transaction, changes: { toneId: string; importId?: string | null }[]): Promise<void> {
  const toneIds = changes.flatMap(({ toneId, importId }) => (importId ? [] : toneId));
  return feedFiles(tx, toneIds, { forStorefront: false });
}

function waiting({ id, seq, toneId, draft, by }: StagedChange): WaitingChange {
  return { id, seq, toneId, draft: draft as unknown as ToneDraft, by: by as Author };
}

/** A waiting draft, with all that a later one has set since. `tone` is the result of that. */
function overruled(earlier: ToneDraft, { tone, draft }: DraftFor): ToneDraft {
  const later = storable(draft) as unknown as ToneDraft;
  const fields = { ...earlier.fields };
  if (later.fields.offers) for (const field of OFFER_FIELDS) delete fields[field];
  return {
    ...earlier,
    ...later,
    ...(later.file && inputsOf(tone)),
    unchecked: true,
    fields: { ...fields, ...later.fields, custom: { ...fields.custom, ...later.fields.custom } },
  };
}

/** Changes that wait for their files. Whoever writes one holds the lock on its tone. */
@Injectable()
export class Staging {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly jobs: Jobs,
    private readonly objects: Objects,
  ) {}

  /** Resolves to the ids of the jobs that will apply them. */
  async add(tx: Transaction, staged: StagedDraft[], { by, lane, dryRun }: Commit & { lane: Lane }): Promise<string[]> {
    if (staged.length === 0 || dryRun) return [];
    const data = staged.map(({ id, tone, draft }) => {
      return { id, toneId: tone.id, importId: by.importId, draft: storable(draft), by, objects: uploadsIn(draft) };
    });
    await this.objects.claim(
      tx,
      data.flatMap(({ objects }) => objects),
    );
    await tx.stagedChange.createMany({ data });
    await feedReplacements(tx, data);
    const jobs = staged.map(({ id, tone }) => ({ tenantId: tone.tenantId, lane, payload: { stagedId: id } }));
    return this.jobs.add(tx, REPLACE, jobs);
  }

  async find(id: string, db: Transaction = this.db): Promise<WaitingChange | undefined> {
    const found = await db.stagedChange.findUnique({ where: { id, status: 'processing' } });
    return found ? waiting(found) : undefined;
  }

  /** Keeps waiting changes, or those before `seq`, from undoing drafts that were given after them. */
  async overrule(tx: Transaction, applied: DraftFor[], seq?: bigint): Promise<void> {
    if (applied.length === 0) return;
    const toneId = { in: applied.map(({ tone }) => tone.id) };
    const earlier = await tx.stagedChange.findMany({ where: { toneId, status: 'processing', seq: { lt: seq } } });
    for (const change of earlier.map(waiting)) {
      const draft = applied.filter(({ tone }) => tone.id === change.toneId).reduce(overruled, change.draft);
      await tx.stagedChange.update({ where: { id: change.id }, data: { draft: storable(draft) } });
    }
  }

  /** Ends the waiting changes that match: as applied, or with a failure as rejected. */
  async end(tx: Transaction, which: Prisma.StagedChangeWhereInput, failure?: Failure): Promise<void> {
    const ended = await tx.stagedChange.updateManyAndReturn({
      where: { ...which, status: 'processing' },
      data: failure ? { status: 'rejected', error: storable(failureOf(failure)) } : { status: 'ready' },
      select: { objects: true, toneId: true, importId: true },
    });
    await feedReplacements(tx, ended);
    await this.objects.release(
      tx,
      ended.flatMap(({ objects }) => objects),
    );
  }

  /** An import that is still running has yet to read how its changes ended. */
  async removeExpired(): Promise<void> {
    await this.db.$executeRaw`
      DELETE FROM staged_changes staged
      WHERE status IN ('ready', 'rejected') AND created_at < now() - ${this.settings.archiveKeepSeconds} * interval '1 second'
        AND NOT EXISTS (SELECT FROM imports WHERE id = staged.import_id AND status = 'running')`;
  }
}
