import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import type { ToneRecord } from './tone-record.js';

export type ToneListener = (tx: Transaction, tone: ToneRecord) => Promise<unknown>;

/** Lets other features act in the transaction that changes a tone, so that both happen once or not at all. */
@Injectable()
export class ToneEvents {
  private readonly listeners = { finished: [] as ToneListener[], deleted: [] as ToneListener[] };
  private readonly editListeners: (() => void)[] = [];

  /** A tone has gone from `processing` to `ready` or `rejected`. */
  onFinished(listener: ToneListener): void {
    this.listeners.finished.push(listener);
  }

  onDeleted(listener: ToneListener): void {
    this.listeners.deleted.push(listener);
  }

  /** Called after this process has committed an edit or a deletion, for caches. Other processes do not hear of it. */
  onEdited(listener: () => void): void {
    this.editListeners.push(listener);
  }

  edited(): void {
    for (const listener of this.editListeners) listener();
  }

  async emit(event: 'finished' | 'deleted', tx: Transaction, tone: ToneRecord): Promise<void> {
    for (const listener of this.listeners[event]) await listener(tx, tone);
  }
}
