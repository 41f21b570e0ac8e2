import type { Piece } from './note-list.js';

/** A name and its colon, at the start of a line or, as lines lose their ends in mail, after a space. */
const NAME = /(?<=^|[\s"'“])([a-z][\w-]{1,30})[ \t]*[:：]/gi;

/** The `NAME: value` fields of a typed text, by their names in lower case. A value runs on to the next field. */
export class Fields {
  private readonly values = new Map<string, Piece>();
  /** Where the first field comes again. */
  readonly nextTune?: number;

  /** Only the `known` names start a field in the middle of a line, and only in a text whose `main` field is there. */
  constructor(text: string, known: readonly string[], main: string) {
    const isOneLine = !new RegExp(`^[ \\t>]*${main}[ \\t]*[:：]`, 'im').test(text);
    const startsLine = (index: number): boolean =>
      /(^|[\r\n])[ \t>"'“]*$/.test(text.slice(Math.max(0, index - 40), index));
    let open: Piece | undefined;
    for (const { 0: whole, 1: spelled, index } of text.matchAll(NAME)) {
      const name = spelled.toLowerCase();
      if (!startsLine(index) && !(isOneLine && known.includes(name))) continue;
      if (open) open.text = text.slice(open.index, index);
      if (this.values.has(main) && (name === known[0] || name === main)) {
        this.nextTune = index;
        return;
      }
      open = { index: index + whole.length, text: text.slice(index + whole.length) };
      this.values.set(name, open);
    }
  }

  get(name: string): Piece | undefined {
    return this.values.get(name);
  }

  /** The first line of a value. */
  line(name: string): string | undefined {
    return this.get(name)
      ?.text.split(/[\r\n]/, 1)[0]
      .trim();
  }
}
