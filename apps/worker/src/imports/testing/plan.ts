import { bufferSource } from '#archives';
import type { ReadingOptions } from '#catalog';
import { manifestTask } from '../manifest/manifest-task.js';
import { type ImportPlan, planImport, type PlanRequest } from '../planning/plan-import.js';

const LIMITS = { maxEntries: 1000, maxUnpackedBytes: 1 << 24, maxFileBytes: 1 << 20, maxManifestBytes: 1 << 20 };

export function planOf(
  zip: Buffer,
  options: ReadingOptions = {},
  limits: Partial<PlanRequest['limits']> = {},
): Promise<ImportPlan> {
  return planImport({
    archive: bufferSource(zip),
    options,
    limits: { ...LIMITS, ...limits },
    readManifest: (name, bytes) => manifestTask({ name, bytes, options, maxManifestBytes: LIMITS.maxManifestBytes }),
  });
}

/** What a plan would put in the catalog, without where in the manifest each row stood. */
export function catalogOf(plan: ImportPlan): unknown[] {
  return plan.items.map(({ path, sku, fields, file, problem, skipped }) => ({
    path,
    sku,
    fields,
    checksum: file?.location.crc32,
    problem,
    skipped,
  }));
}
