import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { type Failure, Refusal } from '../refusal.js';
import { differ } from '../storable.js';
import { Duplicates } from './duplicates.js';
import { type Brief, type Examination, examined, Ingestion, type RenditionOutcome } from './ingestion.js';
import { Staging, type WaitingChange } from './staging.js';
import { inputsDiffer, revisedTone } from './tone-changes.js';
import { ToneEvents } from './tone-events.js';
import { sourceOf, type ToneRecord } from './tone-record.js';
import { ToneRepository } from './tone-repository.js';
import { skuTaken, ToneWriter } from './tone-writer.js';

export interface StagedWork {
  tenantId: string;
  stagedId: string;
}

/** What a worker has made of the tone in its brief. */
export interface Made {
  tone: ToneRecord;
  found: Examination;
  outcomes: RenditionOutcome[];
}

/** Makes a staged change current, together with its renditions, once its file has proved good. */
@Injectable()
export class Replacement {
  constructor(
    private readonly repository: ToneRepository,
    private readonly staging: Staging,
    private readonly writer: ToneWriter,
    private readonly ingestion: Ingestion,
    private readonly duplicates: Duplicates,
    private readonly events: ToneEvents,
  ) {}

  /** The tone as the change would leave it. Undefined if the change has ended. */
  async brief({ tenantId, stagedId }: StagedWork): Promise<Brief | undefined> {
    const staged = await this.staging.find(stagedId);
    const [tone] = staged ? await this.repository.findAll(tenantId, [staged.toneId]) : [];
    if (!staged || !tone) return undefined;
    return { ...(await this.ingestion.briefOf(tone)), tone: revisedTone(tone, staged.draft, new Date()) };
  }

  async finish(tx: Transaction, work: StagedWork, made: Made): Promise<void> {
    if (made.found.rejection) return this.reject(tx, work, made.found.rejection);
    const toneId = made.tone.id;
    const [before] = await this.repository.lock(tx, work.tenantId, { ids: [toneId] });
    // The row's lock keeps a cancelled import from ending the change while it is applied.
    await tx.$executeRaw`SELECT FROM staged_changes WHERE id = ${work.stagedId}::uuid FOR UPDATE`;
    const staged = await this.staging.find(work.stagedId, tx);
    if (!staged || !before) return;
    const after = await this.revised(tx, before, staged);
    if (after instanceof Refusal) return this.reject(tx, work, after.toFailure());
    if (inputsDiffer(before, after)) await this.replace(tx, before, after, staged, made);
    else await this.writer.commit(tx, [{ before, after }], { by: staged.by, lane: 'standard' });
    if (staged.by.importId) await this.repository.addToImport(tx, staged.by.importId, [toneId]);
    await this.staging.overrule(tx, [{ tone: after, draft: staged.draft }], staged.seq);
    await this.staging.end(tx, { id: staged.id });
  }

  reject(tx: Transaction, { stagedId }: StagedWork, failure: Failure): Promise<void> {
    return this.staging.end(tx, { id: stagedId }, failure);
  }

  /** The tone may have been edited, and its sku taken, since the change was accepted. */
  private async revised(tx: Transaction, before: ToneRecord, staged: WaitingChange): Promise<ToneRecord | Refusal> {
    try {
      const tone = revisedTone(before, staged.draft, new Date());
      const { sku, provider } = tone;
      const isRenamed = sku !== null && (sku !== before.sku || provider !== before.provider);
      const namesakes = isRenamed ? await this.repository.lock(tx, tone.tenantId, { skus: [sku] }) : [];
      if (namesakes.some((other) => other.provider === provider)) return skuTaken(sku);
      return { ...tone, importId: staged.by.importId ?? tone.importId, path: staged.draft.file?.path ?? null };
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  private async replace(
    tx: Transaction,
    before: ToneRecord,
    unread: ToneRecord,
    { by }: WaitingChange,
    { tone, found, outcomes }: Made,
  ): Promise<void> {
    const read = examined(unread, found);
    const after = { ...read, duplicateOfId: await this.duplicates.reflag(tx, read) };
    // Text that was edited meanwhile is not in these renditions.
    const stale = differ(sourceOf(tone), sourceOf(after));
    await this.writer.commit(tx, [{ before, after }], { by, lane: stale ? 'standard' : undefined });
    await this.ingestion.writeRenditions(tx, after.id, outcomes, { stale });
    await this.events.finished(tx, after);
  }
}
