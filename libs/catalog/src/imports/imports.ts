import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Jobs, type Transaction } from '#jobs';
import { Database, type Import, type ObjectSource, ObjectStore, Prisma, storable } from '#platform';
import { newestFirst, type Page, pageOf, type PageRequest } from '../newest-first.js';
import { Idempotency } from '../uploads/idempotency.js';
import { notFound, Refusal } from '../refusal.js';
import { digestOf } from '../storable.js';
import type { Author } from '../tones/tone-journal.js';
import { Tones } from '../tones/tones.js';
import { ImportItems } from './import-items.js';
import { ADVANCE_IMPORT, importObjectKey, PLAN_IMPORT } from './import-jobs.js';
import { CANCELLED, ImportLifecycle } from './import-lifecycle.js';
import type { ImportOptions, ImportView } from './import-schemas.js';
import { ImportUndoing } from './import-undoing.js';

/** A file of a request. It must be read before the next one is asked for. */
export interface UploadedPart {
  part: 'archive' | 'manifest';
  name?: string;
  content: ObjectSource;
}

export interface ImportRequest {
  options: ImportOptions;
  dryRun: boolean;
  idempotencyKey?: string;
}

type Received = Partial<Record<UploadedPart['part'], { name?: string; sha256: string; bytes: number }>>;

/** `acme` after `Acme` is one provider: as two, each update would copy its tones, and each takedown miss them. */
async function withKnownProvider(tx: Transaction, tenantId: string, options: ImportOptions): Promise<ImportOptions> {
  if (!options.provider) return options;
  const known = await tx.$queryRaw<{ provider: string }[]>`
    SELECT options->>'provider' AS provider FROM imports
    WHERE tenant_id = ${tenantId}::uuid AND NOT dry_run AND lower(options->>'provider') = lower(${options.provider})
    ORDER BY options->>'provider' = ${options.provider} DESC LIMIT 1`;
  return { ...options, ...known[0] };
}

/** Starts, stops and reads a tenant's imports. The work itself is the workers'. */
@Injectable()
export class Imports {
  constructor(
    private readonly db: Database,
    private readonly store: ObjectStore,
    private readonly lifecycle: ImportLifecycle,
    private readonly jobs: Jobs,
    private readonly tones: Tones,
    private readonly idempotency: Idempotency,
    private readonly undoing: ImportUndoing,
  ) {}

  /** The archive is stored first. If its import is then never committed, the workers' sweep removes it. */
  async create(tenantId: string, parts: AsyncIterable<UploadedPart>, request: ImportRequest): Promise<ImportView> {
    const { options, dryRun, idempotencyKey } = request;
    await this.jobs.assertRoom(tenantId, 'io');
    await this.jobs.assertRoom(tenantId, 'bulk');
    const importId = randomUUID();
    const { archive, manifest } = await this.receive(importId, parts);
    if (!archive) throw new Refusal('missing-file', 'Send the ZIP as the body, or as the multipart field "file"');
    const fingerprint = digestOf(['import', archive.sha256, manifest?.sha256, dryRun, options]);
    const { id } = await this.jobs.transaction((tx) =>
      this.idempotency.once(tx, tenantId, idempotencyKey, fingerprint, async () => {
        const manifestName = manifest && (manifest.name ?? 'manifest');
        const { name, bytes } = archive;
        const data = { id: importId, tenantId, name, bytes, manifestName, dryRun };
        await tx.import.create({ data: { ...data, options: await withKnownProvider(tx, tenantId, options) } });
        await this.jobs.add(tx, PLAN_IMPORT, { tenantId, lane: 'io', payload: { importId, run: 1, retry: false } });
        return { id: importId };
      }),
    );
    return this.get(tenantId, id);
  }

  async get(tenantId: string, id: string): Promise<ImportView> {
    return this.lifecycle.present(owned(tenantId, await this.db.import.findUnique({ where: { id } })));
  }

  async list(tenantId: string, page: PageRequest): Promise<Page<ImportView>> {
    const imports = await this.db.import.findMany(newestFirst({ tenantId }, page));
    return pageOf(imports, page, (stored) => this.lifecycle.present(stored));
  }

  async itemsOf(tenantId: string, id: string): Promise<ImportItems> {
    owned(tenantId, await this.db.import.findUnique({ where: { id }, select: { tenantId: true } }));
    return new ImportItems(this.db, id);
  }

