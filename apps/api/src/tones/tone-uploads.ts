import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { digestOf, Idempotency, type ToneDraft, toneEditSchema, type ToneFile, Tones, Uploads } from '#catalog';
import { Jobs, type Transaction } from '#jobs';
import { ObjectMissingError } from '#platform';
import type { UploadQuery } from '../files/file-schemas.js';
import { authorOf, parseRequest, UploadReader } from '../http/index.js';
import { ToneEditor } from './tone-editor.js';
import type { AcceptedTone } from './tone-schemas.js';

type Commit = (tx: Transaction, draft: ToneDraft & { file: ToneFile }) => Promise<AcceptedTone>;

/** Takes the file of a new tone, or a new file for a tone. */
@Injectable()
export class ToneUploads {
  constructor(
    private readonly reader: UploadReader,
    private readonly uploads: Uploads,
    private readonly jobs: Jobs,
    private readonly idempotency: Idempotency,
    private readonly tones: Tones,
    private readonly editor: ToneEditor,
  ) {}

  async create(reply: FastifyReply, tenantId: string, query: UploadQuery, key?: string): Promise<AcceptedTone> {
    const accepted = await this.accept(reply.request, tenantId, query, (tx, draft) =>
      this.idempotency.once(tx, tenantId, key, digestOf(['tone', draft]), async () => {
        const { id, status } = await this.tones.create(tx, tenantId, draft, authorOf(reply.request));
        return { id, status };
      }),
    );
    void reply.header('location', `/v1/tones/${accepted.id}`);
    return accepted;
  }

  async replace(reply: FastifyReply, tenantId: string, id: string, query: UploadQuery): Promise<AcceptedTone> {
    const { request } = reply;
    await this.tones.get(tenantId, id);
    const accepted = await this.accept(request, tenantId, query, async (tx, draft) => {
      const tone = await this.editor.lockLive(tx, request, id);
      const file = { ...draft.file, name: draft.file.name ?? tone.fileName };
      const { status } = await this.tones.edit(tx, tone, { ...draft, file }, authorOf(request));
      return { id, status };
    });
    void reply.header('location', `/v1/tones/${id}`);
    return accepted;
  }

  /** Stores the files, then commits the tone together with its job. From then on the work will be finished. */
  private async accept(
    request: FastifyRequest,
    tenantId: string,
    query: UploadQuery,
    commit: Commit,
  ): Promise<AcceptedTone> {
    const { fileName, ...reading } = query;
    await this.jobs.assertRoom(tenantId, 'standard');
    const { file, sideFiles, contents, metadata } = await this.reader.read(request, fileName);
    const { sku, ...fields } = parseRequest(toneEditSchema, metadata, '`metadata`');
    const attempt = async (): Promise<AcceptedTone> => {
      await this.uploads.store(contents);
      const draft = { sku, file, sideFiles, reading, fields };
      return this.jobs.transaction((tx) => commit(tx, draft));
    };
    // A purge of the same content, or a very short grace period, can take a file before its tone is committed.
    return attempt().catch((error: unknown) => {
      if (error instanceof ObjectMissingError) return attempt();
      throw error;
    });
  }
}
