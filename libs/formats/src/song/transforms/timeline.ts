import type { LossLog } from '../../reports/reports.js';
import { EventKind, eventsOf, mapEvents, type SongEvent } from '../events.js';
import type { Graphics } from '../graphics.js';
import type { Song } from '../song.js';
import { Clock } from '../timing.js';
import type { AudioClip } from '../wave.js';

const CLIP_FADE_MS = 30;

function isSound({ kind }: SongEvent): boolean {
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

function shortenedClip(clip: AudioClip, lengthMs: number): AudioClip {
  const { data, sampleRate, channels } = clip.wave;
  const frames = Math.ceil((lengthMs * sampleRate) / 1000);
  if (data.coding !== 'pcm' || frames >= clip.wave.frames || frames === 0) return clip;
  const fade = (CLIP_FADE_MS * sampleRate * channels) / 1000;
  const samples = data.samples
    .subarray(0, frames * channels)
    .map((sample, index, all) => sample * Math.min(1, (all.length - index) / fade));
  return { ...clip, wave: { ...clip.wave, frames, data: { coding: 'pcm', samples } } };
}

/** What is shown between two times, counted from the first. */
function graphicsBetween(graphics: Graphics, fromMs: number, toMs: number): Graphics {
  const shifted = (ms: number): number => Math.max(0, Math.round(ms - fromMs));
  const shown = graphics.objects.filter(({ startMs, lifeMs }) => startMs < toMs && startMs + lifeMs > fromMs);
  return {
    ...graphics,
    backdrops: graphics.backdrops.filter(({ ms }) => ms < toMs).map(({ ms, color }) => ({ ms: shifted(ms), color })),
    objects: shown.map((object) => {
      const startMs = shifted(object.startMs);
      return { ...object, startMs, lifeMs: shifted(object.startMs + object.lifeMs) - startMs };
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
  const playedMs = song.clips.map(() => 0);
  for (const { kind, tick, data1, duration } of eventsOf(events)) {
    if (kind !== EventKind.Clip) continue;
    playedMs[data1] = Math.max(playedMs[data1], clock.msAt(tick + duration) - clock.msAt(tick));
  }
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

/** For targets without start and stop points: keeps only what is played, with the set-up moved to tick 0. */
export function trimToPlayed(song: Song, losses: LossLog<'unplayed-notes-dropped'>): Song {
  const { startTick, stopTick } = song;
  if (startTick === 0 && stopTick === undefined) return song;
  const isUnplayed = (event: SongEvent): boolean =>
    isSound(event) && (event.tick < startTick || event.tick >= (stopTick ?? Infinity));
  const unplayed = [...eventsOf(song.events)].filter(isUnplayed).length;
  losses.add('unplayed-notes-dropped', 'Notes outside the start and stop points were dropped', unplayed);

  const cut = stopTick === undefined ? song : cutAt(song, stopTick);
  const events = mapEvents(cut.events, (event) => (isUnplayed(event) ? undefined : event));
  const move = (tick: number): number => Math.max(0, tick - startTick);
  const tempos = cut.timing.tempos.map((tempo) => ({ ...tempo, tick: move(tempo.tick) }));
  const graphics = cut.graphics && graphicsBetween(cut.graphics, new Clock(song.timing).msAt(startTick), Infinity);
  return { ...moveTicks({ ...cut, events, graphics }, move), timing: { ...cut.timing, tempos } };
}
