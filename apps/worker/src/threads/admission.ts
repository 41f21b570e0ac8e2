interface Ticket {
  urgent: boolean;
  admit: () => void;
}

/**
 * Decides which tasks run. Background tasks fill the threads, but one more thread is kept for urgent tasks, so a
 * waiting request never waits for an import; and while it runs, no background task takes a thread that comes free.
 */
export class Admission {
  private readonly waiting: Ticket[] = [];
  private running = 0;
  private runningUrgent = 0;

  constructor(private readonly threads: number) {}

  /** Resolves, when the task may start, to the function that it must call when it has ended. */
  enter(urgent: boolean): Promise<() => void> {
    return new Promise((resolve) => {
      const admit = (): void => {
        this.count(urgent, 1);
        resolve(() => {
          this.count(urgent, -1);
          this.admitNext();
        });
      };
      this.waiting.push({ urgent, admit });
      this.admitNext();
    });
  }

  private count(urgent: boolean, change: number): void {
    this.running += change;
    if (urgent) this.runningUrgent += change;
  }

  private admitNext(): void {
    for (;;) {
      const mayRunUrgent = this.runningUrgent < this.threads && this.running <= this.threads;
      let next = mayRunUrgent ? this.waiting.findIndex(({ urgent }) => urgent) : -1;
      if (next < 0 && this.running < this.threads) next = this.waiting.findIndex(({ urgent }) => !urgent);
      if (next < 0) return;
      this.waiting.splice(next, 1)[0].admit();
    }
  }
}
