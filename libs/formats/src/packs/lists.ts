import type { FormatName } from '#media';
import { sectionsOf } from '../rtttl/document.js';
import { parseItem } from '../rtttl/items.js';

const LINE = /[^\r\n]+/g;
/** Less than the reader looks ahead, so that no tune is stepped over. */
const PROSE_STEP = 1024;

/** Without the lines at the end that introduce the next tune. */
function withoutProse(notes: string): string {
  const isNotes = (line: string): boolean => {
    const items = line.split(/[\s,;"]+/).filter(Boolean);
    return items.filter((item) => parseItem(item).type !== 'unreadable').length * 2 > items.length;
  };
  const last = [...notes.matchAll(LINE)].findLast(({ 0: line }, index) => index === 0 || isNotes(line));
  return last ? notes.slice(0, last.index + last[0].length) : notes;
}

function rtttlTunes(text: string): string[] {
  const tunes: string[] = [];
  for (let rest = text; rest.length > 0;) {
    const sections = sectionsOf(rest);
    if (sections) {
      const { nameStart, notesStart, notesEnd } = sections;
      tunes.push(rest.slice(nameStart, notesStart) + withoutProse(rest.slice(notesStart, notesEnd)));
    }
    rest = rest.slice(sections?.notesEnd ?? PROSE_STEP);
  }
  return tunes;
}

function startingWith(start: RegExp): (text: string) => string[] {
  return (text) => text.split(start).filter((part) => start.test(part));
}

/** For the text formats that people collect in one file, the text of each tune. */
export const LISTS: Readonly<Partial<Record<FormatName, (text: string) => string[]>>> = {
  rtttl: rtttlTunes,
  imelody: startingWith(/(?=BEGIN\s*:\s*IMELODY)/i),
  emelody: startingWith(/(?=BEGIN\s*:\s*EMELODY)/i),
  flipper: startingWith(/(?=Filetype\s*:\s*Flipper)/i),
};
