import { CHANNELS_PER_PORT } from '../../midi/messages.js';
import { DRUM_CHANNEL } from '../../song/controllers.js';
import type { Part } from '../../song/song.js';

const MELODIC_CHANNELS_PER_PORT = CHANNELS_PER_PORT - 1;

function isDrumSlot(slot: number): boolean {
  return slot % CHANNELS_PER_PORT === DRUM_CHANNEL;
}

/**
 * A channel for each part that sounds, counting on through as few ports as will do. A part keeps its own where it can,
 * but drums have first call on channel 10, and others take it last. `weights` are the notes of each part: the lightest
 * go without where `maxPorts` leaves too few channels.
 */
export function assignChannels(
  parts: readonly Part[],
  weights: readonly number[],
  maxPorts: number,
): Map<number, number> {
  const sounding = parts
    .map((_, part) => part)
    .filter((part) => weights[part] > 0)
    .sort((a, b) => weights[b] - weights[a])
    .slice(0, maxPorts * CHANNELS_PER_PORT);
  const drums = sounding.filter((part) => parts[part].role === 'drums');
  const forMelodic = Math.ceil((sounding.length - drums.length) / MELODIC_CHANNELS_PER_PORT);
  const forAll = Math.ceil(sounding.length / CHANNELS_PER_PORT);
  const ports = Math.min(maxPorts, forAll > 1 ? Math.max(forAll, forMelodic) : 1);

  const free = new Set(Array.from({ length: ports * CHANNELS_PER_PORT }, (_, slot) => slot));
  const slots = new Map<number, number>();
  const offer = (candidates: readonly number[], choose: (own: number) => number | undefined): void => {
    for (const part of candidates) {
      const slot = slots.has(part) ? undefined : choose(parts[part].channel);
      if (slot !== undefined && free.delete(slot)) slots.set(part, slot);
    }
  };
  const firstFree = (suits: (slot: number) => boolean): number | undefined => {
    for (const slot of free) if (suits(slot)) return slot;
    return undefined;
  };
  const inOrder = sounding.toSorted((a, b) => a - b);
  offer(drums, (own) => (isDrumSlot(own) ? own : undefined));
  offer(drums, () => firstFree(isDrumSlot));
  offer(inOrder, (own) => (isDrumSlot(own) ? undefined : own));
  offer(inOrder, () => firstFree((slot) => !isDrumSlot(slot)));
  offer(inOrder, () => firstFree(() => true));
  return slots;
}
