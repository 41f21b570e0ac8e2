import { crc32, deflateRawSync } from 'node:zlib';

export interface TestEntry {
  /** Text is stored as UTF-8 and marked so. Bytes are stored as they are, unmarked. */
  name: string | Buffer;
  content?: string | Uint8Array;
  /** These overrule the truth, to make a damaged or unusual entry. */
  flags?: number;
  method?: number;
  statedBytes?: number;
  crc?: number;
  unixMode?: number;
}

function fields(...values: [width: 2 | 4, value: number][]): Buffer {
  return Buffer.concat(
    values.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}

/** A ZIP with exactly these entries. Libraries refuse to write the names and lies that the tests need. */
export function zipOf(entries: TestEntry[] | Record<string, string | Uint8Array>): Buffer {
  const list: TestEntry[] = Array.isArray(entries)
    ? entries
    : Object.entries(entries).map(([name, content]) => ({ name, content }));
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const entry of list) {
    const name = Buffer.from(entry.name);
    const content = Buffer.from(entry.content ?? '');
    const packed = entry.method === 0 ? content : deflateRawSync(content);
    const flags = entry.flags ?? (typeof entry.name === 'string' ? 0x800 : 0);
    // prettier-ignore
    const common = fields(
      [2, 20], [2, flags], [2, entry.method ?? 8], [4, 0x210000], [4, entry.crc ?? crc32(content)], [4, packed.length],
      [4, entry.statedBytes ?? content.length], [2, name.length], [2, 0],
    );
    const place = fields([2, 0], [2, 0], [2, 0], [4, (entry.unixMode ?? 0o100644) * 0x10000], [4, offset]);
    body.push(fields([4, 0x04034b50]), common, name, packed);
    directory.push(fields([4, 0x02014b50], [2, 0x314]), common, place, name);
    offset += 30 + name.length + packed.length;
  }
  const listing = Buffer.concat(directory);
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, list.length & 0xffff],
    [2, list.length & 0xffff],
    [4, listing.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...body, listing, end]);
}
