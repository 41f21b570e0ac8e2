import { decodeText, encodeText, type EncodingGuess, guessEncoding } from '../text/index.js';
import { byteOrderMark } from '../text/unicode.js';

/** How a text file is stored. */
export interface TextForm {
  encoding: string;
  byteOrderMark: boolean;
}

export const PLAIN_UTF8: Readonly<TextForm> = { encoding: 'utf-8', byteOrderMark: false };

/** UTF-16 without a mark shows by the zero half of each ASCII character. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 256);
  const zerosAt = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) < head.length / 4 || Math.min(even, odd) > head.length / 8) return undefined;
  return even > odd ? 'utf-16be' : 'utf-16le';
}

/** A file that a person typed, in whatever encoding their editor saved it. */
export class TypedText {
  readonly form: TextForm;
  readonly text: string;
  readonly guess: EncodingGuess;
  private last: { index: number; offset: number };

  constructor(
    private readonly bytes: Uint8Array,
    override?: string,
  ) {
    const mark = byteOrderMark(bytes);
    const known = mark?.encoding ?? unmarkedUtf16(bytes) ?? override;
    this.guess = known === undefined ? guessEncoding([bytes]) : { encoding: known };
    const { encoding } = this.guess;
    this.form = { encoding, byteOrderMark: mark !== undefined };
    this.text = decodeText(bytes, encoding);
    this.last = { index: 0, offset: mark?.length ?? 0 };
  }

  /** Whether the text would be stored as the same bytes: not so where some were no characters. */
  get isFaithful(): boolean {
    const stored = storeText(this.text, this.form);
    return stored.length === this.bytes.length && stored.every((byte, at) => byte === this.bytes[at]);
  }

  /** The byte offset of a character. It is quick when asked in rising order. */
  offsetOf(index: number): number {
    if (this.text.length === this.bytes.length) return index;
    const { last } = this;
    const between = this.text.slice(Math.min(index, last.index), Math.max(index, last.index));
    const offset = last.offset + Math.sign(index - last.index) * encodeText(between, this.form.encoding).length;
    this.last = { index, offset };
    return offset;
  }
}

/** The start of a file as text, for telling its format. An encoding that is not UTF-16 or 32 spells ASCII as ASCII. */
export function typedHead(bytes: Uint8Array, length: number): string {
  const head = bytes.subarray(0, length);
  return decodeText(head, unmarkedUtf16(head) ?? 'utf-8');
}

export function storeText(text: string, { encoding, byteOrderMark: isMarked }: TextForm): Uint8Array {
  return encodeText((isMarked ? '\ufeff' : '') + text, encoding);
}

/** Text for a message: short, and on one line. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 24 ? `${text.slice(0, 24)}...` : text);
}
