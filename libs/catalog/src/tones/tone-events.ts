import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { Notices } from '#platform';
import type { ToneChange, ToneRecord } from './tone-record.js';

export type ToneListener = (tx: Transaction, tone: ToneRecord) => Promise<unknown>;

/** Hears of changes to one tenant's tones. */
export type ChangeListener = (tx: Transaction, changes: ToneChange[]) => Promise<unknown>;

const EDIT_CHANNEL = 'carillon_tones';

/** Lets other features act in the transaction that changes a tone, so that both happen once or not at all. */
@Injectable()
export class ToneEvents {
  private readonly finishListeners: ToneListener[] = [];
  private readonly changeListeners: ChangeListener[] = [];
  private readonly editListeners: (() => void)[] = [];

  constructor(private readonly notices: Notices) {}

  /** A tone's file has been read, and the tone is `ready` or `rejected`. */
  onFinished(listener: ToneListener): void {
    this.finishListeners.push(listener);
  }

  /** Every write: a new tone, a new status, an edit, a restore, a delete. */
  onChanged(listener: ChangeListener): void {
    this.changeListeners.push(listener);
  }

  /** For caches: called after any process has committed an edit or a delete. A notice can be lost in an outage. */
  onEdited(listener: () => void): void {
    this.editListeners.push(listener);
    void this.notices.listen(EDIT_CHANNEL, listener);
  }

  /** Tells this process's caches at once, so that they are right before the editor has its answer. */
  edited(): void {
    for (const listener of this.editListeners) listener();
  }

  async finished(tx: Transaction, tone: ToneRecord): Promise<void> {
    for (const listener of this.finishListeners) await listener(tx, tone);
  }

  async changed(tx: Transaction, changes: ToneChange[]): Promise<void> {
    for (const listener of this.changeListeners) await listener(tx, changes);
    if (changes.some(({ before, after }) => before && before.version !== after?.version)) {
      await tx.$executeRaw`SELECT pg_notify(${EDIT_CHANNEL}, '')`;
    }
  }
}
