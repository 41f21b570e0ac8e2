import { ChannelState } from '../channel-state.js';
import { Controller } from '../controllers.js';
import { EventKind, eventsOf, EventTableBuilder, mapEvents, type SongEvent } from '../events.js';
import { isAudible } from '../instrument.js';
import { notesOf } from '../notes.js';
import type { Song } from '../song.js';
import { Clock } from '../timing.js';
import { type ClipFade, fadedGain } from '../wave.js';
import { withClipFade } from './clips.js';
import { playedSection } from './splice.js';

/** Each step costs every part a controller message, and ringtones are small. */
const MOST_STEPS = 32;
const SHORTEST_STEP_MS = 40;

/** From `tick` on, expression is multiplied by `scale`. */
interface Step {
  tick: number;
  scale: number;
}

function stepsOf(fades: readonly ClipFade[], clock: Clock, endMs: number): Step[] {
  const edges = fades.flatMap(({ silentMs, fullMs }) => {
    const count = Math.min(MOST_STEPS, Math.ceil(Math.abs(fullMs - silentMs) / SHORTEST_STEP_MS));
    return Array.from({ length: count + 1 }, (_, step) => silentMs + ((fullMs - silentMs) * step) / count);
  });
  const times = [...new Set([0, ...edges, endMs])].sort((a, b) => a - b);
  // Expression is squared on its way to amplitude.
  return times.slice(0, -1).map((ms, index) => ({
    tick: Math.round(clock.tickAt(ms)),
    scale: Math.sqrt(fadedGain(fades, (ms + times[index + 1]) / 2)),
  }));
}

/** Rides the expression of some parts, on top of whatever the song does with it. */
class Fader {
  readonly events = new EventTableBuilder();
  private scale = 1;
  private readonly parts = new Map<number, { channel: ChannelState; sent?: number }>();

  constructor(
    private readonly song: Song,
    parts: ReadonlySet<number>,
  ) {
    for (const part of parts) this.parts.set(part, { channel: new ChannelState() });
  }

  step({ tick, scale }: Step): void {
    this.scale = scale;
    for (const part of this.parts.keys()) this.send(tick, part);
  }

  take(event: SongEvent): void {
    const { tick, kind, data1 } = event;
    const state = kind === EventKind.Control ? this.parts.get(event.part) : undefined;
    if (!state || data1 !== Controller.Expression) this.events.addEvent(event);
    if (state) {
      state.channel.apply(event);
      if (data1 === Controller.ResetControllers) state.sent = undefined;
      this.send(tick, event.part);
    } else if (kind === EventKind.Message && this.song.messages[data1].type === 'reset') {
      for (const part of this.parts.keys()) this.parts.set(part, { channel: new ChannelState() });
      this.step({ tick, scale: this.scale });
    }
  }

  private send(tick: number, part: number): void {
    const state = this.parts.get(part);
    if (!state) return;
    const value = Math.ceil(state.channel.controllers[Controller.Expression] * this.scale);
    if (value !== state.sent) this.events.add(tick, EventKind.Control, part, Controller.Expression, value);
    state.sent = value;
  }
}

function withFadedClips(song: Song, fades: readonly ClipFade[], ridden: ReadonlySet<number>): Song {
  const [clock, clips] = [new Clock(song.timing), [...song.clips]];
  const events = mapEvents(song.events, (event) => {
    if (event.kind !== EventKind.Clip || ridden.has(event.part)) return event;
    const [startMs, endMs] = [clock.msAt(event.tick), clock.msAt(event.tick + event.duration)];
    const own = fades
      .filter(({ silentMs, fullMs }) => (silentMs < fullMs ? startMs < fullMs : endMs > fullMs))
      .map(({ silentMs, fullMs }) => ({ silentMs: silentMs - startMs, fullMs: fullMs - startMs }));
    return own.length === 0 ? event : { ...event, data1: clips.push(own.reduce(withClipFade, clips[event.data1])) - 1 };
  });
  return { ...song, events, clips };
}

/** The song rising from silence and falling to it, over so many seconds. Notes fade by expression, which every chip obeys. */
export function fadeSong(song: Song, { fadeIn = 0, fadeOut = 0 }: { fadeIn?: number; fadeOut?: number }): Song {
  const clock = new Clock(song.timing);
  const { from, to } = playedSection(song);
  const [startMs, endMs] = [clock.msAt(from), clock.msAt(to)];
  const fades = [
    { silentMs: startMs, fullMs: Math.min(endMs, startMs + 1000 * fadeIn) },
    { silentMs: endMs, fullMs: Math.max(startMs, endMs - 1000 * fadeOut) },
  ].filter(({ silentMs, fullMs }) => silentMs !== fullMs);
  if (fades.length === 0) return song;
  const ridden = new Set(notesOf(song).flatMap(({ role, part }) => (isAudible(role) ? part : [])));
  const faded = withFadedClips(song, fades, ridden);
  const [fader, steps] = [new Fader(song, ridden), stepsOf(fades, clock, endMs)];
  let next = 0;
  for (const event of eventsOf(faded.events)) {
    // A song opens with its reset and master volume, and some targets insist on that.
    const due = event.kind === EventKind.Message ? event.tick - 1 : event.tick;
    while (steps[next]?.tick <= due) fader.step(steps[next++]);
    fader.take(event);
  }
  for (const step of steps.slice(next)) fader.step(step);
  return { ...faded, events: fader.events.finish() };
}
