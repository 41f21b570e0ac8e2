import { EventKind, eventsOf, type Part, type Song } from '#formats';

export interface Span {
  start: number;
  end: number;
}

export function runsMotor({ vibrates, role }: Part): boolean {
  return vibrates === true || role === 'vibrator';
}

/** The stretches, in ticks, in which any part that `drives` the motor or the light is sounding. */
export function effectSpans(song: Song, drives: (part: Part) => boolean): Span[] {
  const spans: Span[] = [];
  if (!song.parts.some(drives)) return spans;
  for (const { kind, tick, part, duration } of eventsOf(song.events)) {
    if ((kind !== EventKind.Note && kind !== EventKind.Clip) || !drives(song.parts[part])) continue;
    const last = spans.at(-1);
    if (last && tick <= last.end) last.end = Math.max(last.end, tick + duration);
    else spans.push({ start: tick, end: tick + duration });
  }
  return spans;
}
