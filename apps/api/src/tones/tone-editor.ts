import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  draftOfEdit,
  notFound,
  Objects,
  Refusal,
  type RestoreRequest,
  type ToneDraft,
  type ToneEdit,
  ToneEvents,
  ToneHistory,
  type ToneRecord,
  Tones,
  type ToneView,
} from '#catalog';
import { Jobs, JobWatcher, type Transaction } from '#jobs';
import { authorOf, listsETag } from '../http/index.js';
import { etagOf, ToneCatalog } from './tone-catalog.js';

/** An edit waits this long for its renditions, so that its answer usually lists the new ones. */
const REMAKE_WAIT_SECONDS = 5;

function assertExpected({ headers }: FastifyRequest, tone: ToneRecord): void {
  const expected = headers['if-match'];
  if (expected === undefined || listsETag(expected, etagOf(tone))) return;
  throw new Refusal('version-mismatch', `The tone has been edited; its ETag is now ${etagOf(tone)}`);
}

/** Edits, deletes and restores single tones. */
@Injectable()
export class ToneEditor {
  constructor(
    private readonly jobs: Jobs,
    private readonly watcher: JobWatcher,
    private readonly objects: Objects,
    private readonly tones: Tones,
    private readonly history: ToneHistory,
    private readonly events: ToneEvents,
    private readonly catalog: ToneCatalog,
  ) {}

  edit(reply: FastifyReply, id: string, edit: ToneEdit): Promise<ToneView> {
    return this.apply(reply, id, draftOfEdit(edit));
  }

  apply(reply: FastifyReply, id: string, draft: ToneDraft): Promise<ToneView> {
    return this.change(reply, id, async (tx) => {
      const tone = await this.lockLive(tx, reply.request, id);
      const { jobId } = await this.tones.edit(tx, tone, draft, authorOf(reply.request));
      return tone.status === 'ready' ? jobId : undefined;
    });
  }

  restore(reply: FastifyReply, tenantId: string, id: string, wanted: RestoreRequest): Promise<ToneView> {
    return this.change(reply, id, async (tx) => {
      const locked = await this.history.lock(tx, tenantId, id);
      assertExpected(reply.request, locked.last);
      return this.history.restore(tx, locked, wanted, authorOf(reply.request));
    });
  }

  async remove(request: FastifyRequest, tenantId: string, id: string): Promise<void> {
    await this.commit(async (tx) => {
      await this.lockLive(tx, request, id);
      await this.tones.remove(tx, tenantId, [id], authorOf(request));
    });
  }

  async purge(request: FastifyRequest, tenantId: string, id: string): Promise<void> {
    const hashes = await this.commit(async (tx) => {
      const { last } = await this.history.lock(tx, tenantId, id);
      assertExpected(request, last);
      return this.history.purge(tx, last, authorOf(request));
    });
    await this.objects.erase(hashes);
  }

  async lockLive(tx: Transaction, request: FastifyRequest, id: string): Promise<ToneRecord> {
    const { last, deleted } = await this.history.lock(tx, request.tenantId!, id);
    if (deleted) notFound('tone');
    assertExpected(request, last);
    return last;
  }

  private async commit<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    const result = await this.jobs.transaction(work);
    this.events.edited();
    return result;
  }

  /** `work` resolves to the job that remakes the renditions, if there is one to wait for. */
  private async change(
    reply: FastifyReply,
    id: string,
    work: (tx: Transaction) => Promise<string | undefined>,
  ): Promise<ToneView> {
    const remake = await this.commit(work);
    // The change is committed, so an outage must not make it look failed.
    if (remake) await this.watcher.wait(remake, REMAKE_WAIT_SECONDS).catch(() => undefined);
    return this.catalog.get(reply, id);
  }
}
