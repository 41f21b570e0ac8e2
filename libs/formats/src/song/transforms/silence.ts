import { EventKind } from '../events.js';
import { releaseTicks } from '../notes.js';
import type { Song } from '../song.js';
import { Clock } from '../timing.js';
import { cutAt } from './timeline.js';

/** A ringtone may rest for some seconds before it rings again. */
const LONGEST_REST_MS = 10_000;
/** A chip stops dead at the end of a song, so its last notes are given this long to fade. */
const CHIP_RELEASE_MS = 1000;

/** The silence after a song's last note, clip or picture, where it is too long to be a rest. */
export function silentTailOf(song: Song): { tick: number; ms: number } | undefined {
  const { events, startTick, stopTick: endTick = song.endTick } = song;
  const clock = new Clock(song.timing);
  let last = -1;
  for (let row = 0; row < events.length && events.tick[row] < endTick; row++) {
    const isSound = events.kind[row] === EventKind.Note || events.kind[row] === EventKind.Clip;
    if (isSound) last = Math.max(last, events.tick[row] + events.duration[row]);
  }
  const isLong = (fromMs: number): boolean => clock.msAt(endTick) - fromMs > LONGEST_REST_MS;
  if (last < startTick || !isLong(clock.msAt(last))) return undefined;
  // A pedal that is never lifted holds nothing that is still heard.
  const released = releaseTicks(song).reduce((latest, tick) => Math.max(latest, tick), last);
  const soundMs = Math.min(clock.msAt(released), clock.msAt(last) + LONGEST_REST_MS / 2);
  const endMs = Math.max(soundMs + (song.device === 'gm' ? 0 : CHIP_RELEASE_MS), song.graphics?.durationMs ?? 0);
  if (!isLong(Math.max(clock.msAt(last), song.graphics?.durationMs ?? 0))) return undefined;
  return { tick: Math.max(last + 1, Math.round(clock.tickAt(endMs))), ms: clock.msAt(endTick) - endMs };
}

/** The song ending with its music, and how much silence that drops. */
export function withoutSilentTail(song: Song): [song: Song, droppedMs: number] {
  const tail = silentTailOf(song);
  return tail ? [cutAt(song, tail.tick), Math.round(tail.ms)] : [song, 0];
}
