import { type Chord, type Lyric, type Mark, namesChorus } from '../../song/annotations.js';
import type { Metadata, Rights } from '../../song/metadata.js';
import { reportDoubt } from '../../text/index.js';
import { decodeXfCue, type XfCue } from '../../xf/cues.js';
import { LyricAssembler, type LyricDialect, LyricScanner, TAG_FIELDS } from '../../xf/lyric-signs.js';
import type { SmfContext } from '../codes.js';
import { type Label, parseRestrictions, START_CUE, STOP_CUE } from '../conventions.js';
import type { SmfDocument } from '../document.js';
import { lacksSpaces, oneVoiceOf, withoutChords, withWordSpaces } from '../lyric-habits.js';
import { MetaType } from '../meta.js';
import { dialectOf, isKaraokeHeader, sequenceNameOf, textRolesOf } from '../text-roles.js';
import { readTexts, type TextEvent } from '../texts.js';
import type { Timeline } from '../timeline.js';
import { readMetadata } from './metadata.js';
import { sideFileTexts } from './side-files.js';

/** All that a file says in text. */
export interface Words {
  metadata: Metadata;
  rights: Rights;
  lyrics: Lyric[];
  /** Those that stand among the lyrics. */
  chords: Chord[];
  /** The lyric events of further voices, which a song has no place for. */
  otherVoices: number;
  marks: Mark[];
  startTick?: number;
  stopTick?: number;
  trackNames: Map<number, string>;
  /** From 0, counting on through the ports. */
  channels: Record<'melody' | 'vibration' | 'lights', number[]>;
  /** Text events that a song has no place for. */
  omitted: number;
}

function ofType(texts: readonly TextEvent[], metaType: number): TextEvent[] {
  return texts.filter((event) => event.metaType === metaType);
}

/** In a .kar file a space starts a word, so a few syllables with neither space nor hyphen are one word. */
function isShortKaraoke(events: readonly TextEvent[]): boolean {
  return events.length < 8 && events.every(({ metaType, text }) => metaType === MetaType.Text && !text.includes('-'));
}

function readLyrics(
  stored: readonly TextEvent[],
  dialect: LyricDialect,
  ticksPerQuarter: number,
): Pick<Words, 'lyrics' | 'chords' | 'otherVoices'> & { tags: Metadata } {
  const { words, chords } = dialect === 'plain' ? withoutChords(stored) : { words: stored, chords: [] };
  const events = oneVoiceOf(words, ticksPerQuarter);
  const [scanner, assembler] = [new LyricScanner(dialect), new LyricAssembler()];
  const tags: Metadata = {};
  for (const { tick, text } of events) {
    const signs = scanner.scan(text);
    assembler.add(tick, signs);
    for (const piece of signs) {
      if (piece.sign !== 'songInformation' || !piece.text) continue;
      const field = TAG_FIELDS.get(piece.item);
      if (field) tags[field] ??= piece.text;
    }
  }
  const needsSpaces = dialect === 'plain' && lacksSpaces(assembler.lyrics) && !isShortKaraoke(events);
  const lyrics = needsSpaces ? withWordSpaces(assembler.lyrics) : assembler.lyrics;
  return { lyrics, chords, otherVoices: words.length - events.length, tags };
}

function lyricsHeaderOf(texts: readonly TextEvent[]): Extract<XfCue, { type: 'xfLyricsHeader' }> | undefined {
  return ofType(texts, MetaType.CuePoint)
    .map(({ text }) => decodeXfCue(text))
    .find((cue) => cue?.type === 'xfLyricsHeader');
}

function readMarks(texts: readonly TextEvent[]): Pick<Words, 'marks' | 'startTick' | 'stopTick'> {
  const found: Pick<Words, 'marks' | 'startTick' | 'stopTick'> = { marks: [] };
  for (const { tick, metaType, text } of texts) {
    const [name, isCue] = [text.trim(), metaType === MetaType.CuePoint];
    if (isCue && name === START_CUE) found.startTick ??= tick;
    else if (isCue && name === STOP_CUE) found.stopTick ??= tick;
    else if (isCue ? !decodeXfCue(name) : metaType === MetaType.Marker) {
      found.marks.push({ tick, kind: isCue ? 'cue' : 'marker', name, ...(namesChorus(name) && { chorus: true }) });
    }
  }
  return found;
}

function readTrackNames(texts: readonly TextEvent[], timeline: Timeline): Map<number, string> {
  const names = new Map<number, string>();
  const sequenceName = sequenceNameOf(texts, timeline.tracks[0]);
  for (const event of [...ofType(texts, MetaType.TrackName), ...ofType(texts, MetaType.InstrumentName)]) {
    const [track, name] = [timeline.track[event.row], event.text.trim()];
    if (event !== sequenceName && name && !names.has(track)) names.set(track, name);
  }
  return names;
}

export function readWords(document: SmfDocument, timeline: Timeline, context: SmfContext): Words {
  const { events: texts, guess } = readTexts(document, context.encoding);
  reportDoubt(guess, context);
  const { statements, syllables, remarks } = textRolesOf(texts, timeline.tracks);
  const played = (events: readonly TextEvent[]): TextEvent[] =>
    events.map((event) => ({ ...event, tick: timeline.tick[event.row] })).sort((a, b) => a.tick - b.tick);
  const inTracks = texts.filter(({ chunk }) => chunk.id === 'MTrk');

  // XF 2.3: a side file outranks the XFKM chunk, and that the track.
  const sideKaraoke = sideFileTexts('XFKM', context, lyricsHeaderOf(texts)?.language);
  const places = [sideKaraoke, texts.filter(({ chunk }) => chunk.id === 'XFKM')];
  const outside = places.find((place) => ofType(place, MetaType.Lyric).length > 0);
  const { division } = document.header;
  const quarter =
    'ticksPerQuarter' in division ? division.ticksPerQuarter : (division.framesPerSecond * division.ticksPerFrame) / 2;
  const sung = ofType(inTracks, MetaType.Lyric).filter((event) => !isKaraokeHeader(event));
  const ofTracks = readLyrics(played(sung), dialectOf(inTracks), quarter);
  const chosen = outside
    ? readLyrics(ofType(outside, MetaType.Lyric), 'karaoke', quarter)
    : syllables.length > 0
      ? readLyrics(played(syllables), 'plain', quarter)
      : ofTracks;

  const stated = (label: Label): string => statements.find((statement) => statement.label === label)?.value ?? '';
  const channelsIn = (label: Label): number[] => (stated(label).match(/\d+/g) ?? []).map((text) => Number(text) - 1);
  const melody = lyricsHeaderOf([...(outside ?? []), ...texts])?.melodyChannels ?? [];
  return {
    metadata: readMetadata(statements, { ...ofTracks.tags, ...chosen.tags }, texts, sideFileTexts('XFIH', context)),
    rights: parseRestrictions(stated('restrictions')),
    lyrics: chosen.lyrics,
    chords: chosen.chords.length > 0 ? chosen.chords : ofTracks.chords,
    otherVoices: chosen.otherVoices,
    ...readMarks(played(inTracks.filter(({ metaType }) => metaType > MetaType.Lyric))),
    trackNames: readTrackNames(inTracks, timeline),
    channels: { melody, vibration: channelsIn('vibration'), lights: channelsIn('lights') },
    omitted: remarks.length,
  };
}
