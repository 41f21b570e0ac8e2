import { Clock, EventKind, isAudible, type Size, type Song, type Wave } from '#formats';
import type { Area, DisplayList, Shape } from './display-list.js';

const BACKGROUND = 0x14161f;
// prettier-ignore
const PART_COLORS = [0xf5a623, 0x4f9cf9, 0x3ecf8e, 0xf06595, 0xa78bfa, 0x22c3d6, 0xd4c02c, 0xff7a59, 0x8ac926, 0xe879f9];
const [DRUM_COLOR, CLIP_COLOR] = [0x6b7280, 0x3d6b99];
const FEWEST_KEYS = 24;
const UNKNOWN_CLIP_LEVEL = 0.3;

/** The colour of a melodic part, as 0xRRGGBB. */
export function partColor(part: number): number {
  return PART_COLORS[part % PART_COLORS.length];
}

/** The peak of a wave between two times. Compressed audio is not decoded for a thumbnail. */
function levelOf({ data, sampleRate, channels }: Wave, fromMs: number, toMs: number): number {
  if (data.coding !== 'pcm') return UNKNOWN_CLIP_LEVEL;
  const [from, to] = [fromMs, toMs].map((ms) => Math.max(0, Math.round((ms * sampleRate) / 1000)) * channels);
  const stride = Math.ceil((to - from) / 256) || 1;
  let peak = 0;
  for (let at = from; at < Math.min(to, data.samples.length); at += stride)
    peak = Math.max(peak, Math.abs(data.samples[at]));
  return peak / 32768;
}

function soundingRows({ events, parts, startTick, stopTick = Infinity }: Song, kind: EventKind): number[] {
  const rows: number[] = [];
  for (let row = 0; row < events.length; row++) {
    const isPlayed = events.tick[row] >= startTick && events.tick[row] < stopTick;
    if (events.kind[row] === kind && isPlayed && isAudible(parts[events.part[row]].role)) rows.push(row);
  }
  return rows;
}

/** A song's notes over time, a colour for each part, in front of the outline of its recorded sound. */
export function pianoRoll(song: Song, { width, height }: Size): DisplayList {
  const { events, parts } = song;
  const clock = new Clock(song.timing);
  const startMs = clock.msAt(song.startTick);
  const msPerDot = (clock.msAt(song.stopTick ?? song.endTick) - startMs) / width || 1;
  const spanOf = (row: number): [from: number, to: number] => {
    const [from, to] = [0, events.duration[row]].map(
      (ticks) => (clock.msAt(events.tick[row] + ticks) - startMs) / msPerDot,
    );
    return [Math.floor(from), Math.min(width, Math.max(Math.floor(from) + 1, Math.round(to)))];
  };

  const levels = new Float32Array(width);
  for (const row of soundingRows(song, EventKind.Clip).slice(0, width)) {
    const [from, to] = spanOf(row);
    const { wave } = song.clips[events.data1[row]];
    for (let x = from; x < to; x++) {
      levels[x] = Math.max(levels[x], levelOf(wave, (x - from) * msPerDot, (x - from + 1) * msPerDot));
    }
  }
  const outline = [...levels].flatMap((level, x): Shape[] => {
    const half = Math.ceil((level * height) / 2);
    return half > 0
      ? [{ type: 'fill', area: { x, y: (height >> 1) - half, width: 1, height: 2 * half }, color: CLIP_COLOR }]
      : [];
  });

  const notes = soundingRows(song, EventKind.Note);
  const lowest = notes.reduce((key, row) => Math.min(key, events.data1[row]), 127);
  const highest = notes.reduce((key, row) => Math.max(key, events.data1[row]), 0);
  const keys = Math.max(FEWEST_KEYS, highest - lowest + 3);
  const topKey = (highest + lowest + keys) / 2;
  const [drums, melodic]: Shape[][] = [[], []];
  // A note that falls wholly on an earlier one of its key adds nothing, which bounds the list however long the song.
  const drawnTo = new Map<number, number>();
  for (const row of notes) {
    const [[from, to], key, part] = [spanOf(row), events.data1[row], events.part[row]];
    const isDrum = parts[part].role === 'drums';
    if (to <= (drawnTo.get(isDrum ? -key : key) ?? 0)) continue;
    drawnTo.set(isDrum ? -key : key, isDrum ? from + 1 : to);
    const y = Math.floor(((topKey - key - 0.5) * height) / keys);
    const area: Area = { x: from, y, width: isDrum ? 1 : to - from, height: Math.max(1, Math.floor(height / keys)) };
    (isDrum ? drums : melodic).push({ type: 'fill', area, color: isDrum ? DRUM_COLOR : partColor(part) });
  }
  const layer = {
    clip: { x: 0, y: 0, width, height },
    offset: { x: 0, y: 0 },
    shapes: [...outline, ...drums, ...melodic],
  };
  return { width, height, background: BACKGROUND, layers: [layer] };
}
