import { EventKind, peakPolyphony, type Song } from '#formats';

/** For each part in turn, the most voices that it and all before it need at once. A clip takes a voice too. */
export function cumulativeVoices(song: Song, order: readonly number[]): number[] {
  const kind = song.events.kind.map((one) => (one === EventKind.Clip ? EventKind.Note : one));
  const voiced = { ...song, events: { ...song.events, kind } };
  return order.map((_, place) => peakPolyphony(voiced, new Set(order.slice(0, place + 1))));
}