  /** Ready tones stay and new ones that are not ready go. Updates that have begun are waited for. */
  cancel(tenantId: string, id: string): Promise<ImportView> {
    return this.change(tenantId, id, async (tx, found) => {
      if (found.cancelled) return;
      if (found.status !== 'running' || found.undo)
        throw new Refusal('import-finished', 'The import has already ended');
      const items = new ImportItems(tx, id);
      const unfinished = await items.lockUnfinishedTones();
      await items.reject(
        { OR: [{ state: 'waiting' }, { state: 'processing', toneId: { in: unfinished } }] },
        CANCELLED,
      );
      await this.tones.remove(tx, tenantId, unfinished, { importId: id });
      await items.settle();
      const cancelled = await tx.import.update({ where: { id }, data: { cancelled: true, run: { increment: 1 } } });
      const payload = { importId: id, run: cancelled.run, retry: false };
      if ((await items.backlog()).processing === 0) await this.lifecycle.finish(tx, cancelled);
      else await this.jobs.add(tx, ADVANCE_IMPORT, { tenantId, lane: 'io', payload });
    });
  }

  /** What it made goes and what it changed returns, but for tones that have been edited since. Safe to repeat. */
  undo(tenantId: string, id: string, by: Author): Promise<ImportView> {
    return this.change(tenantId, id, async (tx, found) => {
      const undo = found.undo as ImportView['undo'];
      if (undo && (undo.finishedAt || found.status === 'running')) return;
      if (found.status === 'running') throw stillRunning();
      if (found.dryRun) throw new Refusal('import-not-undoable', 'A dry run has changed nothing');
      if (await new ImportItems(tx, id).predatesHistory()) {
        throw new Refusal('import-not-undoable', 'The import ran before history was kept; delete its tones in bulk');
      }
      await this.undoing.start(tx, found, by);
    });
  }

  /** Reads the archive again, with `options` over the earlier ones. One that is there but undefined is cleared. */
  retry(tenantId: string, id: string, options: ImportOptions): Promise<ImportView> {
    return this.change(tenantId, id, (tx, found) => this.restart(tx, found, options, found.dryRun));
  }

  runForReal(tenantId: string, id: string, options: ImportOptions): Promise<ImportView> {
    return this.change(tenantId, id, async (tx, found) => {
      if (!found.dryRun) throw new Refusal('import-not-dry-run', 'The import is not a dry run');
      await this.restart(tx, found, options, false);
    });
  }

  private async restart(tx: Transaction, ended: Import, options: ImportOptions, dryRun: boolean): Promise<void> {
    const { id, tenantId, expiresAt } = ended;
    if (ended.undo) throw new Refusal('import-undone', 'The import has been undone; upload it again');
    if (expiresAt === null) throw stillRunning();
    if (expiresAt < new Date()) throw new Refusal('import-expired', 'The archive is no longer kept; upload it again');
    if (ended.dryRun) await new ImportItems(tx, id).clear();
    const { run } = await tx.import.update({
      where: { id },
      data: {
        status: 'running',
        run: { increment: 1 },
        planned: false,
        cancelled: false,
        dryRun,
        options: storable({ ...(ended.options as ImportOptions), ...options }),
        counts: Prisma.DbNull,
        error: Prisma.DbNull,
        finishedAt: null,
        expiresAt: null,
      },
    });
    await this.jobs.add(tx, PLAN_IMPORT, {
      tenantId,
      lane: 'io',
      payload: { importId: id, run, retry: !ended.dryRun },
    });
  }

  private async change(
    tenantId: string,
    id: string,
    apply: (tx: Transaction, found: Import) => Promise<void>,
  ): Promise<ImportView> {
    await this.jobs.transaction(async (tx) => {
      await this.lifecycle.lock(tx, id);
      await apply(tx, owned(tenantId, await tx.import.findUnique({ where: { id } })));
    });
    return this.get(tenantId, id);
  }

  private async receive(importId: string, parts: AsyncIterable<UploadedPart>): Promise<Received> {
    const received: Received = {};
    for await (const { part, name, content } of parts) {
      received[part] = { name, ...(await this.store.put(importObjectKey(importId, part), content)) };
    }
    return received;
  }
}

function stillRunning(): Refusal {
  return new Refusal('import-running', 'Wait for the import to end, or cancel it');
}

function owned<Found extends { tenantId: string }>(tenantId: string, found: Found | null): Found {
  if (found?.tenantId !== tenantId) notFound('import');
  return found;
}
