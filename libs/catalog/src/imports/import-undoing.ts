import { Injectable } from '@nestjs/common';
import { Jobs, type Transaction } from '#jobs';
import type { Import, Prisma } from '#platform';
import { ImportUndo, type UndoneTone } from '../history/import-undo.js';
import type { Author } from '../tones/tone-journal.js';
import { Tones } from '../tones/tones.js';
import { ImportItems } from './import-items.js';
import { UNDO_IMPORT } from './import-jobs.js';
import type { UndoSummary } from './import-schemas.js';
import { ReleaseLedger } from './release-ledger.js';

const TONES_AT_ONCE = 100;
/** The report has them all. */
const MOST_LISTED = 1000;
const NOTHING_YET: UndoSummary = { removed: 0, reverted: 0, leftAlone: 0, tonesLeftAlone: [], finishedAt: null };

function withUndone(summary: UndoSummary, undone: UndoneTone[]): UndoSummary {
  const count = (wanted: UndoneTone['outcome']): number => undone.filter(({ outcome }) => outcome === wanted).length;
  const left = undone.filter(({ outcome }) => !['removed', 'reverted', 'unchanged'].includes(outcome));
  return {
    ...summary,
    removed: summary.removed + count('removed'),
    reverted: summary.reverted + count('reverted'),
    leftAlone: summary.leftAlone + left.length,
    tonesLeftAlone: [...summary.tonesLeftAlone, ...left].slice(0, MOST_LISTED),
  };
}

/** Undoes an import in steps, each of which commits with the job for the next. The caller has locked the import. */
@Injectable()
export class ImportUndoing {
  constructor(
    private readonly undo: ImportUndo,
    private readonly tones: Tones,
    private readonly jobs: Jobs,
  ) {}

  /** Takes the first step at once, so that a small import is undone when the request is answered. */
  async start(tx: Transaction, ended: Import, by: Author): Promise<void> {
    await new ReleaseLedger(tx, ended).forget();
    await this.tones.dropStaged(
      tx,
      { importId: ended.id },
      { code: 'import-undone', message: 'The import was undone' },
    );
    const undo = { ...((ended.undo as UndoSummary | null) ?? NOTHING_YET), leftAlone: 0, tonesLeftAlone: [] };
    const data = { status: 'running', run: { increment: 1 }, undo } satisfies Prisma.ImportUpdateInput;
    await this.step(tx, await tx.import.update({ where: { id: ended.id }, data }), by);
  }

  /** Leaves it for another request to finish. */
  async giveUp(tx: Transaction, { id }: Import): Promise<void> {
    await tx.import.update({ where: { id }, data: { status: 'failed' } });
  }

  async step(tx: Transaction, running: Import, by: Author, afterToneId?: string): Promise<void> {
    const { id: importId, tenantId, run } = running;
    await this.tones.lockCatalog(tx, tenantId);
    const items = new ImportItems(tx, importId);
    const ids = await this.undo.touchedBy(tx, importId, afterToneId, TONES_AT_ONCE);
    const undone = await this.undo.undo(tx, tenantId, importId, ids, by);
    await items.recordUndo(undone);
    const undo = withUndone(running.undo as UndoSummary, undone);
    if (ids.length === TONES_AT_ONCE) {
      await tx.import.update({ where: { id: importId }, data: { undo } });
      const payload = { importId, run, retry: false, by, afterToneId: ids.at(-1) };
      await this.jobs.add(tx, UNDO_IMPORT, { tenantId, lane: 'io', payload });
    } else {
      const data = {
        status: running.error ? 'failed' : 'done',
        undo: { ...undo, finishedAt: new Date().toISOString() },
      } as const;
      await tx.import.update({ where: { id: importId }, data });
    }
  }
}
