import { EventKind } from '#formats';
import { control, event, songOf } from '../../../../../test/support/songs.js';
import { between, instrumentOf, keysHeard, pitchOf, play, rms } from '../../synth/testing/audio.js';

/** An event for `perform` that carries a message. */
export function message(tick, sent) {
  return { ...event(tick, EventKind.Message, 0), sent };
}

export function rpn(tick, number, high, low = 0, part = 0) {
  return [
    [101, 0],
    [100, number],
    [6, high],
    [38, low],
  ].map(([controller, value]) => control(tick, controller, value, part));
}

/** Plays events on four parts of sine waves, unless `song` has other instruments. A tick is a millisecond. */
export async function perform(events, { song = {}, legato = false, ...options } = {}) {
  const messages = [];
  const rows = events.map((each) => (each.sent ? { ...each, data1: messages.push(each.sent) - 1 } : each));
  const built = songOf(rows, { instruments: [0, 1, 2, 3].map(() => instrumentOf()), messages, ...song });
  const played = await play({ ...built, parts: built.parts.map((part) => ({ ...part, legato })) }, options);
  const keys = [...new Set(events.filter(({ kind }) => kind === EventKind.Note).map(({ data1 }) => data1))];
  const window = (ms, side = 'left') => between(played[side], ms + 10, ms + 90);
  // Each measure is of the 100 ms from its time.
  return {
    ...played,
    pitch: (ms) => pitchOf(window(ms)),
    amplitude: (ms, side) => Math.SQRT2 * rms(between(played[side ?? 'left'], ms + 20, ms + 70)),
    keys: (ms) => keysHeard(window(ms), keys).sort((a, b) => a - b),
  };
}
