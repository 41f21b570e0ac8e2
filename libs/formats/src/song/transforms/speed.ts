import { EventKind, mapEvents } from '../events.js';
import type { Song } from '../song.js';
import { DEFAULT_MICROS_PER_QUARTER, type TempoChange } from '../timing.js';

/** Graphics name every time, and nothing else, `ms` or `...Ms`. */
function hastened<Value>(value: Value, speed: number, isTime: boolean = false): Value {
  if (typeof value === 'number') return (isTime ? Math.round(value / speed) : value) as Value;
  if (Array.isArray(value)) return value.map((item: unknown) => hastened(item, speed, isTime)) as Value;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const fields = Object.entries(value).map(([name, field]: [string, unknown]) => [
    name,
    name === 'content' ? field : hastened(field, speed, /^ms$|Ms$/.test(name)),
  ]);
  return Object.fromEntries(fields) as Value;
}

/** The song played `speed` times as fast, at the same pitch. Clips start on the beat, and keep their own length. */
export function changeSpeed(song: Song, speed: number): Song {
  if (speed === 1) return song;
  const { timing, endTick } = song;
  const scaled = ({ tick, microsPerQuarter }: TempoChange): TempoChange => ({
    tick,
    microsPerQuarter: Math.max(1, Math.round(microsPerQuarter / speed)),
  });
  const opening = timing.tempos[0]?.tick === 0 ? [] : [{ tick: 0, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER }];
  const events = mapEvents(song.events, (event) => {
    if (event.kind !== EventKind.Clip) return event;
    return { ...event, duration: Math.max(0, Math.min(Math.round(event.duration * speed), endTick - event.tick)) };
  });
  return {
    ...song,
    events,
    timing: { ...timing, tempos: [...opening, ...timing.tempos].map(scaled) },
    statedTempos: song.statedTempos.map(scaled),
    graphics: hastened(song.graphics, speed),
  };
}
