import { type LyricLine, lyricLines, type Metadata, type Song, type Syllable } from '#formats';
import { PictureError } from './codes.js';
import { startPointMs } from './frame.js';

/** The formats that `lyricSheet` writes. */
export const LYRIC_FORMATS = ['vtt', 'lrc', 'json'] as const;

/** A format that `lyricSheet` writes. */
export type LyricFormat = (typeof LYRIC_FORMATS)[number];

/** The media type of each lyric format. */
export const LYRIC_MEDIA_TYPES: Readonly<Record<LyricFormat, string>> = {
  vtt: 'text/vtt; charset=utf-8',
  lrc: 'text/plain; charset=utf-8',
  json: 'application/json',
};

/** How `lyricSheet` writes a song's words. */
export interface LyricOptions {
  /** `vtt` by default. */
  format?: LyricFormat;
  /** Seconds from the song's start point to the start of the audio that the lyrics go with: a rendering's `startMs`. */
  start?: number;
}

/** The lines that are sung from `start` seconds on, timed from there in whole milliseconds. */
export function sungLines(song: Song, start: number = 0): LyricLine[] {
  const zero = startPointMs(song) + start * 1000;
  const shifted = <Timed extends Syllable | LyricLine>(timed: Timed): Timed => ({
    ...timed,
    startMs: Math.max(0, Math.round(timed.startMs - zero)),
    endMs: Math.max(0, Math.round(timed.endMs - zero)),
  });
  return lyricLines(song)
    .filter(({ startMs, endMs }) => endMs > zero || startMs >= zero)
    .map((line) => ({ ...shifted(line), syllables: line.syllables.map(shifted) }));
}

const pad = (value: number, digits: number = 2): string => String(Math.floor(value)).padStart(digits, '0');

function vttTime(ms: number): string {
  return `${pad(ms / 3_600_000)}:${pad((ms / 60_000) % 60)}:${pad((ms / 1000) % 60)}.${pad(ms % 1000, 3)}`;
}

const VTT_ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

function vttText(text: string): string {
  return text.replace(/[&<>]/g, (character) => VTT_ESCAPES[character]).replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');
}

function webVtt(lines: readonly LyricLine[]): string {
  const cues = lines.map(({ startMs, endMs, syllables }) => {
    // A cue must last, and each time inside it must be later than the one before and earlier than its end.
    const end = Math.max(endMs, syllables[syllables.length - 1].startMs + 1);
    const words = syllables.map(({ text, ruby, startMs: at }, index) => {
      const stamp = at > (syllables[index - 1]?.startMs ?? startMs) ? `<${vttTime(at)}>` : '';
      return stamp + (ruby ? `<ruby>${vttText(text)}<rt>${vttText(ruby)}</rt></ruby>` : vttText(text));
    });
    return `${vttTime(startMs)} --> ${vttTime(end)}\n${words.join('').trim()}\n`;
  });
  return ['WEBVTT\n', ...cues].join('\n');
}

function lrcTime(ms: number): string {
  return `${pad(ms / 60_000)}:${pad((ms / 1000) % 60)}.${pad((ms % 1000) / 10)}`;
}

const LRC_LOOKALIKES: Readonly<Record<string, string>> = { '[': '(', ']': ')', '<': '‹', '>': '›' };
const LRC_TAGS = { ti: 'title', ar: 'artist', au: 'lyricist' } as const;
/** A line is cleared when the next is at least this far off. */
const LRC_PAUSE_MS = 2000;

/** LRC has no escapes, so the characters of its tags become look-alikes. */
function lrcText(text: string): string {
  return text.replace(/[[\]<>]/g, (character) => LRC_LOOKALIKES[character]).replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');
}

/** Enhanced LRC, with a time before each syllable. It has no ruby, so a reading follows in brackets. */
function lrc(lines: readonly LyricLine[], metadata: Metadata): string {
  const tags = Object.entries(LRC_TAGS).flatMap(([tag, field]) =>
    metadata[field] ? `[${tag}:${lrcText(metadata[field])}]` : [],
  );
  const rows = lines.flatMap(({ startMs, endMs, syllables }, index) => {
    const words = syllables.map(({ text, ruby, startMs: at }) => {
      const stamp = syllables.length > 1 ? `<${lrcTime(at)}>` : '';
      return stamp + lrcText(ruby ? `${text}(${ruby})` : text);
    });
    const pauses = (lines[index + 1]?.startMs ?? Infinity) - endMs >= LRC_PAUSE_MS;
    return [`[${lrcTime(startMs)}]${words.join('').trimEnd()}`, ...(pauses ? [`[${lrcTime(endMs)}]`] : [])];
  });
  return `${[...tags, ...rows].join('\n')}\n`;
}

/** A song's lyrics as WebVTT, LRC or JSON. Throws `no-lyrics` if it has none. */
export function lyricSheet(song: Song, { format = 'vtt', start = 0 }: LyricOptions = {}): string {
  if (!LYRIC_FORMATS.includes(format) || !(start >= 0 && start < Infinity)) {
    throw new PictureError(
      'invalid-picture-option',
      `Lyrics need a start of 0 or more, and one of ${LYRIC_FORMATS.join(', ')}`,
    );
  }
  if (lyricLines(song).length === 0) throw new PictureError('no-lyrics', 'The song has no lyrics');
  const lines = sungLines(song, start);
  if (format === 'json') return JSON.stringify({ lines });
  return format === 'vtt' ? webVtt(lines) : lrc(lines, song.metadata);
}
