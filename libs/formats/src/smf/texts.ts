import { tagAt } from '../core/byte-reader.js';
import { type EncodingGuess, fileTextDecoder } from '../text/index.js';
import { decodeXfCue } from '../xf/cues.js';
import { decodeXfHeader, isXfHeader, type XfHeader } from '../xf/information.js';
import { decodeIn, languageNamed, type XfLanguage } from '../xf/languages.js';
import { META, payloadOf, type SmfDocument, type SmfEvents, type SmfTrack } from './document.js';
import { isTextType, MetaType } from './meta.js';

/** A text meta event, in Unicode. */
export interface TextEvent {
  row: number;
  /** From the start of its chunk. */
  tick: number;
  chunk: SmfTrack;
  metaType: number;
  text: string;
  /** Set where the text is an XF information header. */
  header?: XfHeader;
}

/** Every text of a file, chunk by chunk. `encoding` is that of those that declare none. */
export interface FileTexts {
  encoding: string;
  guess?: EncodingGuess;
  events: TextEvent[];
}

type StoredText = Omit<TextEvent, 'text'> & { data: Uint8Array; language?: XfLanguage };

/** The language that an event declares for the lyrics from there on: by a `$Lyrc` header, or a `{@...}` tag. */
function languageDeclaredBy(metaType: number, data: Uint8Array): XfLanguage | undefined {
  if (metaType === MetaType.Lyric) return languageNamed(/^\{@(\w+)\}/.exec(tagAt(data, 0, 12))?.[1] ?? '');
  const cue = metaType === MetaType.CuePoint ? decodeXfCue(tagAt(data, 0, 96).replaceAll('\0', '')) : undefined;
  return cue?.type === 'xfLyricsHeader' ? cue.language : undefined;
}

function storedTexts(chunks: SmfDocument['chunks'], events: SmfEvents, inherited?: XfLanguage): StoredText[] {
  const stored: StoredText[] = [];
  let lyricLanguage = inherited;
  for (const chunk of chunks) {
    if (chunk.kind !== 'events') continue;
    for (let row = chunk.firstRow; row < chunk.endRow; row++) {
      const metaType = events.data1[row];
      if (events.status[row] !== META || !isTextType(metaType)) continue;
      const data = payloadOf(events, row);
      lyricLanguage = languageDeclaredBy(metaType, data) ?? lyricLanguage;
      const language = metaType === MetaType.Lyric ? lyricLanguage : undefined;
      stored.push({ row, tick: events.tick[row], chunk, metaType, data, language });
    }
  }
  return stored;
}

function declaresEncoding({ data, language }: StoredText): boolean {
  return language !== undefined || (isXfHeader(data) && languageNamed(tagAt(data, 5, 8).split(':')[0]) !== undefined);
}

/**
 * Decodes all text. What declares no encoding is judged together, unless `override` names one. `lyricLanguage` is for a
 * karaoke side file, whose header may stand in the main file.
 */
export function readTexts(
  { chunks, events }: Pick<SmfDocument, 'chunks' | 'events'>,
  override?: string,
  lyricLanguage?: XfLanguage,
): FileTexts {
  const stored = storedTexts(chunks, events, lyricLanguage);
  const undeclared = stored.filter((text) => !declaresEncoding(text)).map(({ data }) => data);
  const decoder = fileTextDecoder(undeclared, override);
  const decode = (data: Uint8Array): string => decoder.decode(data);
  return {
    encoding: decoder.encoding,
    guess: decoder.guess,
    events: stored.map(({ data, language, ...event }) => ({
      ...event,
      text: (language ? decodeIn(language, data) : decode(data)).replaceAll('\0', ''),
      header: event.metaType === MetaType.Text ? decodeXfHeader(data, decode) : undefined,
    })),
  };
}
