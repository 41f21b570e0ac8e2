import { FormatError } from '../core/errors.js';
import type { ReadContext } from '../core/format.js';
import { enforceLimit } from '../core/limits.js';
import { reportDoubt } from '../text/index.js';
import { storeText, type TextForm, typedHead, TypedText } from '../tune/typed-text.js';
import type { IMELODY_DIAGNOSTICS } from './codes.js';
import { type ImelodyValue, parseMelody } from './items.js';

export type ImelodyContext = ReadContext<keyof typeof IMELODY_DIAGNOSTICS>;

/** `NAME:value`, with the lines that continue it. */
export interface ImelodyField {
  /** In capitals. Empty for text before BEGIN and after END. */
  name: string;
  value: string;
  /** As it stands in the file, with its line ends. */
  text: string;
  offset: number;
}

/** A note, rest or command of a melody, with its place in the file. */
export type ImelodyItem = ImelodyValue & { offset: number };

/** An iMelody file as its fields and the items of its melody. */
export interface ImelodyDocument {
  form: TextForm;
  fields: ImelodyField[];
  /** What the MELODY fields say. */
  items: ImelodyItem[];
  size: number;
}

const HEAD_BYTES = 1024;
const BYTES_PER_ITEM = 200;
const BEGIN = /^[ \t"]*BEGIN\s*:\s*IMELODY/im;
const FIELD = /^[ \t"]*([a-z][a-z-]{1,31})[ \t]*:/i;
const NAMES = 'VERSION|FORMAT|NAME|COMPOSER|BEAT|STYLE|VOLUME|COPYRIGHT|MELODY';
const STANDARD_FIELD = new RegExp(`^(BEGIN|${NAMES}|END)$`);
/** Without BEGIN, a text is iMelody if it opens with a field and has a melody with the lengths that eMelody lacks. */
const OPENS_WITH_FIELD = new RegExp(`^[\\s"]*(${NAMES})[ \\t]*:`, 'i');
const MELODY_OF_NOTES = /MELODY[ \t]*:\s*(?:[(*#&v+\d\s-]|(?:led|vibe|back)o(?:n|ff))*[a-gr][#&]?[0-5]/i;
/** A line that holds several fields, because a message or a web form has lost its line ends. */
const JOINED_LINES = new RegExp(
  `^[ \\t"]*(BEGIN\\s*:\\s*IMELODY.*(${NAMES})|(VERSION|FORMAT|BEAT|STYLE|VOLUME)\\s*:.*MELODY)\\s*:`,
  'i',
);
const BEFORE_FIELD = new RegExp(`(?=(?:${NAMES})[ \\t]*:)`, 'i');
const LINE = /[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g;
/** What is no part of a melody: space of any kind, and the commas and padding that people and editors add. */
const FILLER = /[\s,\0\cZ]/;

/** Where the tune starts in a text, or -1. */
function startOf(text: string): number {
  const head = text.slice(0, HEAD_BYTES);
  const isHeadless = OPENS_WITH_FIELD.test(head) && MELODY_OF_NOTES.test(head);
  return isHeadless && !BEGIN.test(head) ? head.search(/\S/) : text.search(BEGIN);
}

function* linesOf(text: string): Generator<string> {
  for (const [line] of text.matchAll(LINE))
    yield* JOINED_LINES.test(line.slice(0, HEAD_BYTES)) ? line.split(BEFORE_FIELD) : [line];
}

export function looksLikeImelody(bytes: Uint8Array): boolean {
  return startOf(typedHead(bytes, HEAD_BYTES)) >= 0;
}

/** An indented line is a folded one, unless it plainly starts a field. */
function fieldNameOf(line: string): string | undefined {
  const name = FIELD.exec(line)?.[1].toUpperCase();
  return name && (STANDARD_FIELD.test(name) || !/^[ \t]/.test(line)) ? name : undefined;
}

type Span = { name: string; start: number; end: number };

function fieldSpans(text: string, context: ImelodyContext): Span[] {
  const begin = startOf(text);
  if (begin < 0) throw new FormatError('malformed', 'There is no BEGIN:IMELODY line', 0);
  const spans: Span[] = begin > 0 ? [{ name: '', start: 0, end: begin }] : [];
  for (const line of linesOf(text.slice(begin))) {
    const [name, start, last] = [fieldNameOf(line), spans.at(-1)?.end ?? 0, spans.at(-1)];
    if (last?.name === 'END') return [...spans, { name: '', start, end: text.length }];
    if (name) context.unpacked.spend(BYTES_PER_ITEM);
    if (name || !last) spans.push({ name: name ?? '', start, end: start + line.length });
    else last.end += line.length;
  }
  return spans;
}

/** Some writers put END:IMELODY on the melody's own line. */
function withEndApart(span: Span, text: string): Span[] {
  const at = span.name === 'MELODY' ? text.slice(span.start, span.end).search(/END ?: ?IMELODY/i) : -1;
  return at < 0
    ? [span]
    : [
        { ...span, end: span.start + at },
        { ...span, name: 'END', start: span.start + at },
      ];
}

function readItems(typed: TypedText, { start, end }: Span, items: ImelodyItem[], context: ImelodyContext): void {
  const { text } = typed;
  let index = text.indexOf(':', start) + 1;
  const melody = text
    .slice(index, end)
    .replace(new RegExp(FILLER, 'g'), '')
    .replace(/[A-Z]+/g, (run) => run.toLowerCase());
  let passed = 0;
  for (const [place, value] of parseMelody(melody)) {
    for (; passed < place || FILLER.test(text[index]); index++) passed += Number(!FILLER.test(text[index]));
    const offset = typed.offsetOf(index);
    enforceLimit(context.limits, 'maxEvents', items.length + 1, offset);
    context.unpacked.spend(BYTES_PER_ITEM, offset);
    items.push({ ...value, offset });
  }
}

export function readImelody(bytes: Uint8Array, context: ImelodyContext): ImelodyDocument {
  const typed = new TypedText(bytes, context.encoding);
  const { diagnostics } = context;
  reportDoubt(typed.guess, context);
  if (!typed.isFaithful)
    diagnostics.repair('warning', 'imelody-bad-text', 0, `The text is not all ${typed.form.encoding}`);
  const items: ImelodyItem[] = [];
  const spans = fieldSpans(typed.text, context).flatMap((span) => withEndApart(span, typed.text));
  const fields = spans.map((span): ImelodyField => {
    const [text, offset] = [typed.text.slice(span.start, span.end), typed.offsetOf(span.start)];
    if (span.name === 'MELODY') readItems(typed, span, items, context);
    const value = span.name ? text.slice(text.indexOf(':') + 1).replace(/(?:\r\n|\r|\n)[ \t]/g, '') : '';
    return { name: span.name, value: value.replace(/[\r\n]+/g, ' ').trim(), text, offset };
  });
  const hasEnd = fields.some(({ name }) => name === 'END');
  if (!items.some(({ type }) => type !== 'unreadable')) {
    throw new FormatError(hasEnd ? 'malformed' : 'truncated', 'The file has no melody', bytes.length);
  }
  if (!fields.some(({ name }) => name === 'BEGIN')) {
    diagnostics.report('warning', 'imelody-no-begin', 0, 'The file starts without BEGIN:IMELODY');
  } else if (!hasEnd) {
    // Without a line end after it, the melody may have been cut anywhere.
    const isCut = spans.at(-1)?.name === 'MELODY' && !/[\r\n]/.test(typed.text.slice(-2));
    diagnostics.report(
      isCut ? 'error' : 'warning',
      'imelody-no-end',
      bytes.length,
      'The file ends without END:IMELODY',
    );
  }
  return { form: typed.form, fields, items, size: bytes.length };
}

export function writeImelody({ fields, form }: ImelodyDocument): Uint8Array {
  return storeText(fields.map(({ text }) => text).join(''), form);
}

export function fieldNamed({ fields }: ImelodyDocument, name: string): ImelodyField | undefined {
  return fields.find((field) => field.name === name);
}
