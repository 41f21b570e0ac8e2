import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  type Derivation,
  Derivations,
  type Download,
  extensionOf,
  fileNameFor,
  type Principal,
  type Recipe,
  type RecipeKind,
  stemOf,
  type Waiter,
  withNames,
} from '#catalog';
import { describeResult, fileMetadataSchema, parseRequest, ResultSender, UploadReader } from '../http/index.js';
import { presentJob } from '../jobs/job-view.js';
import type { UploadQuery } from './file-schemas.js';

const PREFERS_ASYNC = /(^|,)\s*respond-async\s*([,;]|$)/i;

/** Makes something of an uploaded file, without adding it to the catalog. */
@Injectable()
export class OneOffs {
  constructor(
    private readonly uploads: UploadReader,
    private readonly derivations: Derivations,
    private readonly sender: ResultSender,
  ) {}

  /** `query` has passed the schema of `kind`, so what is left of it after the upload's parameters is that recipe. */
  async answer(reply: FastifyReply, { tenant }: Principal, kind: RecipeKind, query: UploadQuery): Promise<void> {
    const { request } = reply;
    const { fileName, encoding, rescue, ...options } = query;
    const { file, sideFiles, received, metadata } = await this.uploads.read(request, fileName);
    const isReport = kind === 'inspect' || kind === 'validate';
    const derivation: Derivation = {
      source: {
        sha256: file.sha256,
        bytes: file.bytes,
        sideFiles,
        reading: { encoding, rescue },
        metadata: parseRequest(fileMetadataSchema, metadata, '`metadata`'),
        ...(kind === 'convert' && tenant.copyRestrictions === 'enforce' && { enforceRights: true }),
      },
      recipe: { kind, options: isReport ? { ...options, file: file.name } : options } as Recipe,
    };
    if (PREFERS_ASYNC.test(String(request.headers.prefer))) {
      const job = presentJob(await this.derivations.start(tenant.id, derivation, received));
      const headers = { location: `/v1/jobs/${job.id}`, 'preference-applied': 'respond-async' };
      return void reply.code(202).headers(headers).send(job);
    }
    const name = fileNameFor(stemOf(file.name ?? ''), extensionOf(derivation.recipe));
    const make = async (waiter: Waiter): Promise<Download> => ({
      ...(await this.derivations.make(tenant.id, derivation, received, withNames(waiter, { fileName: name }))),
      fileName: name,
    });
    await this.sender.send(reply, make, (result) => describeResult(reply, result));
  }
}
