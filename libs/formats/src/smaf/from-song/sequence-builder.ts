import { NO_BYTES, type SmafSeekEntry, type SmafSeekInfo, type SmafSequence } from '../document.js';
import type { SmafMessage } from '../exclusive/messages.js';
import type { SmafEvent, SmafEventBody, SmafSequenceFormat } from '../sequence/events.js';
import { MAX_HANDY_TIME } from '../sequence/handy.js';
import { MAX_MOBILE_TIME } from '../sequence/mobile.js';
import { smafEventAddresses } from '../sequence/sequence.js';
import type { Schedule } from './schedule.js';

const COMMA = Uint8Array.of(0x2c);

export function setupChunk(format: SmafSequenceFormat, messages: readonly SmafMessage[]): SmafSequence<'setup'> {
  const events = messages.map((message): SmafEvent => ({ type: 'exclusive', delta: 0, message }));
  return { kind: 'setup', id: 'Mtsu', format, events, rest: NO_BYTES };
}

/** Collects events by their ticks, in any order, and turns them into a sequence. */
export class SequenceBuilder {
  private readonly placed: { tick: number; event: SmafEventBody }[] = [];
  private readonly isMobile: boolean;

  constructor(
    private readonly id: string,
    private readonly format: SmafSequenceFormat,
  ) {
    this.isMobile = format === 'mobile' || format === 'ma7';
  }

  get isEmpty(): boolean {
    return this.placed.length === 0;
  }

  /** Returns the event, whose gate may still be changed. */
  add<Event extends SmafEventBody>(tick: number, event: Event): Event {
    this.placed.push({ tick, event });
    return event;
  }

  /** The sequence alone. */
  finish(endTick: number): SmafSequence {
    return this.build(endTick, []).sequence;
  }

  /** The sequence, after the seek info that its start point, stop point and phrases need, if they need any. */
  finishWithSeekInfo(id: string, { start, stop, end, phrases }: Schedule): (SmafSeekInfo | SmafSequence)[] {
    if (start === 0 && stop === end && phrases.length === 0) return [this.finish(end)];
    const { sequence, indexes } = this.build(end, [
      start,
      stop,
      ...phrases.flatMap((phrase) => [phrase.start, phrase.stop]),
    ]);
    const addresses = smafEventAddresses(sequence);
    const addressOf = (tick: number): number => addresses[indexes.get(tick) ?? 0];
    const entries: SmafSeekEntry[] = [
      { type: 'start', address: addressOf(start), width: 4 },
      { type: 'stop', address: addressOf(stop), width: 4 },
      ...phrases.map(({ letter, ...span }) => ({
        type: 'phrase' as const,
        letter,
        start: addressOf(span.start),
        stop: addressOf(span.stop),
      })),
    ];
    return [{ kind: 'seekInfo', id, entries, rest: COMMA }, sequence];
  }

  /** A point is the address of a duration, so the event before it must be at its time: a NOP, ahead of that tick's others. */
  private build(endTick: number, points: readonly number[]): { sequence: SmafSequence; indexes: Map<number, number> } {
    const longest = this.isMobile ? MAX_MOBILE_TIME : MAX_HANDY_TIME;
    const events: SmafEvent[] = [];
    const indexes = new Map<number, number>();
    let now = 0;
    const push = (tick: number, event: SmafEventBody): void => {
      for (; tick - now > longest; now += longest) events.push({ type: 'nop', delta: longest });
      events.push({ ...event, delta: tick - now });
      now = tick;
    };
    const stops = [...new Set(points)].filter((tick) => tick > 0).map((tick) => ({ tick, event: undefined }));
    for (const { tick, event } of [...stops, ...this.placed].sort((a, b) => a.tick - b.tick)) {
      push(tick, event ?? { type: 'nop' });
      if (!event) indexes.set(tick, events.length);
    }
    // The end marker of Handy Phone Standard has no duration of its own.
    if (!this.isMobile && endTick > now) push(endTick, { type: 'nop' });
    push(Math.max(now, endTick), { type: 'end' });
    return { sequence: { kind: 'sequence', id: this.id, format: this.format, events, rest: NO_BYTES }, indexes };
  }
}
