import { Injectable } from '@nestjs/common';
import { type ImportRun, type ItemOutcome, type NamedObject, Objects, type SavedTone, Tones } from '#catalog';
import type { Transaction } from '#jobs';
import { Database } from '#platform';
import { quoted } from './import-error.js';
import type { Batch } from './unpack-batch.js';

/** More at once would crowd out the files that requests are waiting for. */
const STORED_AT_ONCE = 25;

function outcomeOf({ position, work }: Batch['items'][number], saved: SavedTone): ItemOutcome {
  if (saved.outcome === 'missing') {
    const message = `Row ${work.row}: it names no file, and no tone has the sku ${quoted(work.sku ?? '')}`;
    return { position, state: 'rejected', code: 'import-missing-file', message };
  }
  const { status, outcome, id, error } = saved;
  return { position, state: status, action: outcome, toneId: id, code: error?.code, message: error?.message };
}

/** Puts a batch into the catalog: first its files, which is safe to repeat, and then its tones. */
@Injectable()
export class BatchSaver {
  constructor(
    private readonly db: Database,
    private readonly objects: Objects,
    private readonly tones: Tones,
  ) {}

  /** Leaves out the files that the tenant's tones have already. */
  async storeFiles(tenantId: string, { contents }: Batch): Promise<void> {
    const holders = await this.db.tone.findMany({
      where: { tenantId, sha256: { in: [...contents.keys()] } },
      select: { sha256: true, sideFiles: true },
    });
    const stored = new Set(
      holders.flatMap((tone) => [tone, ...(tone.sideFiles as unknown as NamedObject[])].map((file) => file.sha256)),
    );
    const missing = [...contents].flatMap(([sha256, bytes]) => (stored.has(sha256) ? [] : [bytes]));
    while (missing.length > 0) await this.objects.put(missing.splice(0, STORED_AT_ONCE));
  }

  /** The outcomes are in the order of the batch's items. */
  async saveTones(
    tx: Transaction,
    tenantId: string,
    { items }: Batch,
    { importId, retry }: ImportRun,
  ): Promise<ItemOutcome[]> {
    if (items.length === 0) return [];
    const saved = await this.tones.save(
      tx,
      tenantId,
      items.map((item) => item.draft),
      { importId, retry, lane: 'bulk' },
    );
    return items.map((item, index) => outcomeOf(item, saved[index]));
  }
}
