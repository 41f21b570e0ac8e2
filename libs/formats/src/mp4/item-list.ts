import { ByteReader } from '../core/index.js';
import type { RecordingContext } from '../recording/index.js';
import type { Tags } from '../song/index.js';
import { coverAmong, FRONT_COVER, genreNumbered, metadataOf, type NamedText, type Picture } from '../tags/index.js';
import { decodeText } from '../text/index.js';
import type { Box } from './boxes.js';

/** By the type of an item's data. */
const ENCODINGS: Readonly<Partial<Record<number, string>>> = { 1: 'utf-8', 2: 'utf-16be' };

/** An item's data starts with its type and a locale. */
const DATA_HEADER_BYTES = 8;

function itemsOf(movie: Box): Box[] {
  const meta = movie.find('udta', 'meta');
  // QuickTime leaves out the version and flags.
  const boxes = meta?.children(meta.file.tag(meta.start + 4) === 'hdlr' ? 0 : 4);
  return boxes?.find(({ type }) => type === 'ilst')?.children() ?? [];
}

/** The tags that iTunes writes. */
export function readItemList(movie: Box, context: RecordingContext): Tags {
  const texts: NamedText[] = [];
  const pictures: Picture[] = [];
  for (const item of itemsOf(movie)) {
    const ownName = item.find('name')?.content().data.subarray(4);
    const name = ownName ? decodeText(ownName, 'utf-8') : item.type;
    for (const box of item.all('data')) {
      const { data } = box.content();
      context.unpacked.spend(data.length, box.offset);
      const [bytes, encoding] = [data.subarray(DATA_HEADER_BYTES), ENCODINGS[data[3]]];
      if (name === 'covr') pictures.push({ kind: FRONT_COVER, bytes });
      else if (name === 'gnre' && bytes.length > 1)
        texts.push(['©gen', genreNumbered(new ByteReader(bytes).u16be() - 1)]);
      else if (encoding) texts.push([name, decodeText(bytes, encoding)]);
    }
  }
  return { metadata: metadataOf('mp4', texts), artwork: coverAmong(pictures) };
}
