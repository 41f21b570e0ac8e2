import { ByteReader, tagAt } from '../core/index.js';
import type { Bitmap, EncodedImage, Size } from '../song/index.js';
import type { GraphicsContext } from './codes.js';
import type { StoredBitmap } from './document.js';
import { attempt } from './fields.js';

const [UNCOMPRESSED, RUN_LENGTH] = [0, 1];
const BYTES_PER_DOT = 4;
/** JPEG frame headers are markers C0 to CF, but for these tables. */
const JPEG_TABLE_MARKERS = [0xc4, 0xc8, 0xcc];

/** SMAF 6.5.2: a count of 0x80 or more, inverted, repeats the next byte that often plus two. */
function expandRuns(data: Uint8Array, bits: Uint8Array): void {
  for (let [from, to] = [0, 0]; from < data.length && to < bits.length;) {
    const count = data[from++];
    const isRun = count >= 0x80;
    const length = Math.min(isRun ? (~count & 0xff) + 2 : count + 1, bits.length - to);
    if (isRun) bits.fill(data[from], to, to + length);
    else bits.set(data.subarray(from, from + length), to);
    from += isRun ? 1 : length;
    to += length;
  }
}

/** Drawing a picture unpacks it, so it is charged to the file's budget now, where refusing is cheap. */
function affordable({ width, height }: Size, context: GraphicsContext): boolean {
  const bytes = width * height * BYTES_PER_DOT;
  if (bytes === 0 || bytes > context.unpacked.remaining) return false;
  context.unpacked.spend(bytes);
  return true;
}

export function unpackBitmap(stored: StoredBitmap, context: GraphicsContext): Bitmap | undefined {
  const { compression, width, height, data } = stored;
  if (compression > RUN_LENGTH || !affordable(stored, context)) return undefined;
  const bits = new Uint8Array(Math.ceil((width * height) / 8));
  if (compression === UNCOMPRESSED) bits.set(data.subarray(0, bits.length));
  else expandRuns(data, bits);
  return { width, height, bits };
}

export function packBitmap({ width, height, bits }: Bitmap): StoredBitmap {
  return { compression: UNCOMPRESSED, width, height, data: bits };
}

function jpegSize(reader: ByteReader): Size {
  for (reader.skip(2); ;) {
    let marker = reader.u8();
    while (marker === 0xff) marker = reader.u8();
    const segment = reader.slice(reader.u16be() - 2);
    if (marker >> 4 !== 0xc || JPEG_TABLE_MARKERS.includes(marker)) continue;
    segment.skip(1);
    return { height: segment.u16be(), width: segment.u16be() };
  }
}

function pngSize(reader: ByteReader): Size {
  reader.skip(16);
  return { width: reader.u32be(), height: reader.u32be() };
}

/** The type and size of a picture, from its header. */
export function identifyImage(bytes: Uint8Array): EncodedImage | undefined {
  const reader = new ByteReader(bytes);
  const type = tagAt(bytes, 0) === '\x89PNG' ? 'png' : tagAt(bytes, 0, 2) === '\xff\xd8' ? 'jpeg' : undefined;
  const size = type && attempt(reader, () => (type === 'png' ? pngSize(reader) : jpegSize(reader)));
  return type && size && { type, ...size, bytes };
}

export function acceptImage(bytes: Uint8Array, context: GraphicsContext): EncodedImage | undefined {
  const image = identifyImage(bytes);
  return image && affordable(image, context) ? image : undefined;
}
