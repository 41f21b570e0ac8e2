import { FormatError } from '../core/errors.js';
import type { ReadContext } from '../core/format.js';
import { enforceLimit } from '../core/limits.js';
import { reportDoubt } from '../text/index.js';
import { storeText, type TextForm, typedHead, TypedText } from '../tune/typed-text.js';
import type { RTTTL_DIAGNOSTICS } from './codes.js';
import { gluedNotes, parseItem, type RtttlValue } from './items.js';

export type RtttlContext = ReadContext<keyof typeof RTTTL_DIAGNOSTICS>;

/** `before` is the separators and space that precede its `text`. */
export type RtttlItem = RtttlValue & { before: string; text: string; offset: number; section: 'settings' | 'notes' };

/** `name:settings:notes`, with all its spacing kept. */
export interface RtttlDocument {
  form: TextForm;
  /** Lines above the tune, and any opening quotation mark. */
  preamble: string;
  name: string;
  items: RtttlItem[];
  /** What follows the last note. */
  trailer: string;
  size: number;
}

const HEAD_BYTES = 2048;
const BYTES_PER_ITEM = 200;
/** The settings between their colons. A tune without a name may lack the first. */
const SETTINGS =
  /(?:[:：]|^(?=\s*[a-z]\s*=))(?:[\s,;]*[a-z]{1,8}\s*=[ \t]*[\w.]{0,8}(?: bpm)?(?![\w.])){0,12}[\s,;]*[:：]/i;
/** Settings whose colons were mistyped or left out. Two of them are enough to tell. */
const LOOSE_SETTINGS =
  /[:：,;]?(?:[\s,;]*(?<![a-z])(?:[dobls]|bpm)\s*=[ \t]*\d{1,4}(?:\.\d{1,3})?(?: ?bpm)?(?![\w.#])){2,12}[\s,;]*[:：]?/i;
const ITEM = /[^\s,;，、:："'“”‘’\0\cZ](?:[^,;，、:："'“”‘’\0\cZ]*[^\s,;，、:："'“”‘’\0\cZ])?/g;

interface Sections {
  nameStart: number;
  settingsStart: number;
  notesStart: number;
  notesEnd: number;
}

export function sectionsOf(text: string): Sections | undefined {
  const [strict, loose] = [SETTINGS, LOOSE_SETTINGS].map((pattern) => pattern.exec(text.slice(0, HEAD_BYTES)));
  // In a list, a later tune may be typed better than the first.
  const isLoose = loose && (!strict || loose.index + loose[0].length <= strict.index + 1);
  const settings = isLoose ? loose : strict;
  if (!settings) return undefined;
  const above = text.slice(0, settings.index).trimEnd();
  const lineStart = Math.max(above.lastIndexOf('\n'), above.lastIndexOf('\r')) + 1;
  const isQuoted = /^\s*["“]/.test(above.slice(lineStart)) && !/\S.*["”]/.test(above.slice(lineStart));
  const nameStart = isQuoted ? lineStart + above.slice(lineStart).search(/["“]/) + 1 : lineStart;
  const notesStart = settings.index + settings[0].length;
  // A later line with a colon is the next tune of a collection.
  const nextColon = text.indexOf(':', notesStart);
  const lastLine = nextColon < 0 ? -1 : Math.max(text.lastIndexOf('\n', nextColon), text.lastIndexOf('\r', nextColon));
  return {
    nameStart,
    settingsStart: settings.index,
    notesStart,
    notesEnd: lastLine > notesStart ? lastLine : text.length,
  };
}

/** Items between `start` and `end`, with their indexes. Space alone separates them where commas were left out. */
function* itemsIn(text: string, start: number, end: number): Generator<[index: number, text: string, RtttlValue]> {
  for (const { 0: chunk, index } of text.slice(start, end).matchAll(ITEM)) {
    const value = parseItem(chunk);
    const isOne = value.type === 'setting' ? chunk.split('=').length === 2 : value.type !== 'unreadable';
    const words = /[^\s=]+(?:\s*=\s*[^\s=]*)?|=/g;
    // "e b" is two notes, although "eb" is one.
    const glued = value.type === 'unreadable' ? gluedNotes(chunk) : [];
    if (glued.length > 0) for (const [at, note] of glued) yield [start + index + at, note, parseItem(note)];
    else if (!/\s/.test(chunk) || (isOne && !/^[^=]*[a-h]\s+b/i.test(chunk))) yield [start + index, chunk, value];
    else for (const word of chunk.matchAll(words)) yield [start + index + word.index, word[0], parseItem(word[0])];
  }
}

/** RTTTL has no signature: text is taken for it if it has settings or the two colons, and mostly notes after them. */
export function looksLikeRtttl(bytes: Uint8Array): boolean {
  const head = typedHead(bytes, HEAD_BYTES);
  const sections = sectionsOf(head);
  if (!sections || /\0/.test(head.slice(0, sections.notesStart))) return false;
  const types = [...itemsIn(head, sections.notesStart, sections.notesEnd)].slice(0, 32).map(([, , { type }]) => type);
  const notes = types.filter((type) => type === 'note' || type === 'rest').length;
  const hasSettings = /^(?=.*[dob]\s*=)[:：a-z\s].*[:：]$/is.test(
    head.slice(sections.settingsStart, sections.notesStart),
  );
  return hasSettings ? notes > 0 || types.length === 0 : notes > types.length / 2;
}

export function readRtttl(bytes: Uint8Array, context: RtttlContext): RtttlDocument {
  const typed = new TypedText(bytes, context.encoding);
  const { text } = typed;
  reportDoubt(typed.guess, context);
  const sections = sectionsOf(text);
  if (!sections) throw new FormatError('malformed', 'The text is not name:settings:notes', 0);
  if (!typed.isFaithful)
    context.diagnostics.repair('warning', 'rtttl-bad-text', 0, `The text is not all ${typed.form.encoding}`);
  const { nameStart, settingsStart, notesStart, notesEnd } = sections;
  const items: RtttlItem[] = [];
  let end = settingsStart;
  const ranges = [['settings', settingsStart, notesStart] as const, ['notes', notesStart, notesEnd] as const];
  for (const [section, from, to] of ranges) {
    for (const [index, itemText, value] of itemsIn(text, from, to)) {
      const offset = typed.offsetOf(index);
      enforceLimit(context.limits, 'maxEvents', items.length + 1, offset);
      context.unpacked.spend(BYTES_PER_ITEM, offset);
      items.push({ ...value, before: text.slice(end, index), text: itemText, offset, section });
      end = index + itemText.length;
    }
  }
  if (!items.some(({ type }) => type === 'note' || type === 'rest')) {
    throw new FormatError('truncated', 'The tune ends before its first note', bytes.length);
  }
  if (!/[:：]$/.test(text.slice(settingsStart, notesStart))) {
    context.diagnostics.report('warning', 'rtttl-punctuation', items[0].offset, 'No colon follows the settings');
  }
  const [preamble, name] = [text.slice(0, nameStart), text.slice(nameStart, settingsStart)];
  return { form: typed.form, preamble, name, items, trailer: text.slice(end), size: bytes.length };
}

export function writeRtttl({ form, preamble, name, items, trailer }: RtttlDocument): Uint8Array {
  return storeText(preamble + name + items.map(({ before, text }) => before + text).join('') + trailer, form);
}
