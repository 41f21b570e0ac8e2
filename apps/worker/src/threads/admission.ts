import { type Party, partyName } from '#jobs';

/** Threads beyond the configured number, for parties that would otherwise have none. */
export const SPARE_THREADS = 3;

interface Ticket {
  party: Party;
  admit: () => void;
}

function isAwaited({ lane }: Party): boolean {
  return lane === 'interactive';
}

/** All imports count as one party here, or many of them would keep every spare thread busy for hours. */
function isSameParty(a: Party, b: Party): boolean {
  return (a.lane === 'bulk' && b.lane === 'bulk') || partyName(a) === partyName(b);
}

/**
 * Decides which tasks run. Nobody can tell how long a task will take, so none is made to wait for another party's: a
 * party that has no thread gets a spare one, and the system shares the cores out. A thread that comes free goes to the
 * tenant that has the fewest, and to a waiting request before background work.
 */
export class Admission {
  private readonly waiting = new Set<Ticket>();
  private readonly running = new Set<Ticket>();

  constructor(private readonly threads: number) {}

  /** Resolves, when the task may start, to the function that it must call when it has ended. */
  enter(party: Party, signal: AbortSignal): Promise<() => void> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const giveUp = (): void => {
        this.waiting.delete(ticket);
        reject(signal.reason as Error);
      };
      const leave = (): void => {
        this.running.delete(ticket);
        this.admitNext();
      };
      const admit = (): void => {
        signal.removeEventListener('abort', giveUp);
        resolve(leave);
      };
      const ticket = { party, admit };
      signal.addEventListener('abort', giveUp);
      this.waiting.add(ticket);
      this.admitNext();
    });
  }

  private admitNext(): void {
    for (;;) {
      const next = [...this.waiting]
        .filter(({ party }) => this.mayStart(party))
        .sort((a, b) => this.rankOf(a.party) - this.rankOf(b.party))
        .at(0);
      if (!next) return;
      this.waiting.delete(next);
      this.running.add(next);
      next.admit();
    }
  }

  private count(matches: (party: Party) => boolean): number {
    return [...this.running].filter(({ party }) => matches(party)).length;
  }

  private rankOf(party: Party): number {
    return 2 * this.count(({ tenantId }) => tenantId === party.tenantId) + (isAwaited(party) ? 0 : 1);
  }

  private mayStart(party: Party): boolean {
    const sparesTaken = this.running.size - this.threads;
    if (sparesTaken < 0) return true;
    if (sparesTaken >= SPARE_THREADS) return false;
    // An import keeps one thread at least, which must not cost waiting requests one of theirs.
    if (sparesTaken === 0 && isAwaited(party) && this.count(isAwaited) < this.threads) return true;
    if (this.count((other) => isSameParty(party, other)) > 0) return false;
    // One tenant has many parties, so the last thread is kept for the first request of another.
    const isFirstRequest =
      isAwaited(party) && this.count((other) => isAwaited(other) && other.tenantId === party.tenantId) === 0;
    return sparesTaken < SPARE_THREADS - 1 || isFirstRequest;
  }
}
