import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal } from '#catalog';
import { Settings } from '#platform';
import { hangUpOf } from './hang-up.js';

/** Proxies close a stream that stays silent for long. */
const KEEP_ALIVE_MS = 15_000;

async function* changesIn(states: AsyncIterable<unknown>): AsyncGenerator<string> {
  let last = { data: '', at: 0 };
  for await (const state of states) {
    const data = JSON.stringify(state);
    if (data === last.data && Date.now() - last.at < KEEP_ALIVE_MS) continue;
    yield data === last.data ? ':\n\n' : `data: ${data}\n\n`;
    last = { data, at: Date.now() };
  }
}

/** Server-sent events, with a limit on how many streams one key holds open in this process. */
@Injectable()
export class EventStreams {
  private readonly open = new Map<string | undefined, number>();

  constructor(private readonly settings: Settings) {}

  /** Sends each state that differs from the one before. `follow` refuses what cannot be followed. */
  async send(reply: FastifyReply, follow: (gone: AbortSignal) => Promise<AsyncIterable<unknown>>): Promise<void> {
    const gone = hangUpOf(reply);
    if (gone.aborted) return;
    gone.addEventListener('abort', this.admit(reply.request.principal?.key.id));
    const events = changesIn(await follow(gone));
    void reply
      .headers({ 'content-type': 'text/event-stream', 'cache-control': 'no-store', 'x-accel-buffering': 'no' })
      .send(Readable.from(events));
  }

  /** Returns the function that gives the place back. */
  private admit(keyId: string | undefined): () => void {
    const { maxStreams } = this.settings;
    const held = (): number => this.open.get(keyId) ?? 0;
    if (held() >= maxStreams) {
      throw new Refusal('limit-streams', `The limit is ${maxStreams} open event streams for each key`);
    }
    this.open.set(keyId, held() + 1);
    return () => void (held() > 1 ? this.open.set(keyId, held() - 1) : this.open.delete(keyId));
  }
}
