import type { Lyric } from '../../song/annotations.js';
import { canEncode, encodeText } from '../../text/index.js';
import { encodeXfCue } from '../../xf/cues.js';
import { encodingOf, languageFor } from '../../xf/languages.js';
import { type LyricDialect, needsSigns, spellLyric } from '../../xf/lyric-signs.js';
import type { SmfLosses } from '../codes.js';
import type { TrackDraft } from '../draft.js';
import { lacksSpaces, withWordSpaces } from '../lyric-habits.js';
import { utf8 } from './heading.js';

/** The tag that says nothing, and shows a reader that brackets and backslashes are signs. */
const NULL_TAG = '{#}';

/** Each lyric event with its tick. A line end stands where the wipe before it ends, as XF 2.3 advises. */
function* lyricTexts(lyrics: readonly Lyric[], dialect: LyricDialect): Generator<[tick: number, text: string]> {
  const isKaraoke = dialect === 'karaoke';
  if (dialect === 'tagged') yield [0, NULL_TAG];
  for (const [index, lyric] of lyrics.entries()) {
    const before = index > 0 ? lyrics[index - 1] : undefined;
    const breakTick = before ? Math.min(lyric.tick, before.tick + (before.duration ?? 0)) : lyric.tick;
    if (lyric.starts && (before || lyric.starts === 'line')) yield [breakTick, isKaraoke ? '/' : '\r'];
    if (lyric.starts === 'page' && !isKaraoke) yield [breakTick, '\n'];
    yield [lyric.tick, (lyric.starts === 'page' && isKaraoke ? '<' : '') + spellLyric(lyric, dialect)];
  }
  const last = lyrics.at(-1);
  if (last?.duration) yield [last.tick + last.duration, isKaraoke ? '/' : '\r'];
}

export function writeLyrics(lyrics: readonly Lyric[], track: TrackDraft): void {
  // A bracket after a Chinese character would be taken for ruby, and an untagged file is read by the habits of editors.
  const isAmbiguous = (text: string): boolean => /\p{Script=Han}[[(]|\[[A-HN]|^\s*%|^@/u.test(text);
  const isRespaced =
    lacksSpaces(lyrics) && withWordSpaces(lyrics).some(({ text }, index) => text !== lyrics[index].text);
  const isTagged = isRespaced || lyrics.some((lyric) => needsSigns(lyric) || isAmbiguous(lyric.text));
  for (const [tick, text] of lyricTexts(lyrics, isTagged ? 'tagged' : 'plain')) {
    track.meta(tick, { type: 'lyric', data: utf8(text) });
  }
}

/** Lyrics as XF karaoke messages, in the one of its seven encodings that suits them best. */
export function writeKaraoke(
  lyrics: readonly Lyric[],
  melodyChannels: number[],
  track: TrackDraft,
  losses: SmfLosses,
): void {
  if (lyrics.length === 0) return;
  const language = languageFor(lyrics.map(({ text, ruby = '' }) => text + ruby).join(''));
  const encoding = encodingOf(language);
  const header = encodeXfCue({ type: 'xfLyricsHeader', melodyChannels, displayOffset: 0, language });
  track.meta(0, { type: 'cuePoint', data: utf8(header) });
  for (const [tick, text] of lyricTexts(lyrics, 'karaoke')) {
    if (!canEncode(text, encoding)) losses.add('text-approximated', `Lyrics have characters that ${encoding} lacks`);
    track.meta(tick, { type: 'lyric', data: encodeText(text, encoding) });
  }
}
