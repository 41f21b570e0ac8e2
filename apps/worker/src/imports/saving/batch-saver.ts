import { Injectable } from '@nestjs/common';
import {
  ImportHolds,
  type ImportOptions,
  ImportUndo,
  type ItemOutcome,
  ReleaseLedger,
  type SavedTone,
  type ToneRecord,
  ToneRepository,
  Tones,
} from '#catalog';
import type { Transaction } from '#jobs';
import type { Import } from '#platform';
import type { Batch, BatchItem } from '../unpack-batch.js';
import { withdrawsSomething } from './corrections.js';
import { decide, type Decision, missingTone } from './item-decision.js';
import { KnownTones } from './known-tones.js';

function outcomeOf({ item, tone, notes }: Decision, saved: SavedTone): ItemOutcome {
  const { position, earlier, work } = item;
  const note = notes.join('. ') || undefined;
  if (saved.outcome === 'missing') return { position, state: 'rejected', ...missingTone(item) };
  if (saved.outcome === 'refused') {
    const { code, message } = saved.error;
    const known = code === 'invalid-request' ? 'import-invalid-value' : code;
    return { position, state: 'rejected', code: known, message: `${work.row ? `Row ${work.row}: ` : ''}${message}` };
  }
  const { status, outcome, id, error, stagedId, changes } = saved;
  return {
    ...{ position, state: status, toneId: id, stagedId, note, code: error?.code, message: error?.message },
    action: earlier && earlier.action !== 'unchanged' ? earlier.action : outcome,
    publication: (changes.publication?.new as string | undefined) ?? tone?.publication,
    changes: outcome === 'updated' ? changes : undefined,
  };
}

/** Puts the tones of a batch into the catalog. Their files are in the store already, unless it is a dry run. */
@Injectable()
export class BatchSaver {
  constructor(
    private readonly tones: Tones,
    private readonly repository: ToneRepository,
    private readonly undo: ImportUndo,
  ) {}

  async save(tx: Transaction, running: Import, batch: Batch, retry: boolean): Promise<ItemOutcome[]> {
    const { id: importId, tenantId, dryRun } = running;
    await this.tones.lockCatalog(tx, tenantId);
    await this.freeSkus(tx, running, batch.items);
    const takenBack = await this.takeBack(tx, running, batch);
    const judged = await this.decideAll(tx, running, batch.items);
    const decisions = judged.filter((each) => 'draft' in each);
    const drafts = decisions.map(({ draft }) => draft);
    const saved = await this.tones.save(tx, tenantId, drafts, { by: { importId }, retry, dryRun });
    const holds = decisions.flatMap(({ hold, tone }, index) => {
      const result = saved[index];
      return hold !== undefined && 'changes' in result ? [{ toneId: result.id, after: tone?.version ?? 0, hold }] : [];
    });
    await new ImportHolds(tx).set(importId, holds);
    const outcomes = decisions.map((decision, index) => outcomeOf(decision, saved[index]));
    return [...takenBack, ...judged.filter((each) => 'state' in each), ...outcomes];
  }

  /** Reading another column as the sku can make the import's tones swap theirs. */
  private async freeSkus(tx: Transaction, { id: importId, tenantId }: Import, items: BatchItem[]): Promise<void> {
    const wanted = new Map(items.flatMap(({ displaces, work }) => (displaces ? [[displaces, work.sku] as const] : [])));
    if (wanted.size === 0) return;
    const holders = await this.repository.lock(tx, tenantId, { ids: [...wanted.keys()] });
    const drafts = holders
      .filter(({ id, sku }) => sku === wanted.get(id))
      .map(({ id }) => ({ id, sku: null, fields: {} }));
    await this.tones.save(tx, tenantId, drafts, { by: { importId } });
  }

