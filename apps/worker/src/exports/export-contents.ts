import { Injectable } from '@nestjs/common';
import { inImport, type MissingFile, Objects, type ToneRecord, ToneRepository, uploadsOf } from '#catalog';
import { Database, type Export, Prisma, Settings } from '#platform';
import { type ExportFile, ExportLayout } from './export-layout.js';
import { exportedTone, manifestBytesOf } from './export-manifests.js';
import type { ExportedTone } from './exported-tone.js';

export interface PartContents {
  tones: ExportedTone[];
  files: ExportFile[];
  missing: MissingFile[];
  /** The `seq` of the last tone, if more follow it. */
  last?: number;
}

const READ_AT_ONCE = 500;
/** Bounds the memory that listing a part takes. */
const MOST_ENTRIES = 20_000;
/** Two headers, without the path in each. */
const ZIP_BYTES_PER_ENTRY = 200;
const MANIFEST_HEAD_BYTES = 700;

/** Chooses what goes into each part of an export. */
@Injectable()
export class ExportContents {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly repository: ToneRepository,
    private readonly objects: Objects,
  ) {}

  /** As many tones as an import under the same settings would take. One whose file is lost is left out, and named. */
  async nextPart(running: Export, after: number, signal: AbortSignal): Promise<PartContents> {
    const { maxImportEntries, maxImportBytes, maxImportUnpackedBytes, maxManifestBytes } = this.settings;
    const layout = new ExportLayout();
    const part: PartContents = { tones: [], files: layout.files, missing: [] };
    const intact = new Map<string, boolean>();
    let [last, fileBytes, manifestBytes, rows] = [after, 0, MANIFEST_HEAD_BYTES, 0];
    for await (const tone of this.tonesAfter(running, after)) {
      signal.throwIfAborted();
      const missing = await this.missingOf(tone, intact);
      if (missing.every(({ role }) => role === 'artwork')) {
        const filesBefore = layout.files.length;
        const whole = missing.length > 0 ? { ...tone, artwork: null } : tone;
        const exported = exportedTone(whole, layout.add(whole), running.format === 'json');
        for (const { bytes, path } of layout.files.slice(filesBefore)) {
          fileBytes += bytes + ZIP_BYTES_PER_ENTRY + 2 * Buffer.byteLength(path);
        }
        manifestBytes += manifestBytesOf(exported, running.format);
        rows += Math.max(1, tone.offers.length);
        const isFull =
          Math.max(layout.files.length, rows) >= Math.min(maxImportEntries, MOST_ENTRIES) ||
          fileBytes + manifestBytes > Math.min(maxImportBytes, maxImportUnpackedBytes) ||
          manifestBytes > maxManifestBytes;
        if (isFull && part.tones.length > 0) return { ...part, files: layout.files.slice(0, filesBefore), last };
        part.tones.push(exported);
      }
      part.missing.push(...missing);
      last = Number(tone.seq);
    }
    return part;
  }

  private async *tonesAfter({ tenantId, importId }: Export, after: number): AsyncIterable<ToneRecord> {
    for (let last: bigint | undefined = BigInt(after); last !== undefined;) {
      const page: { id: string; seq: bigint }[] = await this.db.$queryRaw`
        SELECT id, seq FROM tones
        WHERE tenant_id = ${tenantId}::uuid AND seq > ${last} AND ${importId ? inImport(importId) : Prisma.sql`true`}
        ORDER BY seq LIMIT ${READ_AT_ONCE}`;
      const ids = page.map(({ id }) => id);
      yield* await this.repository.findAll(tenantId, ids);
      last = page.at(READ_AT_ONCE - 1)?.seq;
    }
  }

  private async missingOf(tone: ToneRecord, intact: Map<string, boolean>): Promise<MissingFile[]> {
    for (const hash of uploadsOf(tone)) if (!intact.has(hash)) intact.set(hash, await this.objects.isIntact(hash));
    const files = [
      { role: 'original' as const, name: tone.fileName, sha256: tone.sha256 },
      ...tone.sideFiles.map((side) => ({ ...side, role: 'side-file' as const })),
      ...(tone.artwork ? [{ ...tone.artwork, role: 'artwork' as const }] : []),
    ];
    return files
      .filter(({ sha256 }) => intact.get(sha256) === false)
      .map(({ role, name, sha256 }) => ({ toneId: tone.id, sku: tone.sku, role, name, sha256 }));
  }
}
