import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  digestOf,
  type Duplicate,
  Duplicates,
  Idempotency,
  newTone,
  notFound,
  Objects,
  presentTone,
  Refusal,
  revisedTone,
  TEXT_FIELDS,
  type ToneEdit,
  ToneEvents,
  type ToneQuery,
  type ToneRecord,
  ToneRepository,
  Tones,
  ToneSearch,
  type ToneView,
} from '#catalog';
import { Jobs, JobWatcher, type Transaction } from '#jobs';
import { errorMessage } from '#platform';
import type { UploadQuery } from '../files/file-schemas.js';
import { listsETag, parseRequest, UploadReader } from '../http/index.js';
import { type AcceptedTone, newToneSchema, type TonePage } from './tone-schemas.js';

/** An edit waits this long for its renditions, so that its answer usually lists the new ones. */
const REMAKE_WAIT_SECONDS = 5;

function etagOf({ version }: ToneRecord): string {
  return `"${version}"`;
}

function assertDatesInOrder({ availableFrom, availableUntil }: ToneRecord): void {
  if (availableFrom && availableUntil && availableUntil < availableFrom) {
    throw new Refusal('invalid-request', 'availableUntil is before availableFrom');
  }
}

/** Creates, finds, edits and deletes single tones. */
@Injectable()
export class ToneCatalog {
  constructor(
    private readonly uploads: UploadReader,
    private readonly objects: Objects,
    private readonly jobs: Jobs,
    private readonly watcher: JobWatcher,
    private readonly idempotency: Idempotency,
    private readonly tones: Tones,
    private readonly repository: ToneRepository,
    private readonly search: ToneSearch,
    private readonly duplicates: Duplicates,
    private readonly events: ToneEvents,
  ) {}

  /** Stores the files, then commits the tone together with its job. From then on the tone will be finished. */
  async create(reply: FastifyReply, tenantId: string, query: UploadQuery, key?: string): Promise<AcceptedTone> {
    const { fileName, ...reading } = query;
    await this.jobs.assertRoom(tenantId, 'standard');
    const { file, sideFiles, contents, metadata } = await this.uploads.read(reply.request, fileName);
    const { sku, ...fields } = parseRequest(newToneSchema, metadata, '`metadata`');
    const [stored] = await this.objects.put(contents);
    const draft = { sku, file: { ...stored, name: file.name }, sideFiles, reading, fields };
    const accepted = await this.jobs.transaction((tx) =>
      this.idempotency.once(tx, tenantId, key, digestOf(['tone', draft]), async () => {
        const tone = newTone(tenantId, draft, new Date());
        await this.commit(tx, undefined, tone);
        return { id: tone.id, status: tone.status };
      }),
    );
    void reply.header('location', `/v1/tones/${accepted.id}`);
    return accepted;
  }

  async list(tenantId: string, query: ToneQuery): Promise<TonePage> {
    const { tones, nextCursor } = await this.search.page(tenantId, query);
    return { items: tones.map(presentTone), nextCursor };
  }

  /** Workers change a tone without changing its version, so a cache must not revalidate by that ETag. */
  async get(reply: FastifyReply, tenantId: string, id: string): Promise<ToneView> {
    const tone = await this.tones.get(tenantId, id);
    void reply.headers({ etag: etagOf(tone), 'cache-control': 'no-store' });
    return presentTone(tone);
  }

  async edit(reply: FastifyReply, tenantId: string, id: string, { sku, ...fields }: ToneEdit): Promise<ToneView> {
    // Here null clears a text, where an import's null lets the file's own show.
    for (const field of TEXT_FIELDS) if (fields[field] === null) fields[field] = '';
    const [remake] = await this.jobs.transaction(async (tx) => {
      const before = await this.lockExpected(tx, reply, tenantId, id);
      const jobs = await this.commit(tx, before, revisedTone(before, { sku, fields }, new Date()));
      return before.status === 'ready' ? jobs : [];
    });
    this.events.edited();
    // The edit is committed, so an outage must not make it look failed.
    if (remake) await this.watcher.wait(remake, REMAKE_WAIT_SECONDS).catch(() => undefined);
    return this.get(reply, tenantId, id);
  }

  async remove(reply: FastifyReply, tenantId: string, id: string): Promise<void> {
    await this.jobs.transaction(async (tx) => {
      await this.lockExpected(tx, reply, tenantId, id);
      await this.tones.remove(tx, tenantId, [id]);
    });
    this.events.edited();
  }

  async duplicatesOf(tenantId: string, id: string): Promise<{ items: Duplicate[] }> {
    return { items: await this.duplicates.of(await this.tones.get(tenantId, id)) };
  }

  private async lockExpected(tx: Transaction, reply: FastifyReply, tenantId: string, id: string): Promise<ToneRecord> {
    const tone = (await this.repository.lock(tx, tenantId, { ids: [id] })).at(0) ?? notFound('tone');
    const expected = reply.request.headers['if-match'];
    if (expected === undefined || listsETag(expected, etagOf(tone))) return tone;
    throw new Refusal('version-mismatch', `The tone has been edited; its ETag is now ${etagOf(tone)}`);
  }

  private async commit(tx: Transaction, before: ToneRecord | undefined, after: ToneRecord): Promise<string[]> {
    assertDatesInOrder(after);
    try {
      return await this.tones.commit(tx, [{ before, after }], 'standard');
    } catch (error) {
      if (!errorMessage(error).includes('tones_tenant_id_sku_key')) throw error;
      throw new Refusal('sku-taken', `Another tone has the sku ${JSON.stringify(after.sku)}`);
    }
  }
}