  /**
   * Undoes what an earlier run did to a tone that its row turns out not to mean: one that was there before, or a copy
   * of one that the right sku finds. The item then starts afresh.
   */
  private async takeBack(tx: Transaction, running: Import, { items, orphans }: Batch): Promise<ItemOutcome[]> {
    const redone = items.filter(({ earlier }) => earlier);
    if (redone.length + orphans.length === 0) return [];
    const known = new KnownTones(await this.lockTones(tx, running, redone), () => false);
    const mistaken = redone.filter((item) => {
      const { action, toneId, work } = item.earlier!;
      if (action !== 'created') return withdrawsSomething(item.earlier!, item.work);
      const isRekeyed = work?.sku !== item.work.sku || work?.fields.provider !== item.work.fields.provider;
      return isRekeyed && (known.namesake(item)?.id ?? toneId) !== toneId;
    });
    const ids = [...mistaken.map(({ earlier }) => earlier!.toneId), ...orphans.map(({ toneId }) => toneId)];
    const undone = await this.undo.undo(tx, running.tenantId, running.id, ids, {});
    for (const [index, item] of mistaken.entries()) {
      const { action, work, toneId } = item.earlier!;
      const isUndone = ['removed', 'reverted', 'unchanged'].includes(undone[index].outcome);
      // A tone that was there before is never renamed to make a row fit.
      const isAnother = action !== 'created' && work?.sku !== item.work.sku;
      if (known.byId(toneId) && (isUndone || isAnother)) item.earlier = undefined;
    }
    return orphans.map(({ position }, index) => {
      const { outcome } = undone[mistaken.length + index];
      return { position, state: 'skipped', message: `No longer read as a tone of its own, and so undone: ${outcome}` };
    });
  }

  private async decideAll(tx: Transaction, running: Import, items: BatchItem[]): Promise<(Decision | ItemOutcome)[]> {
    const tones = await this.lockTones(tx, running, items);
    const holds = await new ImportHolds(tx).of(tones);
    const known = new KnownTones(tones, (tone) => holds.get(tone.id)?.reason === 'unnamed');
    const redone = items.flatMap(({ earlier }) => earlier?.toneId ?? []);
    const edits = redone.length > 0 ? await this.undo.editedSince(tx, running.id, redone) : undefined;
    const standingOf = await new ReleaseLedger(tx, running).standings(items.map(({ work }) => work));
    const options = running.options as ImportOptions;
    return items.map((item) => {
      const { earlier, position } = item;
      const tone = earlier ? known.byId(earlier.toneId) : known.aim(item);
      // Of a run from before history was kept, only a tone that nobody has edited can be corrected.
      if (tone && earlier && !earlier.work && tone.version > 1 && !earlier.failed) {
        return { position, state: 'ready', action: earlier.action, toneId: tone.id };
      }
      const [hold, edited = []] = [holds.get(tone?.id ?? ''), edits?.get(tone?.id ?? '')];
      return decide(item, { tone, hold, edited, standing: standingOf(item.work), options });
    });
  }

  private async lockTones(tx: Transaction, { tenantId }: Import, items: BatchItem[]): Promise<ToneRecord[]> {
    const isrcs = items.flatMap(({ work: { keys, sku }, draft }) =>
      keys && !draft.file && sku === keys.isrc ? sku : [],
    );
    const byIsrc =
      isrcs.length > 0
        ? await tx.tone.findMany({ where: { tenantId, isrc: { in: isrcs } }, select: { id: true } })
        : [];
    return this.repository.lock(tx, tenantId, {
      ids: [
        ...items.flatMap(({ earlier, work }) => earlier?.toneId ?? work.toneId ?? []),
        ...byIsrc.map(({ id }) => id),
      ],
      skus: items.flatMap(({ draft, work }) =>
        [draft.sku, work.keys?.isrc, work.keys?.catalogNumber].flatMap((sku) => sku ?? []),
      ),
      hashes: items.flatMap(({ draft }) => draft.file?.sha256 ?? []),
    });
  }
}
