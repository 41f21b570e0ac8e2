import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { ZipFile } from 'yazl';
import { EXPORT_PREFIX, type ExportPart, type ExportView, ToneRepository, WRITE_EXPORT } from '#catalog';
import { JobHandlers, Jobs } from '#jobs';
import { contentKey, Database, type Export, ObjectStore, Settings } from '#platform';
import { type ExportFile, ExportLayout } from './export-layout.js';
import { exportedTone, MANIFEST_WRITERS } from './export-manifests.js';
import type { ExportedTone } from './exported-tone.js';

interface PartContents {
  tones: ExportedTone[];
  files: ExportFile[];
  /** The `seq` of the last tone, if more follow it. */
  last?: number;
}

const READ_AT_ONCE = 500;
/** Bounds the memory that listing a part takes. */
const MOST_ENTRIES = 20_000;
/** Two headers, and the longest path in each. */
const ZIP_BYTES_PER_ENTRY = 700;

/** Writes exports, one part to a job. */
@Injectable()
export class ExportWriter {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly store: ObjectStore,
    private readonly repository: ToneRepository,
    jobs: Jobs,
    handlers: JobHandlers,
  ) {
    const expiry = (): Date => new Date(Date.now() + this.settings.archiveKeepSeconds * 1000);
    handlers.register(WRITE_EXPORT, {
      run: async (job) => {
        const { exportId: id, after } = job.payload;
        const running = await this.db.export.findUniqueOrThrow({ where: { id } });
        const contents = await this.nextPart(running, after);
        const parts = [...(running.parts as ExportPart[]), await this.write(running, contents, job.signal)];
        await job.finish(async (tx) => {
          const { last } = contents;
          await tx.export.update({
            where: { id },
            data: last ? { parts } : { parts, status: 'done', expiresAt: expiry() },
          });
          if (last)
            await jobs.add(tx, WRITE_EXPORT, {
              tenantId: job.tenantId,
              lane: 'io',
              payload: { exportId: id, after: last },
            });
        });
      },
      giveUp: async (tx, job, { code, message }) => {
        const data = { status: 'failed', error: { code, message }, expiresAt: expiry() } as const;
        await tx.export.update({ where: { id: job.payload.exportId }, data });
      },
    });
  }

  /** As many tones as an import under the same settings would take. */
  private async nextPart({ tenantId, importId, format }: Export, after: number): Promise<PartContents> {
    const { maxImportEntries, maxImportBytes, maxImportUnpackedBytes, maxManifestBytes } = this.settings;
    const layout = new ExportLayout();
    const tones: ExportedTone[] = [];
    let [last, fileBytes, manifestBytes] = [after, 0, ZIP_BYTES_PER_ENTRY];
    for (;;) {
      const page = await this.db.tone.findMany({
        where: { tenantId, importId: importId ?? undefined, seq: { gt: last } },
        select: { id: true },
        orderBy: { seq: 'asc' },
        take: READ_AT_ONCE,
      });
      for (const tone of await this.repository.findAll(
        tenantId,
        page.map(({ id }) => id),
      )) {
        const filesBefore = layout.files.length;
        const exported = exportedTone(tone, layout.add(tone), format === 'json');
        for (const file of layout.files.slice(filesBefore)) fileBytes += file.bytes + ZIP_BYTES_PER_ENTRY;
        manifestBytes += Buffer.byteLength(JSON.stringify(exported)) + 2;
        const isFull =
          layout.files.length >= Math.min(maxImportEntries, MOST_ENTRIES) ||
          fileBytes + manifestBytes > Math.min(maxImportBytes, maxImportUnpackedBytes) ||
          manifestBytes > maxManifestBytes;
        if (isFull && tones.length > 0) return { tones, files: layout.files.slice(0, filesBefore), last };
        tones.push(exported);
        last = Number(tone.seq);
      }
      if (page.length < READ_AT_ONCE) return { tones, files: layout.files };
    }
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
