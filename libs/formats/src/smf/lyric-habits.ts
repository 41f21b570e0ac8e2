// What karaoke editors and sequencers do with lyric events, beyond any standard.
import type { Chord, Lyric } from '../song/annotations.js';
import { chordNamed } from '../song/chord-names.js';
import { groupBy } from '../song/collections.js';
import type { TextEvent } from './texts.js';

/** A track of so many events that are all chord names has no words, even if "A" and "Am" are words. */
const FEWEST_BARE_CHORDS = 4;
/** A rest longer than this many quarter notes ends a voice's phrase. */
const PHRASE_REST_QUARTERS = 4;
/** The scripts that put no space between words, and Korean, whose syllables take no hyphen. */
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\u3000-\u30ff\uff00-\uffef]/u;

function tracksOf(events: readonly TextEvent[]): TextEvent[][] {
  return [...groupBy(events, ({ chunk }) => chunk.firstRow).values()];
}

export function hasWords({ text }: { text: string }): boolean {
  return /[\p{L}\d]/u.test(text);
}

function chordsIn(names: string, tick: number): Chord[] | undefined {
  const chords = names
    .trim()
    .split(/[\s%]+/)
    .map(chordNamed);
  return chords.every((chord) => chord !== undefined) ? chords.map((chord) => ({ tick, ...chord })) : undefined;
}

/** Takes out the chords: `%Am7`, `[Am7]`, or a track of bare names. */
export function withoutChords(events: readonly TextEvent[]): { words: TextEvent[]; chords: Chord[] } {
  const isAllChords = (track: TextEvent[]): boolean =>
    track.length >= FEWEST_BARE_CHORDS &&
    track.every(({ text }) => !hasWords({ text }) || chordsIn(text, 0)) &&
    track.some(({ text }) => text.trim().length > 1);
  const bare = new Set(tracksOf(events).filter(isAllChords).flat());
  const chords: Chord[] = [];
  const words = events.flatMap((event) => {
    const take = (whole: string, names: string): string => {
      const found = chordsIn(names, event.tick);
      chords.push(...(found ?? []));
      return found || /^N\.?C\.?$/i.test(names.trim()) ? '' : whole;
    };
    const text = event.text
      .replace(bare.has(event) ? /^(.+)$/s : /^\s*%(.{1,64})$/s, take)
      .replace(/\[([^[\]]{1,16})\]/g, take);
    return text === event.text ? [event] : text ? [{ ...event, text }] : [];
  });
  return { words, chords };
}

function phrasesOf(track: readonly TextEvent[], restTicks: number): TextEvent[][] {
  const phrases: TextEvent[][] = [];
  track.forEach((event, index) => {
    if (event.tick - (track[index - 1]?.tick ?? -Infinity) > restTicks) phrases.push([]);
    phrases[phrases.length - 1].push(event);
  });
  return phrases;
}

/** Tracks that were merged into one say each syllable once for every voice. */
function withoutEchoes(track: TextEvent[]): TextEvent[] {
  const distinct = [...new Map(track.map((event) => [`${event.tick} ${event.text}`, event])).values()];
  return distinct.length < (track.length * 2) / 3 ? distinct : track;
}

/** Of several voices, the one with most to sing, and the phrases that the next sings in its rests, as in a duet. */
export function oneVoiceOf(events: readonly TextEvent[], ticksPerQuarter: number): TextEvent[] {
  const tracks = tracksOf(events).map((track) => ({
    track: withoutEchoes(track),
    sung: track.filter(hasWords).length,
  }));
  const [lead, second] = tracks.sort((a, b) => b.sung - a.sung).map(({ track }) => track);
  if (!second) return lead ?? [];
  const ticks = lead.filter(hasWords).map(({ tick }) => tick);
  let next = 0;
  const answers = phrasesOf(second, PHRASE_REST_QUARTERS * ticksPerQuarter).filter((phrase) => {
    const sung = phrase.filter(hasWords);
    while (ticks[next] < sung[0]?.tick) next++;
    return !(ticks[next] <= sung[sung.length - 1]?.tick);
  });
  return [...lead, ...answers.flat()].sort((a, b) => a.tick - b.tick);
}

/** Whether lyrics leave it to hyphens to show where words end: none starts or ends with a space. */
export function lacksSpaces(lyrics: readonly Lyric[]): boolean {
  return !lyrics.some(({ text }) => /^\s|\s$/.test(text));
}

/** For such lyrics: a hyphen joins two syllables, and its absence ends a word. */
export function withWordSpaces(lyrics: readonly Lyric[]): Lyric[] {
  return lyrics.map((lyric, index) => {
    const next = lyrics.at(index + 1);
    const isHeld = /^[-_]+$/.test(lyric.text);
    const text = isHeld ? '' : lyric.text.replace(/^-+|-+$/g, '');
    const isJoined = isHeld || lyric.text.endsWith('-') || (next && /^-+[^-]/.test(next.text));
    const endsWord = next && !next.starts && !isJoined && !UNSPACED.test(text.slice(-1) + next.text.slice(0, 1));
    return { ...lyric, text: endsWord && text ? `${text} ` : text };
  });
}
