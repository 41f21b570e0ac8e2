import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { ZipFile } from 'yazl';
import {
  EXPORT_PREFIX,
  type ExportPart,
  type ExportView,
  type Failure,
  type MissingFile,
  WRITE_EXPORT,
} from '#catalog';
import { JobHandlers, Jobs, type RunningJob } from '#jobs';
import { contentKey, Database, type Export, ObjectStore, type Prisma, Settings } from '#platform';
import { ExportContents, type PartContents } from './export-contents.js';
import { MANIFEST_WRITERS } from './export-manifests.js';

const MOST_MISSING_LISTED = 10_000;
const MOST_MISSING_IN_MESSAGE = 10;

function incompleteness(missing: MissingFile[]): Failure | undefined {
  if (missing.length === 0) return undefined;
  const names = missing
    .slice(0, MOST_MISSING_IN_MESSAGE)
    .map(({ role, name, sku, toneId }) => `the ${role} ${JSON.stringify(name)} of tone ${sku ?? toneId}`);
  const more = missing.length > names.length ? ', and more' : '';
  return {
    code: 'export-incomplete',
    message: `The parts hold all but what the store has lost: ${names.join(', ')}${more}`,
  };
}

/** Writes exports, one part to a job. */
@Injectable()
export class ExportWriter {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly store: ObjectStore,
    private readonly contents: ExportContents,
    private readonly jobs: Jobs,
    handlers: JobHandlers,
  ) {
    handlers.register(WRITE_EXPORT, {
      run: (job) => this.writeNextPart(job),
      giveUp: async (tx, job, { code, message }) => {
        await tx.export.update({ where: { id: job.payload.exportId }, data: this.ending({ code, message }) });
      },
    });
  }

  private async writeNextPart(job: RunningJob<{ exportId: string; after: number }>): Promise<void> {
    const { exportId: id, after } = job.payload;
    const running = await this.db.export.findUniqueOrThrow({ where: { id } });
    const contents = await this.contents.nextPart(running, after, job.signal);
    const parts = [...(running.parts as ExportPart[]), await this.write(running, contents, job.signal)];
    const missing = [...(running.missing as MissingFile[]), ...contents.missing].slice(0, MOST_MISSING_LISTED);
    const { last } = contents;
    await job.finish(async (tx) => {
      const data = { parts, missing, ...(!last && this.ending(incompleteness(missing))) };
      await tx.export.update({ where: { id }, data });
      const payload = { exportId: id, after: last ?? after };
      if (last) await this.jobs.add(tx, WRITE_EXPORT, { tenantId: job.tenantId, lane: 'io', payload });
    });
  }

  private ending(error?: Failure): Prisma.ExportUpdateInput {
    const expiresAt = new Date(Date.now() + this.settings.archiveKeepSeconds * 1000);
    return { status: error ? 'failed' : 'done', error, expiresAt };
  }

  private async write(
    { id, format }: Export,
    { tones, files }: PartContents,
    signal: AbortSignal,
  ): Promise<ExportPart> {
    const zip = new ZipFile();
    const output = zip.outputStream as Readable;
    const fail = (error: Error): void => void output.destroy(error);
    let reading: Readable | undefined;
    zip.on('error', fail);
    zip.addBuffer(Buffer.from(MANIFEST_WRITERS[format as ExportView['format']](tones)), `manifest.${format}`);
    for (const { path, sha256, bytes } of files) {
      zip.addReadStreamLazy(path, { size: bytes, compress: false }, (give) => {
        if (signal.aborted) return fail(signal.reason as Error);
        this.store.stream(contentKey(sha256)).then((stream) => give(null, (reading = stream.on('error', fail))), fail);
      });
    }
    zip.end();
    // A key of its own for each try, so that one which has lost its job cannot overwrite the winner's.
    const stored = await this.store
      .put(`${EXPORT_PREFIX}${id}/${randomUUID()}`, output)
      .finally(() => reading?.destroy());
    return { ...stored, tones: tones.length };
  }
}
