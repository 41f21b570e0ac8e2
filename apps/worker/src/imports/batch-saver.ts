import { Injectable } from '@nestjs/common';
import { type ImportRun, type ItemOutcome, type SavedTone, Tones, Uploads } from '#catalog';
import type { Transaction } from '#jobs';
import { quoted } from './import-error.js';
import type { Batch } from './unpack-batch.js';

function outcomeOf({ position, work }: Batch['items'][number], saved: SavedTone): ItemOutcome {
  if (saved.outcome === 'missing') {
    const message = `Row ${work.row}: it names no file, and no tone has the sku ${quoted(work.sku ?? '')}`;
    return { position, state: 'rejected', code: 'import-missing-file', message };
  }
  if (saved.outcome === 'refused') return { position, state: 'rejected', toneId: saved.id, ...saved.error };
  const { status, outcome, id, error, stagedId } = saved;
  return { position, state: status, action: outcome, toneId: id, stagedId, code: error?.code, message: error?.message };
}

/** Puts a batch into the catalog: first its files, which is safe to repeat, and then its tones. */
@Injectable()
export class BatchSaver {
  constructor(
    private readonly uploads: Uploads,
    private readonly tones: Tones,
  ) {}

  async storeFiles(jobId: string, { contents }: Batch): Promise<void> {
    await this.uploads.store([...contents.values()], jobId);
  }

  /** The outcomes are in the order of the batch's items. */
  async saveTones(
    tx: Transaction,
    tenantId: string,
    { items }: Batch,
    { importId, retry }: ImportRun,
    dryRun = false,
  ): Promise<ItemOutcome[]> {
    if (items.length === 0) return [];
    const saved = await this.tones.save(
      tx,
      tenantId,
      items.map((item) => item.draft),
      { by: { importId }, retry, dryRun },
    );
    return items.map((item, index) => outcomeOf(item, saved[index]));
  }
}
