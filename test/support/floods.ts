import { chunk } from './imports.js';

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
