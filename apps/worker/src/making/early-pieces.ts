import type { Beginning } from '#catalog';
import type { RunningJob } from '#jobs';
import type { ObjectStore } from '#platform';
import type { Heading } from './flow.js';

const PREFIX = 'pieces/';

/** Every piece is stored twice, so a result is offered early only this far: 17 minutes of MP3, or 95 s of WAV. */
const MOST_BYTES = 16 * 2 ** 20;

/** Removes the pieces of workers that were killed. */
export async function sweepPieces(store: ObjectStore, olderThanSeconds: number): Promise<void> {
  const before = new Date(Date.now() - olderThanSeconds * 1000);
  for await (const { key, modifiedAt } of store.list(PREFIX)) if (modifiedAt < before) await store.delete(key);
}

/** The start of a result, as objects of its own that any API process can send while the rest is being made. */
export class EarlyPieces {
  private readonly keys: string[] = [];
  private bytes = 0;

  constructor(
    private readonly store: ObjectStore,
    private readonly job: RunningJob<unknown>,
  ) {}

  async offer({ mediaType, report }: Heading, bytes: Uint8Array, expectedBytes: number): Promise<void> {
    this.bytes += bytes.length;
    if (this.bytes > MOST_BYTES) return;
    const key = `${PREFIX}${this.job.id}-${this.job.attempts}-${this.keys.length}`;
    this.keys.push(key);
    await this.store.put(key, bytes);
    const result: Beginning = { mediaType, report, pieces: this.keys };
    await this.job.checkpoint({ progress: this.bytes / expectedBytes, result });
  }

  /** Whoever has not read them yet goes on from the whole result. */
  async remove(): Promise<void> {
    await Promise.allSettled(this.keys.map((key) => this.store.delete(key)));
  }
}
