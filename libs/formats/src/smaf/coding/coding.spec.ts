import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { ByteReader, createReadContext } from '#formats';
import { errorOf, hex, latin, toHex } from '../testing/files.js';
import { decodeYamahaAdpcm, encodeYamahaAdpcm } from '../../wav/yamaha-adpcm.js';
import { packFields, packSevenBit, unpackFields, unpackSevenBit } from './bits.js';
import { smafCrc } from './crc.js';
import { decodeHuffman, encodeHuffman } from './huffman.js';

const SEEDED = { seed: 305, numRuns: 60 };
const unpack = (bytes, context = createReadContext()) => decodeHuffman(new ByteReader(bytes), context);

it('computes the CRC that the catalogues call CRC-16/GENIBUS', () => {
  expect(smafCrc(latin('123456789'))).toBe(0xd64e);
});

describe('Huffman coding', () => {
  it('decodes a known block, and encodes it to the same bytes with its own tree', () => {
    const { data, coding } = unpack(hex('00000004 802FF17AC0'));
    expect(toHex(data)).toBe('00FF2F00');
    expect(toHex(encodeHuffman(data, coding))).toBe('00000004802FF17AC0');
  });

  it('builds a new tree when the old one lacks a value', () => {
    const { coding } = unpack(hex('00000004 802FF17AC0'));
    expect(toHex(unpack(encodeHuffman(hex('0102'), coding)).data)).toBe('0102');
  });

  it('gives any bytes back', () => {
    fc.assert(
      fc.property(
        fc.uint8Array({ maxLength: 300 }),
        (data) => void expect(unpack(encodeHuffman(data)).data).toEqual(data),
      ),
      SEEDED,
    );
  });

  it('refuses a huge length before allocating, and a tree that never ends', () => {
    expect(errorOf(() => unpack(hex('FFFFFFFF 802FF17AC0'))).code).toBe('limit-unpacked-size');
    expect(errorOf(() => unpack(hex(`00000004 ${'FF'.repeat(40)}`))).code).toBe('malformed');
  });

  it('keeps what there is of a block that is cut short', () => {
    const context = createReadContext();
    expect(toHex(unpack(hex('00001000 802FF17AC0'), context).data)).toMatch(/^00FF2F00/);
    expect(context.diagnostics.list()).toMatchObject([{ code: 'smaf-huffman-damaged', severity: 'error' }]);
  });
});

describe('ADPCM', () => {
  it('decodes the low nibble first, rounding as the chip does', () => {
    expect([...decodeYamahaAdpcm(hex('77F7083C'))]).toEqual([236, 806, 2172, -1105, -1629, -1159, -4964, -1415]);
  });

  it('keeps the two nibbles apart in stereo', () => {
    const stereo = decodeYamahaAdpcm(hex('F7F7'), 2);
    expect([...stereo]).toEqual([236, -236, 806, -806]);
  });

  it('encodes a tone with more than 25 dB of signal to noise', () => {
    const tone = Int16Array.from({ length: 4000 }, (_, frame) => 20000 * Math.sin(frame / 5));
    const decoded = decodeYamahaAdpcm(encodeYamahaAdpcm(tone));
    const power = (valueAt) => tone.reduce((sum, _, frame) => sum + valueAt(frame) ** 2, 0);
    expect(
      10 * Math.log10(power((frame) => tone[frame]) / power((frame) => tone[frame] - decoded[frame])),
    ).toBeGreaterThan(25);
  });

  it('loses nothing more when it encodes what it has decoded', () => {
    const bytes = encodeYamahaAdpcm(Int16Array.from({ length: 999 }, (_, frame) => 9000 * Math.sin(frame ** 2 / 700)));
    expect(encodeYamahaAdpcm(decodeYamahaAdpcm(bytes))).toEqual(bytes);
  });
});

describe('packing', () => {
  it("unpacks the MA-3's seven-bit groups", () => {
    const packed = hex('03 27107900087070 02 10000000032903 60 2900');
    expect(toHex(unpackSevenBit(packed))).toBe('2710790008F0F01000000003A903A980');
    expect(packSevenBit(unpackSevenBit(packed))).toEqual(packed);
  });

  it('reads fields across bytes, and refuses a value that is too wide', () => {
    const layout = { high: 3, middle: 9, low: 4 };
    expect(unpackFields(layout, hex('B3C5'))).toEqual({ high: 5, middle: 0x13c, low: 5 });
    expect(errorOf(() => packFields(layout, { high: 8 })).code).toBe('unwritable');
  });
});
