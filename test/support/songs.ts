import { createSong, EventKind, eventTableOf, gmInstrument, millisecondTiming } from '#formats';

export function note(tick, key, duration, { part = 0, velocity = 100 } = {}) {
  return { tick, kind: EventKind.Note, part, data1: key, data2: velocity, duration };
}

export function control(tick, controller, value, part = 0) {
  return { tick, kind: EventKind.Control, part, data1: controller, data2: value, duration: 0 };
}

export function event(tick, kind, data1, { part = 0, data2 = 0, duration = 0 } = {}) {
  return { tick, kind, part, data1, data2, duration };
}

/** A song in which a tick is a millisecond, with one part for each instrument. */
export function songOf(events, { instruments = [gmInstrument(0)], ...fields } = {}) {
  let melodic = 0;
  const nextChannel = () => (melodic++ < 9 ? melodic - 1 : melodic);
  const parts = instruments.map(({ role }, instrument) => ({
    role,
    instrument,
    channel: role === 'drums' ? 9 : nextChannel(),
  }));
  return createSong({ timing: millisecondTiming(), events: eventTableOf(events), instruments, parts, ...fields });
}
