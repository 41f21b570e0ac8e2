import type { Lyric } from './annotations.js';
import { type Glyph, type GraphicObject, type Graphics, glyphsOf, isPrinted, textWidth } from './graphics.js';
import { type LyricLine, lyricLines } from './lyric-lines.js';
import type { Song } from './song.js';

const SCREEN = { width: 240, height: 240 };
const LARGEST_FONT = 20;
const SMALLEST_FONT = 8;
const WIDEST_CELLS = 40;
const ROW_TOPS = [84, 148];
const LEAD_MS = 4000;
const LINGER_MS = 1500;
const [NAVY, WHITE, AMBER] = [0x05, 0xff, 0xf4];

function textObject(glyphs: Glyph[], fontSize: number, x: number, y: number, from: number, to: number): GraphicObject {
  return {
    plane: 2,
    startMs: from,
    lifeMs: to - from,
    position: { x: { mode: 'near', value: x }, y: { mode: 'near', value: y } },
    content: { kind: 'text', glyphs },
    fontSize,
    vertical: false,
    ink: { font: WHITE, back: NAVY },
    wipedInk: { font: AMBER, back: NAVY },
    transparentColor: NAVY,
  };
}

function lineObjects({ syllables }: LyricLine, top: number, from: number, to: number): GraphicObject[] {
  const glyphs = glyphsOf(syllables.map(({ text }) => text).join(''));
  const fitting = 2 * Math.floor(SCREEN.width / textWidth(glyphs, 2));
  const size = Math.max(SMALLEST_FONT, Math.min(LARGEST_FONT, fitting));
  let x = Math.max(0, (SCREEN.width - textWidth(glyphs, size)) >> 1);
  const line = { ...textObject(glyphs, size, x, top, from, to), wipeSequenceMs: [] as number[] };
  const readings: GraphicObject[] = [];
  for (const { text, ruby, startMs } of syllables) {
    const wipeMs = Math.round(startMs) - from;
    const width = textWidth(glyphsOf(text), size);
    line.wipeSequenceMs.push(...glyphsOf(text).map(() => wipeMs));
    if (ruby) {
      const left = x + ((width - textWidth(glyphsOf(ruby), size / 2)) >> 1);
      readings.push({ ...textObject(glyphsOf(ruby), size / 2, left, top - size / 2 - 1, from, to), wipeMs });
    }
    x += width;
  }
  return [line, ...readings];
}

/** A karaoke screen for a song's lyrics: two rows in turn, wiped as they are sung, with ruby. */
export function karaokeGraphics(song: Song): Graphics | undefined {
  const lines = lyricLines(song, WIDEST_CELLS);
  if (lines.length === 0) return undefined;
  // A line is due early enough to be read, but not before the one in its row has been sung.
  const due = lines.map(({ startMs }, index) =>
    Math.round(Math.min(startMs, Math.max(0, startMs - LEAD_MS, lines[index - ROW_TOPS.length]?.endMs ?? 0))),
  );
  const objects = lines.flatMap((line, index) => {
    const gone = Math.min(Math.round(line.endMs) + LINGER_MS, due[index + ROW_TOPS.length] ?? Infinity);
    const lastWipe = Math.round(line.syllables[line.syllables.length - 1].startMs);
    return lineObjects(line, ROW_TOPS[index % ROW_TOPS.length], due[index], Math.max(gone, lastWipe + 1));
  });
  const durationMs = objects.reduce((end, { startMs, lifeMs }) => Math.max(end, startMs + lifeMs), 0);
  objects.sort((a, b) => a.startMs - b.startMs);
  return { screen: SCREEN, backdrops: [{ ms: 0, color: NAVY }], objects, durationMs };
}

interface Text {
  object: GraphicObject;
  glyphs: Glyph[];
}

interface TimedText {
  ms: number;
  lifeMs?: number;
  glyphs: Glyph[];
  ruby?: string;
  startsLine: boolean;
}

const spell = (glyphs: readonly Glyph[]): string => glyphs.map(({ text, bitmap }) => (bitmap ? '〓' : text)).join('');

