import { type ByteReader, ByteWriter, FormatError } from '../core/index.js';
import type { Coordinates, Coordval, Parameter } from './document.js';

/** Reads and writes one kind of field, so that a structure's layout is stated once for both directions. */
export interface Field<Value> {
  read(reader: ByteReader): Value;
  write(writer: ByteWriter, value: Value): void;
}

export const LONGEST_DURATION = 16_511;

export const byte: Field<number> = {
  read: (reader) => reader.u8(),
  write: (writer, value) => writer.u8(value),
};

export const remainingBytes: Field<Uint8Array> = {
  read: (reader) => reader.rest(),
  write: (writer, value) => writer.bytes(value),
};

/** SMAF 6.3.3: two-byte durations start at 128. */
export const duration: Field<number> = {
  read(reader) {
    const first = reader.u8();
    if (first < 0x80) return first;
    const second = reader.u8();
    if (second >= 0x80) throw new FormatError('malformed', 'A duration runs past two bytes', reader.offset - 2);
    return (((first & 0x7f) << 7) | second) + 128;
  },
  write(writer, value) {
    if (!Number.isInteger(value) || value < 0 || value > LONGEST_DURATION) {
      throw new FormatError('unwritable', `${value} does not fit a duration of the graphics track`);
    }
    if (value >= 128) writer.u8(0x80 | ((value - 128) >> 7));
    writer.u8(value & 0x7f);
  },
};

const isShort = (value: number): boolean => value >= 0 && value < 0xe0;

export const coordval: Field<Coordval> = {
  read(reader) {
    const first = reader.u8();
    if (first < 0xe0) return { value: first };
    if (first >= 0xf0) throw new FormatError('malformed', 'A coordinate is out of range', reader.offset - 1);
    const value = (((first << 8) | reader.u8()) << 20) >> 20;
    return isShort(value) ? { value, padded: true } : { value };
  },
  write(writer, { value, padded }) {
    if (value < -2048 || value > 2047) throw new FormatError('unwritable', `${value} does not fit a coordinate`);
    if (isShort(value) && !padded) writer.u8(value);
    else writer.u16be(0xe000 | (value & 0xfff));
  },
};

export const coordinates: Field<Coordinates> = {
  read: (reader) => ({
    ...(reader.data[reader.position] >= 0xf0 && { format: reader.u8() }),
    x: coordval.read(reader),
    y: coordval.read(reader),
  }),
  write(writer, { format, x, y }) {
    if (format !== undefined) writer.u8(format);
    coordval.write(writer, x);
    coordval.write(writer, y);
  },
};

/** Fields one after another, in the order in which they are named. */
export function structure<Value>(layout: { [Name in keyof Value]: Field<Value[Name]> }): Field<Value> {
  const names = Object.keys(layout) as (keyof Value)[];
  return {
    read: (reader) => Object.fromEntries(names.map((name) => [name, layout[name].read(reader)])) as Value,
    write: (writer, value) => names.forEach((name) => layout[name].write(writer, value[name])),
  };
}

/** Runs `read`, or gives nothing and leaves the reader where it was if the bytes do not hold such a value. */
export function attempt<Value>(reader: ByteReader, read: () => Value): Value | undefined {
  const { position } = reader;
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormatError) || error.code.startsWith('limit')) throw error;
    reader.position = position;
    return undefined;
  }
}

/** As many whole items as the bytes hold. */
export function repeated<Item>(item: Field<Item>): Field<Item[]> {
  return {
    read(reader) {
      const items: Item[] = [];
      while (reader.remaining > 0) {
        const value = attempt(reader, () => item.read(reader));
        if (value === undefined) break;
        items.push(value);
      }
      return items;
    },
    write: (writer, items) => items.forEach((value) => item.write(writer, value)),
  };
}

export const parameters = repeated(structure<Parameter>({ id: byte, value: byte }));

/** What the reader has not consumed, as a field to spread into the structure that it belongs to. */
export function surplusOf(reader: ByteReader): { surplus?: Uint8Array } {
  return reader.remaining > 0 ? { surplus: reader.rest() } : {};
}

/** A field after its size in bytes. */
export function sized<Value>(field: Field<Value>): Field<Value> {
  return {
    read(reader) {
      const body = reader.slice(duration.read(reader));
      const value = field.read(body);
      if (body.remaining > 0) throw new FormatError('malformed', 'A record is longer than its fields', body.offset);
      return value;
    },
    write(writer, value) {
      const body = new ByteWriter();
      field.write(body, value);
      duration.write(writer, body.length);
      writer.bytes(body.finish());
    },
  };
}
