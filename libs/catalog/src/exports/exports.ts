import { Injectable } from '@nestjs/common';
import { defineJob, Jobs } from '#jobs';
import { Database, type Export } from '#platform';
import { newestFirst, type Page, pageOf, type PageRequest } from '../newest-first.js';
import { type Failure, notFound, Refusal } from '../refusal.js';
import type { ExportPart, ExportRequest, ExportView } from './export-schemas.js';

/** Writes one part, of the tones whose `seq` is above `after`, and adds the job for the next. */
export const WRITE_EXPORT = defineJob<{ exportId: string; after: number }>('export.write');

export const EXPORT_PREFIX = 'exports/';

const MOST_RUNNING = 2;

function present({ id, status, format, importId, parts, missing, error, createdAt, expiresAt }: Export): ExportView {
  return {
    id,
    status,
    format: format as ExportView['format'],
    importId,
    parts: (parts as ExportPart[]).map(({ sha256, bytes, tones }, index) => ({
      url: `/v1/exports/${id}/parts/${index + 1}`,
      sha256,
      bytes,
      tones,
    })),
    missing: missing as ExportView['missing'],
    error: error as Failure | null,
    createdAt: createdAt.toISOString(),
    expiresAt: expiresAt?.toISOString() ?? null,
  };
}

/** Copies of a tenant's catalog, as archives that can be imported. */
@Injectable()
export class Exports {
  constructor(
    private readonly db: Database,
    private readonly jobs: Jobs,
  ) {}

  create(tenantId: string, request: ExportRequest): Promise<ExportView> {
    return this.jobs.transaction(async (tx) => {
      if ((await tx.export.count({ where: { tenantId, status: 'running' } })) >= MOST_RUNNING) {
        throw new Refusal('limit-exports', `The limit is ${MOST_RUNNING} exports at once; wait for one to end`, {
          retryAfterSeconds: 5,
        });
      }
      const created = await tx.export.create({ data: { tenantId, ...request } });
      await this.jobs.add(tx, WRITE_EXPORT, { tenantId, lane: 'io', payload: { exportId: created.id, after: 0 } });
      return present(created);
    });
  }

  async get(tenantId: string, id: string): Promise<ExportView> {
    return present(await this.find(tenantId, id));
  }

  async list(tenantId: string, page: PageRequest): Promise<Page<ExportView>> {
    return pageOf(await this.db.export.findMany(newestFirst({ tenantId }, page)), page, present);
  }

  /** A part by its number, from 1. */
  async part(
    tenantId: string,
    id: string,
    number: number,
  ): Promise<ExportPart & { mediaType: string; fileName: string }> {
    const { parts, createdAt } = await this.find(tenantId, id);
    const part = (parts as (ExportPart | undefined)[])[number - 1];
    if (!part) notFound('part');
    return {
      ...part,
      mediaType: 'application/zip',
      fileName: `catalog-${createdAt.toISOString().slice(0, 10)}-${number}.zip`,
    };
  }

  private async find(tenantId: string, id: string): Promise<Export> {
    const found = await this.db.export.findFirst({ where: { id, tenantId } });
    if (!found) notFound('export');
    return found;
  }
}
