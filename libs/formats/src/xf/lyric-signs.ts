import type { Lyric } from '../song/annotations.js';
import type { MetadataField } from '../song/metadata.js';

/**
 * Which characters of a lyric are signs. `plain`: line ends, the leading slashes of .kar files, and XF's signs
 * where they cannot be punctuation.
 * `tagged`: XF 2.03 section 2.4, which is RP-026. `karaoke`: section 2.3, after a `$Lyrc` header.
 */
export type LyricDialect = 'plain' | 'tagged' | 'karaoke';

/** One piece of a lyric event. `reading` is the kana for one character, `ruby` that for all the text before it. */
export type LyricSign =
  | { sign: 'text' | 'ruby' | 'reading'; text: string }
  | { sign: 'line' | 'page' | 'softBreak' | 'space' | 'tab' }
  | { sign: 'characterSet'; name: string }
  | { sign: 'songInformation'; item: string; text: string }
  | { sign: 'endOfTags' };

type BareSign = 'line' | 'page' | 'softBreak' | 'space' | 'tab';

const LINE_ENDS: Readonly<Record<string, BareSign>> = { '\r': 'line', '\n': 'page' };
const ESCAPES: Readonly<Record<string, BareSign>> = { '\\r': 'line', '\\n': 'page', '\\t': 'tab' };
const XF_SIGNS = { '/': 'line', '<': 'page', '%': 'softBreak', '^': 'space', '>': 'tab' } as const;
/** Not those of "<solo>", "and/or", "100%" or "^_^". */
const PLAIN_SIGN = /(^[/\\>]|^<(?![^>]*>)|(?<!\d)%(?=\/?$)|\/(?=\s*$)|(?<![_^])\^(?![_^])|\r\n|[\r\n])/;
const SIGNS: Readonly<Record<LyricDialect, Readonly<Record<string, BareSign>>>> = {
  plain: { ...LINE_ENDS, ...XF_SIGNS, '\r\n': 'line', '\\': 'page' },
  tagged: { ...LINE_ENDS, ...ESCAPES },
  karaoke: { ...LINE_ENDS, ...ESCAPES, ...XF_SIGNS },
};
const TOKENS: Readonly<Record<Exclude<LyricDialect, 'plain'>, RegExp>> = {
  tagged: /^(?:\{[@#][^}]*\}?)+|\\.|[\r\n[\]]|[^\\\r\n[\]]+|\\/gs,
  karaoke: /^(?:\{[@#][^}]*\}?)+|\\.|[\r\n[\]()/<%^>]|[^\\\r\n[\]()/<%^>]+|\\/gs,
};
const BRACKETS: Readonly<Record<string, 'ruby' | 'reading' | 'text'>> = {
  '[': 'ruby',
  '(': 'reading',
  ']': 'text',
  ')': 'text',
};

/** The items of `{#item=...}` tags. */
export const TAG_FIELDS: ReadonlyMap<string, MetadataField> = new Map([
  ['title', 'title'],
  ['composer', 'composer'],
  ['lyrics', 'lyricist'],
  ['artist', 'artist'],
]);

export function startsWithTag(text: string): boolean {
  return /^\{[@#]/.test(text);
}

function tagsIn(token: string): LyricSign[] {
  return [...token.matchAll(/\{([@#])([^}]*)/g)].map(([, kind, body]): LyricSign => {
    if (kind === '@') return { sign: 'characterSet', name: body.trim() };
    const [item, ...text] = body.split('=');
    if (text.length === 0) return { sign: 'endOfTags' };
    return { sign: 'songInformation', item: item.trim().toLowerCase(), text: text.join('=').trim() };
  });
}

/** Splits the lyric events of one song, in order: ruby may run on from one event into the next. */
export class LyricScanner {
  private within: 'text' | 'ruby' | 'reading' = 'text';

  constructor(private readonly dialect: LyricDialect) {}

  scan(text: string): LyricSign[] {
    if (this.dialect === 'plain') {
      // Splitting leaves the signs at the odd places.
      const pieces = text.split(PLAIN_SIGN);
      return pieces.flatMap((piece, at): LyricSign[] =>
        at % 2 ? [{ sign: SIGNS.plain[piece] }] : piece ? [{ sign: 'text', text: piece }] : [],
      );
    }
    return [...text.matchAll(TOKENS[this.dialect])].flatMap((match) => this.signsOf(match[0], match.index));
  }

  private signsOf(token: string, index: number): LyricSign[] {
    const signs = SIGNS[this.dialect];
    if (Object.hasOwn(signs, token)) {
      // A bracket left open must not swallow the rest of the song.
      if (signs[token] === 'line' || signs[token] === 'page') this.within = 'text';
      return [{ sign: signs[token] }];
    }
    if (index === 0 && startsWithTag(token)) return tagsIn(token);
    if (Object.hasOwn(BRACKETS, token) && (this.dialect === 'karaoke' || '[]'.includes(token))) {
      this.within = BRACKETS[token];
      return [];
    }
    return [{ sign: this.within, text: token.replace(/^\\(?=.)/s, '') }];
  }
}

/** Builds a song's lyrics from the signs of its lyric events. */
export class LyricAssembler {
  readonly lyrics: Lyric[] = [];
  private starts: Lyric['starts'];

  add(tick: number, signs: readonly LyricSign[]): void {
    let current: Lyric | undefined;
    const append = (text: string): void => {
      if (!current) this.lyrics.push((current = { tick, text: '', ...(this.starts && { starts: this.starts }) }));
      this.starts = undefined;
      current.text += text;
    };
    for (const piece of signs) {
      const last = this.lyrics.at(-1);
      if (piece.sign === 'text') append(piece.text);
      else if (piece.sign === 'space' || piece.sign === 'tab') append(piece.sign === 'tab' ? '\t' : ' ');
      else if (piece.sign === 'ruby' || piece.sign === 'reading') {
        if (last) last.ruby = (last.ruby ?? '') + piece.text;
      } else if (piece.sign === 'line' || piece.sign === 'page') {
        // XF 2.3: a line end in an event of its own marks where the last wipe ends.
        if (last && signs.length === 1 && !this.starts && tick > last.tick) last.duration = tick - last.tick;
        this.starts = this.starts === 'page' ? 'page' : piece.sign;
        current = undefined;
      }
    }
  }
}

const NEEDS_ESCAPE = { tagged: /[\\[\]{}]/g, karaoke: /[\\[\]{}()/<%^>]/g };

/** Whether a lyric says something that only a dialect with escapes can. */
export function needsSigns({ text, ruby }: Lyric): boolean {
  return Boolean(ruby) || startsWithTag(text) || PLAIN_SIGN.test(text.replace(/[\r\n]/g, ''));
}

/** The text of a lyric's event, with its ruby but without what it `starts`. */
export function spellLyric({ text, ruby }: Lyric, dialect: LyricDialect): string {
  if (dialect === 'plain') return text;
  const escaped = (raw: string): string => raw.replace(NEEDS_ESCAPE[dialect], '\\$&');
  return escaped(text) + (ruby ? `[${escaped(ruby)}]` : '');
}
