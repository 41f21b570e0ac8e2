import { type ByteReader, ByteWriter, FormatError, tagAt } from '../../core/index.js';
import type { SmafTagged } from '../document.js';

const COMMA = 0x2c;
const BACKSLASH = 0x5c;
export const MAX_TAGGED_BYTES = 0xffff;
/** More than any file has a use for; what follows is kept unparsed. */
const MAX_ITEMS = 4096;

/** The lead bytes of the code types whose second byte may be a backslash: Shift-JIS, GBK under the HZ code, Big5. */
const LEAD_BYTES: Readonly<Partial<Record<number, (byte: number) => boolean>>> = {
  0x00: (byte) => (byte >= 0x81 && byte <= 0x9f) || (byte >= 0xe0 && byte <= 0xfc),
  0x03: (byte) => byte >= 0x81,
  0x04: (byte) => byte >= 0x81,
};

const startsOption = (bytes: Uint8Array, at: number): boolean => /^[A-Za-z0-9]{2}:/.test(tagAt(bytes, at, 3));

/** A comma that no tag follows is part of the value: some writers do not escape theirs. */
function endOfValue(bytes: Uint8Array, start: number, codeType: number): number {
  const isLead = LEAD_BYTES[codeType];
  for (let at = start; at < bytes.length; at++) {
    const endsHere = bytes[at] === COMMA && (!bytes[at + 1] || startsOption(bytes, at + 1));
    if (endsHere) return at;
    if (bytes[at] === BACKSLASH || (isLead?.(bytes[at]) && bytes[at + 1] !== COMMA)) at++;
  }
  return bytes.length;
}

/** The `ST:title,` list of SMAF 4.2.6. */
export function readOptions(bytes: Uint8Array, codeType: number): { options: SmafTagged[]; rest: Uint8Array } {
  const options: SmafTagged[] = [];
  let end = 0;
  for (let at = 0; startsOption(bytes, at) && options.length < MAX_ITEMS; at = end + 1) {
    end = endOfValue(bytes, at + 3, codeType);
    options.push({ tag: tagAt(bytes, at, 2), value: bytes.subarray(at + 3, end) });
  }
  return { options, rest: bytes.subarray(end) };
}

export function writeOptions(writer: ByteWriter, options: readonly SmafTagged[]): ByteWriter {
  options.forEach(({ tag, value }, index) => writer.tag(`${index > 0 ? ',' : ''}${tag}:`).bytes(value));
  return writer;
}

export const escapeOption = (text: string): string => text.replace(/[\\,]/g, '\\$&');
/** SMAF 4.2.3: a backslash before anything else is ignored. */
export const unescapeOption = (text: string): string => text.replace(/\\(.?)/gs, '$1');

/** The tag, size and value items of SMAF 4.3. */
export function readTagList(reader: ByteReader): { items: SmafTagged[]; rest: Uint8Array } {
  const items: SmafTagged[] = [];
  const nextSize = (): number => 4 + reader.data[reader.position + 2] * 256 + reader.data[reader.position + 3];
  while (reader.remaining >= 4 && nextSize() <= reader.remaining && items.length < MAX_ITEMS) {
    items.push({ tag: reader.tag(2), value: reader.bytes(reader.u16be()) });
  }
  return { items, rest: reader.rest() };
}

export function writeTagList(items: readonly SmafTagged[]): ByteWriter {
  const writer = new ByteWriter();
  for (const { tag, value } of items) {
    if (value.length > MAX_TAGGED_BYTES)
      throw new FormatError('unwritable', `The value of ${tag} is too long for SMAF`);
    writer.tag(tag).u16be(value.length).bytes(value);
  }
  return writer;
}
