import { ByteWriter } from '#formats';
import type { EncoderSettings } from './encoder.js';
import { type Labelling, namedTags, utf8 } from './tags.js';

const PACKET_FRAMES = 1024;

/** The silence that the encoder puts before the sound. The edit list tells players to skip it. */
const ENCODER_DELAY = 1024;

const ONE = 0x10000;
const IDENTITY_MATRIX = [ONE, 0, 0, 0, ONE, 0, 0, 0, 0x40000000];
const DataType = { text: 1, 'image/jpeg': 13, 'image/png': 14 } as Readonly<Record<string, number>>;

/** A number is 32 bits, and a string one byte a character. */
type Field = number | string | Uint8Array;

function join(fields: readonly Field[]): Uint8Array {
  const writer = new ByteWriter();
  for (const field of fields) {
    if (typeof field === 'number') writer.u32be(field);
    else if (typeof field === 'string') writer.tag(field);
    else writer.bytes(field);
  }
  return writer.finish();
}

function box(type: string, ...fields: Field[]): Uint8Array {
  const content = join(fields);
  return join([8 + content.length, type, content]);
}

/** Of ISO 14496-1. All of ours are shorter than 128 bytes. */
function descriptor(tag: number, ...fields: Field[]): Uint8Array {
  const content = join(fields);
  return join([Uint8Array.of(tag, content.length), content]);
}

function handler(type: string, maker: Field = 0): Uint8Array {
  return box('hdlr', 0, 0, type, maker, 0, 0, '\0');
}

function itemList({ tags, artwork }: Labelling): Uint8Array {
  const items = namedTags(tags, 'mp4').map(({ name, text }) => {
    const data = box('data', DataType.text, 0, utf8(text));
    // A tag that iTunes has no box for goes by name.
    return /^[A-Z]+$/.test(name)
      ? box('----', box('mean', 0, 'com.apple.iTunes'), box('name', 0, name), data)
      : box(name, data);
  });
  if (artwork) items.push(box('covr', box('data', DataType[artwork.mediaType], 0, artwork.bytes)));
  return box('udta', box('meta', 0, handler('mdir', 'appl'), box('ilst', ...items)));
}

function sampleEntry({ rate, channels, bitrate }: EncoderSettings, setup: Uint8Array): Uint8Array {
  // MPEG-4 audio, in an audio stream, with the largest buffer that two channels can need.
  const decoder = descriptor(
    4,
    Uint8Array.of(0x40, 0x15, 0, 6, 0),
    1000 * bitrate,
    1000 * bitrate,
    descriptor(5, setup),
  );
  const stream = descriptor(3, Uint8Array.of(0, 1, 0), decoder, descriptor(6, '\x02'));
  return box('mp4a', 0, 1, 0, 0, channels * ONE + 16, 0, rate < ONE ? rate * ONE : 0, box('esds', 0, stream));
}

function sampleTable(settings: EncoderSettings, setup: Uint8Array, sizes: number[], offset: number): Uint8Array {
  const count = sizes.length;
  const lastFrames = settings.frames + ENCODER_DELAY - (count - 1) * PACKET_FRAMES;
  return box(
    'stbl',
    box('stsd', 0, 1, sampleEntry(settings, setup)),
    box('stts', 0, 2, count - 1, PACKET_FRAMES, 1, lastFrames),
    box('stsc', 0, 1, 1, count, 1),
    box('stsz', 0, 0, count, join(sizes)),
    box('stco', 0, 1, offset),
    // Each packet needs the one before it. Without this, Apple's players assume a delay of their own.
    box('sgpd', 0x01000000, 'roll', 2, 1, '\xff\xff'),
    box('sbgp', 0, 'roll', 1, count, 1),
  );
}

function movie(settings: EncoderSettings, table: Uint8Array): Uint8Array {
  const { rate, frames } = settings;
  const [fullVolume, undeterminedLanguage] = [0x01000000, 0x55c40000];
  const media = box(
    'mdia',
    box('mdhd', 0, 0, 0, rate, frames + ENCODER_DELAY, undeterminedLanguage),
    handler('soun'),
    box('minf', box('smhd', 0, 0), box('dinf', box('dref', 0, 1, box('url ', 1))), table),
  );
  const header = box('tkhd', 3, 0, 0, 1, 0, frames, 0, 0, 0, fullVolume, ...IDENTITY_MATRIX, 0, 0);
  return box(
    'moov',
    box('mvhd', 0, 0, 0, rate, frames, ONE, fullVolume, 0, 0, ...IDENTITY_MATRIX, new Uint8Array(24), 2),
    box('trak', header, box('edts', box('elst', 0, 1, frames, ENCODER_DELAY, ONE)), media),
    itemList(settings),
  );
}

/** An M4A file of AAC packets, with its index first so that it plays as it arrives, and no time of writing. */
export function m4aFile(settings: EncoderSettings, setup: Uint8Array, encoded: readonly Uint8Array[]): Uint8Array {
  const packets = encoded.slice(0, Math.ceil((settings.frames + ENCODER_DELAY) / PACKET_FRAMES));
  const sizes = packets.map(({ length }) => length);
  const mediaBytes = sizes.reduce((sum, size) => sum + size, 8);
  const head = (offset: number): Field[] => [
    box('ftyp', 'M4A ', 0, 'M4A mp42isom'),
    movie(settings, sampleTable(settings, setup, sizes, offset)),
    mediaBytes,
    'mdat',
  ];
  return join([...head(join(head(0)).length), ...packets]);
}
