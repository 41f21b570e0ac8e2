import { groupBy } from '../song/collections.js';
import type { MetadataField } from '../song/metadata.js';
import { type LyricDialect, startsWithTag } from '../xf/lyric-signs.js';
import { isStockTrackName, type Label, parseLabelled } from './conventions.js';
import type { SmfTrack } from './document.js';
import { hasWords } from './lyric-habits.js';
import { MetaType } from './meta.js';
import type { TextEvent } from './texts.js';

/** A karaoke file without its signature still has many syllables, some of which start a line. */
const FEWEST_UNSIGNED_SYLLABLES = 16;

/** Where a statement about the song stands. Later ones outrank earlier ones. */
export const STATEMENT_SOURCES = ['event', 'karaoke', 'label'] as const;

/** One text event's claim about the song. `prefix` is what its text has before the value. */
export interface Statement {
  event: TextEvent;
  source: (typeof STATEMENT_SOURCES)[number];
  label: Label;
  prefix: string;
  value: string;
}

/** What the text events (type 01), names and copyright notices of a file's tracks are for. */
export interface TextRoles {
  statements: Statement[];
  /** The words of a .kar file. */
  syllables: TextEvent[];
  /** Text in the course of the song that is none of these. */
  remarks: TextEvent[];
}

/** One of the lines that open a .kar file, where that has put it in a lyric event. */
export function isKaraokeHeader({ metaType, text, tick }: TextEvent): boolean {
  return metaType === MetaType.Lyric && tick === 0 && /^@[KVTLI]/.test(text);
}

function karaokeSyllables(texts: readonly TextEvent[]): TextEvent[] {
  const byTrack = new Map<SmfTrack, TextEvent[]>();
  for (const event of texts) {
    if (event.text.startsWith('@') || (event.tick === 0 && !/^[/\\]/.test(event.text))) continue;
    if (!byTrack.has(event.chunk)) byTrack.set(event.chunk, []);
    byTrack.get(event.chunk)?.push(event);
  }
  const [words = []] = [...byTrack.values()].sort((a, b) => b.length - a.length);
  if (texts.some(({ text }) => /^@K/.test(text))) return words.some(({ tick }) => tick > 0) ? words : [];
  const lineStarts = words.filter(({ text, tick }) => tick > 0 && /^[/\\]/.test(text));
  return words.length >= FEWEST_UNSIGNED_SYLLABLES && lineStarts.length >= 2 ? words : [];
}

function karaokeStatements(texts: readonly TextEvent[]): Statement[] {
  const titleLines: MetadataField[] = ['title', 'artist'];
  return texts.flatMap((event): Statement[] => {
    const prefix = event.text.slice(0, 2);
    const label = prefix === '@L' ? 'language' : prefix === '@T' ? (titleLines.shift() ?? 'comment') : 'comment';
    return /^@[TLI]$/.test(prefix) ? [{ event, source: 'karaoke', label, prefix, value: event.text.slice(2) }] : [];
  });
}

function plainStatement(event: TextEvent, label: Label): Statement {
  return { event, source: 'event', label, prefix: '', value: event.text };
}

function textStatement(event: TextEvent): Statement {
  const found = parseLabelled(event.text);
  if (!found) return plainStatement(event, 'comment');
  return { event, source: 'label', ...found, prefix: event.text.slice(0, -found.value.length) };
}

/** The event that names the sequence: the first name in the first track. */
export function sequenceNameOf(texts: readonly TextEvent[], firstTrack: SmfTrack): TextEvent | undefined {
  return texts.find(({ chunk, metaType }) => chunk === firstTrack && metaType === MetaType.TrackName);
}

export function textRolesOf(all: readonly TextEvent[], tracks: readonly SmfTrack[]): TextRoles {
  const inTracks = all.filter(({ chunk, header }) => chunk.id === 'MTrk' && !header);
  const texts = inTracks.filter((event) => event.metaType === MetaType.Text || isKaraokeHeader(event));
  // Some .kar files have their words in lyric events, and only remarks in text events.
  const inText = karaokeSyllables(texts);
  const inLyrics = inTracks.filter(
    (event) => event.metaType === MetaType.Lyric && hasWords(event) && !isKaraokeHeader(event),
  );
  const mostInLyrics = Math.max(
    0,
    ...[...groupBy(inLyrics, ({ chunk }) => chunk.firstRow).values()].map(({ length }) => length),
  );
  const isProse = !inText.some(({ text }) => /^[/\\]/.test(text));
  const syllables = mostInLyrics > inText.length * (isProse ? 1 : 2) ? [] : inText;
  const sung = new Set(syllables);
  const prose = texts.filter((event) => !sung.has(event) && !/^@[KVTLI]/.test(event.text) && event.text.trim());
  const name = sequenceNameOf(inTracks, tracks[0]);
  const notices = inTracks.filter(({ metaType }) => metaType === MetaType.Copyright);
  return {
    statements: [
      ...(name && !isStockTrackName(name.text.trim()) ? [plainStatement(name, 'title')] : []),
      ...notices.map((event) => plainStatement(event, 'copyright')),
      ...karaokeStatements(texts),
      ...prose.filter(({ tick }) => tick === 0).map(textStatement),
    ],
    syllables,
    remarks: prose.filter(({ tick }) => tick > 0),
  };
}

/** The signs that the lyric events among `texts` use. */
export function dialectOf(texts: readonly TextEvent[]): LyricDialect {
  if (texts.some(({ metaType, text }) => metaType === MetaType.CuePoint && text.startsWith('$Lyrc'))) return 'karaoke';
  // A kana reading in round brackets is XF's, even without its header.
  const hasReading = ({ metaType, text }: TextEvent): boolean =>
    metaType === MetaType.Lyric && /\p{sc=Han}\([ぁ-ー]+\)?$/u.test(text);
  if (!texts.some(({ text }) => startsWithTag(text)) && texts.some(hasReading)) return 'karaoke';
  // Ruby after a Chinese character is RP-026's, even without a tag.
  const isTagged = (text: string): boolean => startsWithTag(text) || /\p{Script=Han}\[|^\\[rn]$/u.test(text);
  return texts.some(({ metaType, text }) => metaType === MetaType.Lyric && isTagged(text)) ? 'tagged' : 'plain';
}
