// The Standard Compression Scheme for Unicode (Unicode Technical Standard 6), XMF's "compressed Unicode".
import { ByteWriter } from '../core/byte-writer.js';

const STATIC_WINDOWS = [0x0000, 0x0080, 0x0100, 0x0300, 0x2000, 0x2080, 0x2100, 0x3000];
const INITIAL_WINDOWS = [0x0080, 0x00c0, 0x0400, 0x0600, 0x0900, 0x3040, 0x30a0, 0xff00];
/** The windows that the indexes F9 to FF define. */
const FIXED_WINDOWS = [0x00c0, 0x0250, 0x0370, 0x0530, 0x3040, 0x30a0, 0xff60];
const PLAIN_CONTROLS = [0x00, 0x09, 0x0a, 0x0d];

const Tag = { SQ0: 0x01, SDX: 0x0b, SQU: 0x0e, SCU: 0x0f, SC0: 0x10, SD0: 0x18 } as const;
const UnicodeTag = { UC0: 0xe0, UD0: 0xe8, UQU: 0xf0, UDX: 0xf1, Reserved: 0xf2 } as const;

function windowAt(index: number): number {
  return FIXED_WINDOWS[index - 0xf9] ?? index * 0x80 + (index < 0x68 ? 0 : 0xac00);
}

class ScsuDecoder {
  private readonly windows = [...INITIAL_WINDOWS];
  private active = 0;
  private unicodeMode = false;
  private at = 0;
  private text = '';

  constructor(private readonly bytes: Uint8Array) {}

  decode(): string {
    while (this.at < this.bytes.length) {
      if (this.unicodeMode) this.unicodeStep(this.next());
      else this.singleByteStep(this.next());
    }
    return this.text;
  }

  private singleByteStep(byte: number): void {
    if (byte >= 0x80) this.put(this.windows[this.active] + byte - 0x80);
    else if (byte >= 0x20 || PLAIN_CONTROLS.includes(byte)) this.put(byte);
    else if (byte >= Tag.SD0) this.select(byte - Tag.SD0, windowAt(this.next()));
    else if (byte >= Tag.SC0) this.select(byte - Tag.SC0);
    else if (byte === Tag.SCU) this.unicodeMode = true;
    else if (byte === Tag.SQU) this.put(this.next() * 256 + this.next());
    else if (byte === Tag.SDX) this.selectExtended();
    else if (byte < Tag.SQ0 + 8) this.quote(byte - Tag.SQ0, this.next());
    else this.put(0xfffd);
  }

  private unicodeStep(byte: number): void {
    if (byte < UnicodeTag.UC0 || byte > UnicodeTag.Reserved) this.put(byte * 256 + this.next());
    else if (byte < UnicodeTag.UD0) this.select(byte - UnicodeTag.UC0);
    else if (byte < UnicodeTag.UQU) this.select(byte - UnicodeTag.UD0, windowAt(this.next()));
    else if (byte === UnicodeTag.UQU) this.put(this.next() * 256 + this.next());
    else if (byte === UnicodeTag.UDX) this.selectExtended();
    else this.put(0xfffd);
  }

  private quote(window: number, byte: number): void {
    this.put(byte < 0x80 ? STATIC_WINDOWS[window] + byte : this.windows[window] + byte - 0x80);
  }

  private select(window: number, start: number = this.windows[window]): void {
    this.windows[window] = start;
    this.active = window;
    this.unicodeMode = false;
  }

  private selectExtended(): void {
    const value = this.next() * 256 + this.next();
    this.select(value >> 13, 0x10000 + (value & 0x1fff) * 0x80);
  }

  private next(): number {
    return this.bytes[this.at++] ?? 0;
  }

  private put(point: number): void {
    this.text += String.fromCodePoint(this.at > this.bytes.length ? 0xfffd : point);
  }
}

export function decodeScsu(bytes: Uint8Array): string {
  return new ScsuDecoder(bytes).decode();
}

/** Alphabets take a byte a letter through a window; ideographs and the rest are quoted. */
export function encodeScsu(text: string): Uint8Array {
  const writer = new ByteWriter();
  const windows = [...INITIAL_WINDOWS];
  let active = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    const holds = (start: number): boolean => unit >= start && unit < start + 0x80;
    if (unit < 0x80) {
      if (unit < 0x20 && !PLAIN_CONTROLS.includes(unit)) writer.u8(Tag.SQ0);
      writer.u8(unit);
    } else if (holds(windows[active])) {
      writer.u8(0x80 + unit - windows[active]);
    } else if (windows.some(holds)) {
      active = windows.findIndex(holds);
      writer.u8(Tag.SC0 + active).u8(0x80 + unit - windows[active]);
    } else if (unit < 0x3400) {
      active = 4;
      windows[active] = unit & ~0x7f;
      writer.bytes([Tag.SD0 + active, unit >> 7, 0x80 | (unit & 0x7f)]);
    } else {
      writer.u8(Tag.SQU).u16be(unit);
    }
  }
  return writer.finish();
}
