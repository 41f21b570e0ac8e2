import { EventKind, mapEvents, type SongEvent } from '../events.js';
import type { Graphics } from '../graphics.js';
import type { Song } from '../song.js';
import { Clock } from '../timing.js';
import type { AudioClip } from '../wave.js';
import { clipFrames, playedClipMs, withClipFade } from './clips.js';

const CLIP_FADE_MS = 30;

export function isSound({ kind }: SongEvent): boolean {
  return kind === EventKind.Note || kind === EventKind.Clip;
}

/** Moves everything but the tempo map through `move`, which must never go backwards. */
export function moveTicks(song: Song, move: (tick: number) => number): Song {
  const moved = <Item extends { tick: number }>(item: Item): Item => ({ ...item, tick: move(item.tick) });
  const lengthOf = (tick: number, duration: number): number => move(tick + duration) - move(tick);
  return {
    ...song,
    events: mapEvents(song.events, (event) => ({
      ...moved(event),
      duration: Math.max(Math.min(1, event.duration), lengthOf(event.tick, event.duration)),
    })),
    statedTempos: song.statedTempos.map(moved),
    timeSignatures: song.timeSignatures.map(moved),
    keySignatures: song.keySignatures.map(moved),
    chords: song.chords.map(moved),
    lyrics: song.lyrics.map((lyric) => ({
      ...moved(lyric),
      duration: lyric.duration && lengthOf(lyric.tick, lyric.duration),
    })),
    marks: song.marks.map((mark) => ({ ...moved(mark), endTick: mark.endTick && move(mark.endTick) })),
    startTick: move(song.startTick),
    stopTick: song.stopTick && move(song.stopTick),
    endTick: move(song.endTick),
  };
}

/** A wave that is cut off would click. */
function shortenedClip(clip: AudioClip, lengthMs: number): AudioClip {
  const isCut = lengthMs > 0 && clipFrames(clip, lengthMs + 1)[1] < (clip.wave.frames || Infinity);
  return isCut ? withClipFade(clip, { silentMs: lengthMs, fullMs: lengthMs - CLIP_FADE_MS }) : clip;
}

/** What is shown between two times, counted from the first. */
export function graphicsBetween(graphics: Graphics, fromMs: number, toMs: number): Graphics {
  const shifted = (ms: number): number => Math.max(0, Math.round(ms - fromMs));
  const shown = graphics.objects.filter(({ startMs, lifeMs }) => startMs < toMs && startMs + lifeMs > fromMs);
  return {
    ...graphics,
    backdrops: graphics.backdrops.filter(({ ms }) => ms < toMs).map(({ ms, color }) => ({ ms: shifted(ms), color })),
    objects: shown.map((object) => {
      const startMs = shifted(object.startMs);
      const fromStart = (ms: number): number => shifted(object.startMs + ms) - startMs;
      const { lifeMs, wipeMs, wipeSequenceMs } = object;
      return {
        ...object,
        startMs,
        lifeMs: fromStart(Math.min(lifeMs, toMs - object.startMs)),
        ...(wipeMs !== undefined && { wipeMs: fromStart(wipeMs) }),
        ...(wipeSequenceMs && { wipeSequenceMs: wipeSequenceMs.map(fromStart) }),
      };
    }),
    durationMs: shifted(Math.min(graphics.durationMs, toMs)),
  };
}

/** Ends the song at a tick. Notes that cross it end there, and clips lose what is no longer played. */
export function cutAt(song: Song, endTick: number): Song {
  const clock = new Clock(song.timing);
  const before = <Item extends { tick: number }>(items: Item[]): Item[] => items.filter(({ tick }) => tick < endTick);
  const events = mapEvents(song.events, (event) =>
    event.tick < endTick ? { ...event, duration: Math.min(event.duration, endTick - event.tick) } : undefined,
  );
  const playedMs = playedClipMs({ ...song, events });
  return {
    ...song,
    events,
    clips: song.clips.map((clip, index) => shortenedClip(clip, playedMs[index])),
    timing: { ...song.timing, tempos: before(song.timing.tempos) },
    statedTempos: before(song.statedTempos),
    timeSignatures: before(song.timeSignatures),
    keySignatures: before(song.keySignatures),
    lyrics: before(song.lyrics),
    chords: before(song.chords),
    marks: before(song.marks).map((mark) => ({ ...mark, endTick: mark.endTick && Math.min(mark.endTick, endTick) })),
    graphics: song.graphics && graphicsBetween(song.graphics, 0, clock.msAt(endTick)),
    stopTick: undefined,
    endTick,
  };
}
