import { type XfLanguage, languageNamed } from './languages.js';

const VOCAL_PARTS = {
  m: 'male',
  f: 'female',
  c: 'chorus',
  s: 'solo',
  p: 'mixed',
  w: 'speech',
  x: 'message',
} as const;

/** The karaoke messages that are cue points (XF 2.03, section 2.3). */
export type XfCue =
  /** `melodyChannels` count from 0. A display shows each lyric `displayOffset` ticks ahead of its time. */
  | { type: 'xfLyricsHeader'; melodyChannels: number[]; displayOffset: number; language?: XfLanguage }
  | { type: 'xfVocalPart'; part: (typeof VOCAL_PARTS)[keyof typeof VOCAL_PARTS] };

/** The karaoke message in the text of a cue point, if it is one. */
export function decodeXfCue(text: string): XfCue | undefined {
  if (/^&[mfcspwx]$/.test(text)) return { type: 'xfVocalPart', part: VOCAL_PARTS[text[1] as keyof typeof VOCAL_PARTS] };
  const [id, channels = '', offset = '', language = ''] = text.split(':', 4);
  if (id !== '$Lyrc') return undefined;
  return {
    type: 'xfLyricsHeader',
    melodyChannels: (channels.match(/\d{1,2}/g) ?? []).map((channel) => Number(channel) - 1),
    displayOffset: Number.parseInt(offset.slice(0, 9), 10) || 0,
    language: languageNamed(language),
  };
}

/** The text of the Cue Point event that stores an XF cue. */
export function encodeXfCue(cue: XfCue): string {
  if (cue.type === 'xfVocalPart') return `&${Object.entries(VOCAL_PARTS).find(([, part]) => part === cue.part)?.[0]}`;
  const channels = cue.melodyChannels.map((channel) => channel + 1).join(',');
  return `$Lyrc:${channels}:${cue.displayOffset}:${cue.language ?? ''}`;
}
