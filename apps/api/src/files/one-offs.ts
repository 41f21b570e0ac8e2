import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  type Derivation,
  Derivations,
  extensionOf,
  fileNameFor,
  type Principal,
  type Recipe,
  type RecipeKind,
  stemOf,
} from '#catalog';
import { describeResult, FileSender, parseRequest, UploadReader } from '../http/index.js';
import { presentJob } from '../jobs/job-view.js';
import { fileMetadataSchema, type UploadQuery } from './file-schemas.js';

const PREFERS_ASYNC = /(^|,)\s*respond-async\s*([,;]|$)/i;

/** Makes something of an uploaded file, without adding it to the catalog. */
@Injectable()
export class OneOffs {
  constructor(
    private readonly uploads: UploadReader,
    private readonly derivations: Derivations,
    private readonly sender: FileSender,
  ) {}

  /** `query` has passed the schema of `kind`, so what is left of it after the upload's parameters is that recipe. */
  async answer(reply: FastifyReply, { tenant }: Principal, kind: RecipeKind, query: UploadQuery): Promise<void> {
    const { request } = reply;
    const { fileName, encoding, rescue, ...options } = query;
    const { file, sideFiles, contents, metadata } = await this.uploads.read(request, fileName);
    const isReport = kind === 'inspect' || kind === 'validate';
    const derivation: Derivation = {
      source: {
        sha256: file.sha256,
        sideFiles,
        reading: { encoding, rescue },
        metadata: parseRequest(fileMetadataSchema, metadata, '`metadata`'),
        ...(kind === 'convert' && tenant.copyRestrictions === 'enforce' && { enforceRights: true }),
      },
      recipe: { kind, options: isReport ? { ...options, file: file.name } : options } as Recipe,
    };
    if (PREFERS_ASYNC.test(String(request.headers.prefer))) {
      const job = presentJob(await this.derivations.start(tenant.id, derivation, contents));
      const headers = { location: `/v1/jobs/${job.id}`, 'preference-applied': 'respond-async' };
      return void reply.code(202).headers(headers).send(job);
    }
    const result = await this.derivations.make(tenant.id, derivation, contents);
    describeResult(reply, result);
    const name = fileNameFor(stemOf(file.name ?? ''), extensionOf(derivation.recipe));
    await this.sender.send(request, reply, { ...result, fileName: name });
  }
}
