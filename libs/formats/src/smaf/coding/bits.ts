import { BitReader, BitWriter } from '../../core/bits.js';
import { FormatError } from '../../core/index.js';

/** Named fields with their widths, from the first byte's bit 7 on. */
export type BitLayout = Readonly<Record<string, number>>;
export type BitFields<Layout extends BitLayout> = { -readonly [Name in keyof Layout]: number };

export function layoutBytes(layout: BitLayout): number {
  return Object.values(layout).reduce((bits, width) => bits + width, 0) / 8;
}

export function unpackFields<Layout extends BitLayout>(layout: Layout, bytes: Uint8Array): BitFields<Layout> {
  const reader = new BitReader(bytes);
  const fields: Record<string, number> = {};
  for (const name in layout) fields[name] = reader.bits(layout[name]);
  return fields as BitFields<Layout>;
}

/** Packs the fields that the layout names. One that is not given is zero; a flag is one bit. */
export function packFields<Layout extends BitLayout>(
  layout: Layout,
  fields: Partial<Record<keyof Layout, number | boolean>>,
): Uint8Array {
  const writer = new BitWriter();
  for (const name in layout) {
    const value = Number(fields[name] ?? 0);
    if (!Number.isInteger(value) || value < 0 || value >= 2 ** layout[name]) {
      throw new FormatError('unwritable', `${value} does not fit the ${layout[name]} bits of the SMAF field "${name}"`);
    }
    writer.bits(value, layout[name]);
  }
  return writer.finish();
}

/** Every field of a layout: those given, and zero for the others. */
export function fieldsOf<Layout extends BitLayout>(
  layout: Layout,
  given: Partial<Record<keyof Layout, number | boolean>>,
): BitFields<Layout> {
  return unpackFields(layout, packFields(layout, given));
}

/** The MA-3's packing for exclusives: a byte of top bits, then up to seven bytes without theirs. */
export function packSevenBit(bytes: Uint8Array): Uint8Array {
  const packed = new Uint8Array(bytes.length + Math.ceil(bytes.length / 7));
  bytes.forEach((byte, index) => {
    const group = Math.floor(index / 7) * 8;
    packed[group] |= (byte >> 7) << (6 - (index % 7));
    packed[group + 1 + (index % 7)] = byte & 0x7f;
  });
  return packed;
}

export function unpackSevenBit(packed: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(packed.length - Math.ceil(packed.length / 8));
  for (let index = 0; index < bytes.length; index++) {
    const group = Math.floor(index / 7) * 8;
    bytes[index] = ((packed[group] << (1 + (index % 7))) & 0x80) | packed[group + 1 + (index % 7)];
  }
  return bytes;
}
