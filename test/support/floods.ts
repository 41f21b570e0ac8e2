import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { chunk } from './imports.js';
import type { Call, Client } from './stack.js';

function smfOf(ticksPerBeat: number, events: Uint8Array) {
  const track = chunk('MTrk', []);
  track.writeUInt32BE(events.length + 4, 4);
  return Buffer.concat([chunk('MThd', [0, 0, 0, 1, 0, ticksPerBeat]), track, events, Buffer.from([0, 0xff, 0x2f, 0])]);
}

/** A few dozen bytes that hold one organ note for up to two hours. */
export function drone(seconds: number, key = 60) {
  const ticks = 2 * seconds;
  return smfOf(1, Buffer.from([0, 0xc0, 19, 0, 0x90, key, 100, 0x80 | (ticks >> 7), ticks & 0x7f, key, 0]));
}

/** Notes of one tick, one after the other, in three bytes an event. */
export function manyEvents(count: number, seed = 0) {
  const events = Buffer.alloc(4 + 3 * count);
  events.set([0, 0x90, seed % 128, 0]);
  for (let index = 0; index < count; index++) {
    events.set([index % 2, 48 + ((index >> 1) % 24), index % 2 ? 0 : 100], 4 + 3 * index);
  }
  return smfOf(120, events);
}

/** Reads an answer to its end without keeping it. Resolves to its status, its size, and the code of a refusal. */
export async function drain(answer: Promise<Response>) {
  const response = await answer;
  if (!response.ok) return { status: response.status, code: (await response.json()).code, bytes: 0 };
  let bytes = 0;
  for await (const piece of response.body!) bytes += piece.length;
  return { status: response.status, bytes };
}

type Round = (client: Client, seed: number, signal: AbortSignal) => Promise<unknown>;

function longRender(client: Client, seed: number, call: Call) {
  return client.fetch('/v1/render?format=mp3', { body: drone(890 - (seed % 300), 40 + (seed % 47)), ...call });
}

function times(count: number, act: (index: number) => Promise<unknown>) {
  return Promise.allSettled(Array.from({ length: count }, (_, index) => act(index)));
}

/** One round of each way in which a read-only key has kept others from working. No two rounds share a result. */
export const FLOODS = {
  'long renders that are hung up on': (client, seed, stop) => {
    const hangUp = new AbortController();
    setTimeout(() => hangUp.abort(), 2000);
    const signal = AbortSignal.any([stop, hangUp.signal]);
    return times(8, (index) => drain(longRender(client, 8 * seed + index, { signal })));
  },

  'long renders that are waited for': (client, seed, signal) =>
    times(8, (index) => drain(longRender(client, 8 * seed + index, { signal }))),

  'results of 150 MB from 36 bytes': (client, seed, signal) =>
    times(3, (index) => {
      const body = drone(890 - seed, 50 + index);
      return drain(client.fetch('/v1/render?effects=false&normalize=false', { body, signal }));
    }),

  'inputs at the limits': (client, seed, signal) =>
    Promise.allSettled([
      drain(client.fetch('/v1/convert?to=smf0', { body: manyEvents(3_900_000, seed), signal })),
      drain(client.fetch('/v1/convert?to=smaf-ma3', { body: manyEvents(1_300_000, seed), signal })),
      drain(client.fetch('/v1/inspect?events=true&notes=true', { body: manyEvents(1_000_000, seed), signal })),
      drain(client.fetch('/v1/render?rate=96000', { body: drone(890 - seed), signal })),
    ]),

  '1,000 event streams on one job': async (client, seed, signal) => {
    const { id } = await (await longRender(client, seed, { headers: { prefer: 'respond-async' } })).json();
    await times(1000, () => drain(client.fetch(`/v1/jobs/${id}/events`, { signal })));
    await client.fetch(`/v1/jobs/${id}/cancel`, { method: 'POST' });
  },
} satisfies Record<string, Round>;

/** Repeats the rounds in turn, each for at most `roundMs`, until the function that this returns is called. */
export function flood(client: Client, rounds: Round[], roundMs = 3_600_000) {
  const stop = new AbortController();
  const flooding = (async () => {
    for (let seed = 0; !stop.signal.aborted; seed++) {
      const over = new AbortController();
      const timer = setTimeout(() => over.abort(), roundMs);
      const signal = AbortSignal.any([stop.signal, over.signal]);
      setMaxListeners(Infinity, signal);
      await rounds[seed % rounds.length](client, seed, signal).catch(() => undefined);
      clearTimeout(timer);
      await sleep(100);
    }
  })();
  return () => (stop.abort(), flooding);
}
