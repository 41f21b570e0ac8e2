import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { asOutage, causeOf, Platform } from '#platform';

interface Chore {
  seconds: number;
  name: string;
  work: (signal: AbortSignal) => Promise<unknown>;
}

/** Periodic work. Every worker does all of it, so a chore must be safe to run in several processes at once. */
@Injectable()
export class Housekeeping implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly chores: Chore[] = [];
  private readonly stopping = new AbortController();
  private loops: Promise<void>[] = [];

  constructor(private readonly platform: Platform) {}

  /** Runs `work` at start, and then `seconds` after each time it has ended. */
  every(seconds: number, name: string, work: Chore['work']): void {
    this.chores.push({ seconds, name, work });
  }

  onApplicationBootstrap(): void {
    this.loops = this.chores.map((chore) => this.repeat(chore));
  }

  async onApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }

  private async repeat({ seconds, name, work }: Chore): Promise<void> {
    // A signal of its own, since Node warns of a leak when one has more than ten listeners.
    const signal = AbortSignal.any([this.stopping.signal]);
    while (!signal.aborted) {
      try {
        await work(signal);
      } catch (error) {
        const { health, log } = this.platform;
        if (!asOutage(error)) log.error({ err: error }, `${name} failed`);
        // The health check logs an outage once, where this would each second. A forbidden delete escapes it.
        else if (!health.outage()) log.warn({ cause: causeOf(error) }, `${name} failed`);
      }
      await sleep(seconds * 1000, undefined, { signal }).catch(() => undefined);
    }
  }
}
