// The decoders draw what they can of a file that is cut short, and the one for TIFF believes every count.

const JPEG_START_OF_SCAN = 0xda;
const JPEG_END = Buffer.from([0xff, 0xd9]);

const TIFF_ENTRY_BYTES = 12;

/** The tags that lay out the pixels of TIFF 6.0, with JPEG's tables. The rest is metadata, which can nest without end. */
// prettier-ignore
const TIFF_LAYOUT_TAGS = new Set([
  256, 257, 258, 259, 262, 266, 273, 277, 278, 279, 284, 317, 320, 322, 323, 324, 325, 338, 339, 347, 530,
]);

/** The end marker is sought after the first scan, since a thumbnail before it has one too. */
function isWholeJpeg(file: Buffer): boolean {
  let at = 2;
  while (at + 4 <= file.length && file[at + 1] !== JPEG_START_OF_SCAN) {
    const isPadding = file[at] !== 0xff || file[at + 1] === 0xff;
    at += isPadding ? 1 : 2 + file.readUInt16BE(at + 2);
  }
  return file.includes(JPEG_END, at);
}

export function isCutShort(file: Buffer, type: string): boolean {
  return type === 'jpg' ? !isWholeJpeg(file) : type === 'png' && !file.includes('IEND');
}

/** A copy of a TIFF with only its first page, and only that page's layout. Throws if the directory is damaged. */
export function plainTiff(bytes: Uint8Array): ArrayBuffer {
  const file = new Uint8Array(bytes);
  const view = new DataView(file.buffer);
  const isLittle = file[0] === 0x49;
  const directory = view.getUint32(4, isLittle);
  const first = directory + 2;
  const end = first + view.getUint16(directory, isLittle) * TIFF_ENTRY_BYTES;
  let next = first;
  for (let at = first; at < end; at += TIFF_ENTRY_BYTES) {
    if (!TIFF_LAYOUT_TAGS.has(view.getUint16(at, isLittle))) continue;
    if (view.getUint32(at + 4, isLittle) > file.length) throw new RangeError('A tag is longer than its file');
    file.copyWithin(next, at, at + TIFF_ENTRY_BYTES);
    next += TIFF_ENTRY_BYTES;
  }
  view.setUint16(directory, (next - first) / TIFF_ENTRY_BYTES, isLittle);
  view.setUint32(next, 0, isLittle);
  return file.buffer;
}

/** Whether a page's pixels are all in the file, and unpack to no more than its size suggests. */
export function isSoundTiff(page: Record<string, unknown>, fileBytes: number): boolean {
  const tag = (id: number): number[] | undefined => page[`t${id}`] as number[] | undefined;
  const [offsets = [], lengths = []] = [tag(273) ?? tag(324), tag(279) ?? tag(325)];
  const depth = (tag(258) ?? [1])[0] * (tag(277) ?? [1])[0];
  const tileSides = [tag(322), tag(323)].flatMap((side) => side ?? []);
  return (
    offsets.length > 0 &&
    offsets.every((offset, index) => offset + (lengths[index] ?? 0) <= fileBytes) &&
    depth <= 5 * 16 &&
    tileSides.every((side) => side > 0 && side <= 4096)
  );
}
