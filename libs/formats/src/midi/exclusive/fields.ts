// The vocabulary in which exclusive messages are laid out. One description serves for decoding, encoding and the type.
import { ByteReader } from '../../core/byte-reader.js';
import { ByteWriter } from '../../core/byte-writer.js';
import { FormatError } from '../../core/errors.js';

/** How one value is stored. `read` throws `FormatError` on bytes that are not such a value. */
export interface Field<Value> {
  read(reader: ByteReader): Value;
  write(writer: ByteWriter, value: Value): void;
}

export type ValueOf<F> = F extends Field<infer Value> ? Value : never;
export type Fields = Record<string, Field<unknown>>;

type OptionalNames<F extends Fields> = {
  [Name in keyof F]: undefined extends ValueOf<F[Name]> ? Name : never;
}[keyof F];
export type ValuesOf<F extends Fields> = { [Name in Exclude<keyof F, OptionalNames<F>>]: ValueOf<F[Name]> } & {
  [Name in OptionalNames<F>]?: ValueOf<F[Name]>;
};

export function mismatch(what: string): FormatError {
  return new FormatError('malformed', `The message has ${what}`);
}

/** The value, if `bytes` hold exactly one. */
export function readWhole<Value>(field: Field<Value>, bytes: Uint8Array): Value | undefined {
  try {
    const reader = new ByteReader(bytes);
    const value = field.read(reader);
    return reader.remaining === 0 ? value : undefined;
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

export function bytesOf<Value>(field: Field<Value>, value: Value): Uint8Array {
  const writer = new ByteWriter(32);
  field.write(writer, value);
  return writer.finish();
}

/** A number in seven-bit bytes, least significant first unless told otherwise. */
export function unsigned(length: number, order: 'lsb' | 'msb' = 'lsb'): Field<number> {
  const weights = Array.from({ length }, (_, index) => 128 ** (order === 'lsb' ? index : length - 1 - index));
  return {
    read: (reader) => weights.reduce((value, weight) => value + reader.u8() * weight, 0),
    write(writer, value) {
      if (!Number.isInteger(value) || value < 0 || value >= 128 ** length) {
        throw new FormatError('unwritable', `${value} does not fit ${7 * length} bits of a MIDI message`);
      }
      for (const weight of weights) writer.u8(Math.floor(value / weight) % 128);
    },
  };
}

export const u7 = unsigned(1);
export const u14 = unsigned(2);
export const u14MsbFirst = unsigned(2, 'msb');

/** A field whose stored form is another's. */
export function mapped<Stored, Value>(
  field: Field<Stored>,
  decode: (stored: Stored) => Value,
  encode: (value: Value) => Stored,
): Field<Value> {
  return { read: (reader) => decode(field.read(reader)), write: (writer, value) => field.write(writer, encode(value)) };
}

/** `(stored - centre) * step`. */
export function scaled(field: Field<number>, centre: number, step: number = 1): Field<number> {
  return mapped(
    field,
    (stored) => (stored - centre) * step,
    (value) => Math.round(value / step) + centre,
  );
}

export const flag: Field<boolean> = mapped(u7, Boolean, Number);

/** A code under its name, or as a number where it has none. */
export function named<const Name extends string>(
  names: Readonly<Record<number, Name>>,
  field: Field<number> = u7,
): Field<Name | number> {
  const codes = new Map(Object.entries(names).map(([code, name]) => [name, Number(code)]));
  return mapped<number, Name | number>(
    field,
    (code) => names[code] ?? code,
    (name) => (typeof name === 'number' ? name : (codes.get(name) ?? -1)),
  );
}

export function struct<F extends Fields>(fields: F): Field<ValuesOf<F>> {
  const entries = Object.entries(fields);
  return {
    read(reader) {
      const values = entries.map(([name, field]) => [name, field.read(reader)] as const);
      return Object.fromEntries(values.filter(([, value]) => value !== undefined)) as ValuesOf<F>;
    },
    write(writer, values) {
      for (const [name, field] of entries) field.write(writer, (values as Record<string, unknown>)[name]);
    },
  };
}

/** `count` items, or as many as there are. */
export function list<Item>(item: Field<Item>, count?: number): Field<Item[]> {
  return {
    read(reader) {
      const items: Item[] = [];
      while (count === undefined ? reader.remaining > 0 : items.length < count) items.push(item.read(reader));
      return items;
    },
    write(writer, items) {
      if (count !== undefined && items.length !== count) {
        throw new FormatError('unwritable', `A MIDI message needs ${count} values where ${items.length} are given`);
      }
      for (const value of items) item.write(writer, value);
    },
  };
}

/** All the bytes that are left. */
export const remainder: Field<number[]> = { ...list(u7), read: (reader) => Array.from(reader.rest()) };

/** Items after their number. */
export function counted<Item>(item: Field<Item>): Field<Item[]> {
  return {
    read: (reader) => list(item, reader.u8()).read(reader),
    write(writer, items) {
      u7.write(writer, items.length);
      list(item).write(writer, items);
    },
  };
}

/** A value after its length in bytes. */
export function sized<Value>(field: Field<Value>, length: Field<number> = u7): Field<Value> {
  return {
    read(reader) {
      const inner = reader.slice(length.read(reader));
      const value = field.read(inner);
      if (inner.remaining > 0) throw mismatch('bytes left over');
      return value;
    },
    write(writer, value) {
      const bytes = bytesOf(field, value);
      length.write(writer, bytes.length);
      writer.bytes(bytes);
    },
  };
}

/** A value that is absent when the message has ended. */
export function optional<Value>(field: Field<Value>): Field<Value | undefined> {
  return {
    read: (reader) => (reader.remaining > 0 ? field.read(reader) : undefined),
    write: (writer, value) => (value === undefined ? undefined : field.write(writer, value)),
  };
}

export function asText(bytes: Field<number[]>): Field<string> {
  return mapped(
    bytes,
    (codes) => codes.map((code) => String.fromCharCode(code)).join(''),
    (text) => Array.from(text, (letter) => letter.charCodeAt(0)),
  );
}

/** ASCII of a fixed length, filled with spaces. */
export function ascii(length: number): Field<string> {
  return mapped(
    asText(list(u7, length)),
    (text) => text.replace(/ +$/, ''),
    (text) => text.padEnd(length),
  );
}

export const zeroTerminated: Field<string> = asText({
  read(reader) {
    const codes: number[] = [];
    for (let code = reader.u8(); code !== 0; code = reader.u8()) codes.push(code);
    return codes;
  },
  write: (writer, codes) => remainder.write(writer, [...codes, 0]),
});

/** One byte, or three of which the first is 0. */
export const manufacturerId: Field<number[]> = {
  read(reader) {
    const first = reader.u8();
    return first === 0 ? [0, reader.u8(), reader.u8()] : [first];
  },
  write: (writer, id) => remainder.write(writer, id),
};

type VariantTable = Readonly<Record<string, readonly [code: number, fields: Fields]>>;

/** One entry of a table, with its name under `Tag`. One with an unknown code has that, and its bytes. */
export type VariantOf<Tag extends string, Table extends VariantTable> =
  | { [Name in keyof Table]: Record<Tag, Name> & ValuesOf<Table[Name][1]> }[keyof Table]
  | (Record<Tag, number> & { data: number[] });

export interface Framing {
  code?: Field<number>;
  /** Says where the data of an entry ends, where that is not at the end of the message. */
  frame?: <Value>(code: number, body: Field<Value>) => Field<Value>;
}

/** A code, and then the fields that the table lists for it. */
export function variants<Tag extends string, Table extends VariantTable>(
  tag: Tag,
  table: Table,
  { code: codeField = u7, frame = (_code, body) => body }: Framing = {},
): Field<VariantOf<Tag, Table>> {
  const entries = Object.entries(table).map(([name, [code, fields]]) => ({ name, code, body: struct(fields) }));
  const unknown: Field<Record<string, unknown>> = struct<Fields>({ data: remainder });
  return {
    read(reader) {
      const code = codeField.read(reader);
      const entry = entries.find((candidate) => candidate.code === code);
      return { [tag]: entry?.name ?? code, ...frame(code, entry?.body ?? unknown).read(reader) } as VariantOf<
        Tag,
        Table
      >;
    },
    write(writer, value) {
      const entry = entries.find(({ name }) => name === value[tag]);
      const code = entry?.code ?? Number(value[tag]);
      codeField.write(writer, code);
      frame(code, entry?.body ?? unknown).write(writer, value);
    },
  };
}

/** A value in exactly `length` bytes. */
export function fixed<Value>(field: Field<Value>, length: number): Field<Value> {
  return sized(field, {
    read: () => length,
    write(_writer, actual) {
      if (actual !== length) throw new FormatError('unwritable', `A MIDI message needs ${length} bytes, not ${actual}`);
    },
  });
}

/** The numbers of the bits that are set, seven to a byte. `numberOf` and `bitOf` translate where some are skipped. */
export function bitmap(
  numberOf: (bit: number) => number = (bit) => bit,
  bitOf: (number: number) => number = (number) => number,
): Field<number[]> {
  return mapped(
    remainder,
    (bytes) =>
      bytes.flatMap((byte, at) =>
        [0, 1, 2, 3, 4, 5, 6].flatMap((bit) => (byte & (1 << bit) ? [numberOf(at * 7 + bit)] : [])),
      ),
    (numbers) => {
      const bits = numbers.map(bitOf);
      const bytes = new Array<number>(Math.ceil((Math.max(-1, ...bits) + 1) / 7)).fill(0);
      for (const bit of bits) bytes[Math.floor(bit / 7)] |= 1 << (bit % 7);
      return bytes;
    },
  );
}
