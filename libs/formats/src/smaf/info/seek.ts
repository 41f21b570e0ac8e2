import { type ByteReader, ByteWriter, tagAt } from '../../core/index.js';
import type { SmafPlayRange, SmafSeekEntry, SmafSeekInfo } from '../document.js';

const COMMA = 0x2c;
/** More entries, or letters in a list, than any file has a use for. What follows is kept unparsed. */
const MAX_ITEMS = 4096;
const POINT_TAGS = { start: 'st:', stop: 'sp:' } as const;

/** The phrases that have a meaning (SMAF 4.4.1), in the order of the flags of `Pro`+05. */
export const PHRASE_NAMES: Readonly<Record<string, string>> = {
  A: 'A', B: 'B', E: 'Ending', I: 'Intro', K: 'Interlude', S: 'Chorus', R: 'Refrain',
}; // prettier-ignore

/** The letters of the phrases that a play range holds. */
export function flaggedPhrases(phraseFlags: number): string[] {
  return Object.keys(PHRASE_NAMES).filter((_, index) => (phraseFlags << index) >>> 31);
}

function readEntry(reader: ByteReader, width: 1 | 4): SmafSeekEntry | undefined {
  if (reader.remaining < 4) return undefined;
  const tag = reader.tag(3);
  const type = (['start', 'stop'] as const).find((name) => POINT_TAGS[name] === tag);
  if (type && reader.remaining >= width) return { type, address: width === 1 ? reader.u8() : reader.u32be(), width };
  if (/^P[a-zA-Z]:/.test(tag) && reader.remaining >= 8) {
    return { type: 'phrase', letter: tag[1], start: reader.u32be(), stop: reader.u32be() };
  }
  if (tag !== 'SL:') return undefined;
  const comma = reader.data.indexOf(COMMA, reader.position);
  const length = comma < 0 ? reader.remaining : comma - reader.position;
  return length <= MAX_ITEMS ? { type: 'list', letters: reader.tag(length) } : undefined;
}

/** Values are binary and may hold commas, so each is read by its length. */
export function readSeekInfo(reader: ByteReader, inPhrases: boolean): Pick<SmafSeekInfo, 'entries' | 'rest'> {
  const entries: SmafSeekEntry[] = [];
  let end = 0;
  while (entries.length === 0 || tagAt(reader.data, end, 1) === ',') {
    reader.position = entries.length === 0 ? 0 : end + 1;
    const entry = readEntry(reader, inPhrases ? 1 : 4);
    if (!entry || entries.length === MAX_ITEMS) break;
    entries.push(entry);
    end = reader.position;
  }
  return { entries, rest: reader.data.subarray(end) };
}

export function writeSeekInfo({ entries, rest }: SmafSeekInfo): Uint8Array {
  const writer = new ByteWriter();
  for (const entry of entries) {
    if (writer.length > 0) writer.u8(COMMA);
    if (entry.type === 'list') writer.tag(`SL:${entry.letters}`);
    else if (entry.type === 'phrase') writer.tag(`P${entry.letter}:`).u32be(entry.start).u32be(entry.stop);
    else if (entry.width === 1) writer.tag(POINT_TAGS[entry.type]).u8(entry.address);
    else writer.tag(POINT_TAGS[entry.type]).u32be(entry.address);
  }
  return writer.bytes(rest).finish();
}

export function readPlayRange(reader: ByteReader): Omit<SmafPlayRange, 'kind' | 'id'> {
  const [phraseFlags, start, stop] = [reader.u32be(), reader.u32be(), reader.u32be()];
  const length = Math.min(flaggedPhrases(phraseFlags).length, Math.floor(reader.remaining / 8));
  const phrases = Array.from({ length }, () => ({ start: reader.u32be(), stop: reader.u32be() }));
  return { phraseFlags, start, stop, phrases, rest: reader.rest() };
}

export function writePlayRange(range: SmafPlayRange): Uint8Array {
  const writer = new ByteWriter().u32be(range.phraseFlags);
  for (const { start, stop } of [range, ...range.phrases]) writer.u32be(start).u32be(stop);
  return writer.bytes(range.rest).finish();
}