/** Ruby is smaller text that appears with a line, right above it. */
function isRubyOf({ object: small }: Text, { object: line }: Text): boolean {
  const placements = [small, line].flatMap(({ position }) => [position.x, position.y]);
  const gap = line.position.y.value - small.position.y.value - small.fontSize;
  return (
    small.fontSize <= (line.fontSize * 2) / 3 &&
    line.wipeSequenceMs !== undefined &&
    placements.every(({ mode }) => mode === 'near') &&
    Math.abs(gap) <= 3
  );
}

function splitText({ object, glyphs }: Text): TimedText[] {
  const { startMs, lifeMs, wipeMs, wipeSequenceMs: wipes = [] } = object;
  const runs: TimedText[] = [];
  let [printed, startsLine] = [0, true];
  for (const glyph of glyphs) {
    startsLine ||= glyph.text === '\n';
    if (!isPrinted(glyph)) continue;
    const wiped = wipes[Math.min(printed++, wipes.length - 1)] ?? wipeMs;
    const ms = startMs + (wiped ?? 0);
    if (startsLine || runs[runs.length - 1].ms !== ms) {
      runs.push({ ms, glyphs: [], startsLine, ...(wiped === undefined && { lifeMs }) });
    }
    runs[runs.length - 1].glyphs.push(glyph);
    startsLine = false;
  }
  return runs;
}

function attachRuby(runs: TimedText[], { position, fontSize }: GraphicObject, ruby: Text): void {
  const middle = ruby.object.position.x.value + textWidth(ruby.glyphs, ruby.object.fontSize) / 2;
  let right = position.x.value;
  const base = runs.find(({ glyphs }) => (right += textWidth(glyphs, fontSize)) > middle) ?? runs.at(-1);
  if (base) base.ruby = (base.ruby ?? '') + spell(ruby.glyphs);
}

/** More texts than this at one moment are a picture made of characters, not lyrics with ruby. */
const MOST_TEXTS_AT_ONCE = 64;

function runsOfMoment(texts: Text[]): TimedText[] {
  const rubyOf = (line: Text): Text[] =>
    texts.length > MOST_TEXTS_AT_ONCE ? [] : texts.filter((text) => isRubyOf(text, line));
  const readings = new Set(texts.flatMap(rubyOf));
  const seen = new Set<string>();
  return texts.flatMap((line) => {
    // A shadow is the same text drawn twice.
    const identity = `${spell(line.glyphs)} ${line.object.wipeSequenceMs?.[0]}`;
    if (readings.has(line) || seen.has(identity)) return [];
    seen.add(identity);
    const runs = splitText(line);
    for (const ruby of rubyOf(line)) attachRuby(runs, line.object, ruby);
    return runs;
  });
}

/** The words that graphics show. Where some text is wiped, only that is taken: the rest is titles and credits. */
export function lyricsOfGraphics(graphics: Graphics | undefined, tickAt: (ms: number) => number): Lyric[] {
  const moments = new Map<number, Text[]>();
  for (const object of graphics?.objects ?? []) {
    if (!('glyphs' in object.content)) continue;
    if (!moments.has(object.startMs)) moments.set(object.startMs, []);
    moments.get(object.startMs)?.push({ object, glyphs: object.content.glyphs });
  }
  const runs = [...moments.values()].flatMap(runsOfMoment);
  const wiped = runs.filter(({ lifeMs }) => lifeMs === undefined);
  return (wiped.length > 0 ? wiped : runs)
    .sort((a, b) => a.ms - b.ms)
    .map(({ ms, lifeMs, glyphs, ruby, startsLine }) => {
      const tick = Math.round(tickAt(ms));
      return {
        tick,
        text: spell(glyphs),
        ...(lifeMs !== undefined && { duration: Math.round(tickAt(ms + lifeMs)) - tick }),
        ...(ruby && { ruby }),
        ...(startsLine && { starts: 'line' as const }),
      };
    });
}
