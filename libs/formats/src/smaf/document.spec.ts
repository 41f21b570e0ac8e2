import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { describeFile, FormatError, inspect, LossLog, parseFile, readSmaf, smafFormat, writeSmaf } from '#formats';
import { encodeHuffman } from './coding/huffman.js';
import {
  chunk,
  codesIn,
  contentsInfo,
  errorOf,
  exclusive,
  hex,
  join,
  latin,
  MA2_EXAMPLE,
  MA3_EXAMPLE,
  ma3File,
  mobileTrack,
  rowsOf,
  smafFile,
  songIn,
  toHex,
  u32,
} from './testing/files.js';

const NOTE = '00 9045647D 7DFF2F00';
const track = mobileTrack(5, chunk('Mtsq', NOTE));
const item = (tag, value) => join(latin(tag), [0, value.length], value);

/** Every kind of chunk, with the oddities that a writer must not tidy away. */
const ODD_FILE = join(
  smafFile(
    contentsInfo(0x32, latin('ST:Odd,M2:\x03')),
    chunk('OPDA', chunk('Dch\x01', item('AN', latin('Zoë')), '4D49'), chunk('Dch\xff', item('ES', hex('F8')))),
    chunk(
      'MTR\x05',
      '01000202 3CC1',
      new Uint8Array(14),
      chunk('MspI', latin('st:'), u32(0), latin(',xx:?')),
      chunk('Mtsu', exclusive('4379067F 03 00 00 7F11'), exclusive('7E7F0901')),
      chunk('Mtsq', encodeHuffman(hex('8000 90C564807D 00A00102 00F08001F7 7DFF2F00 0000')), 'AA'),
      chunk('Mtsp', chunk('Mwa\x01', '201F40 77F7')),
      chunk('Zzzz', '010203'),
    ),
    chunk('MSTR', '00000204 01020304', chunk('Mssq', '00F0809EC220 00C1C203 00000000')),
  ),
  'CAFE',
);

describe('the document', () => {
  it.each([
    ['MA-3', MA3_EXAMPLE],
    ['MA-2', MA2_EXAMPLE],
  ])('reads the %s example', (variant, bytes) => {
    expect(inspect(bytes)).toMatchObject({
      variant: variant.toLowerCase(),
      noteCount: 1,
      durationMs: 500,
      diagnostics: [],
    });
  });

  it.each([[MA3_EXAMPLE], [MA2_EXAMPLE], [ODD_FILE]])('is written back byte for byte %#', (bytes) => {
    const file = parseFile(bytes);
    expect(file.repaired).toBe(false);
    expect(toHex(writeSmaf(file.document))).toBe(toHex(bytes));
  });

  it('is written from its values: an edit changes the bytes, the sizes and the CRC', () => {
    const document = readSmaf(MA2_EXAMPLE);
    const [setup, sequence] = document.chunks[1].chunks;
    setup.events[0].message.operators[1].tl = 9;
    sequence.events[2].gate = 300;
    const song = songIn(writeSmaf(document));
    expect(codesIn(writeSmaf(document))).toEqual([]);
    expect(song.instruments[0].zones[0].voice.operators[1].tl).toBe(9);
    expect(rowsOf(song)).toEqual([[0, 69, 127, 1200]]);
  });

  it('shows every structure as typed values', () => {
    const { tree, events } = inspect(MA2_EXAMPLE, { tree: true, events: true });
    expect(tree.size).toBe(MA2_EXAMPLE.length);
    expect(tree.children.map(({ name, offset, size }) => [name, offset, size])).toEqual([
      ['CNTI', 8, 13],
      ['MTR 1', 21, 69],
    ]);
    expect(tree.children[1].children[0].fields.messages[0]).toMatchObject({
      message: 'ma2Voice',
      lfo: 1,
      fb: 3,
      operators: [{ tl: 19 }, { tl: 2 }],
    });
    expect(events.slice(1).map(({ tick, type, control }) => [tick, control ?? type])).toEqual([
      [0, 'bank'],
      [0, 'program'],
      [0, 'handyNote'],
      [125, 'nop'],
      [125, 'end'],
    ]);
  });
});

describe('damage', () => {
  it('keeps a wrong CRC, and says what it should be', () => {
    const bytes = join(MA3_EXAMPLE.subarray(0, -2), '1234');
    expect(parseFile(bytes).diagnostics).toMatchObject([
      { code: 'smaf-crc-wrong', offset: 112, message: expect.stringContaining('5265') },
    ]);
    expect(writeSmaf(readSmaf(bytes))).toEqual(bytes);
  });

  it.each([[20], [0], [5000]])('plays a whole file whose header claims %i bytes', (size) => {
    const bytes = join(latin('MMMD'), u32(size), MA3_EXAMPLE.subarray(8));
    expect(codesIn(bytes)).toEqual(['warning smaf-file-size']);
    expect(writeSmaf(readSmaf(bytes))).toEqual(MA3_EXAMPLE);
  });

  it('finds a track behind junk', () => {
    const bytes = smafFile(contentsInfo(0x32), '0000FFEE00', track);
    expect(codesIn(bytes)).toEqual(['warning smaf-junk']);
    expect(rowsOf(songIn(bytes))).toHaveLength(1);
  });

  it('rescues the notes before a cut or a broken event, and calls the loss an error', () => {
    const whole = ma3File('00 9045647D 7D 9047647D 7D 9048647D 7DFF2F00');
    expect(rowsOf(songIn(whole.subarray(0, -9)))).toHaveLength(2);
    expect(codesIn(whole.subarray(0, -9))).toContain('error smaf-chunk-truncated');
    const broken = parseFile(ma3File('00 9045647D 7D 47647D 7DFF2F00'));
    expect(broken.diagnostics).toMatchObject([{ severity: 'error', code: 'smaf-sequence-damaged', offset: 62 }]);
  });

  it.each([
    ['truncated', /ends before any music/, MA3_EXAMPLE.subarray(0, 60)],
    ['truncated', /cut short/, latin('MMMD\0')],
    ['malformed', /may be encrypted/, smafFile(contentsInfo(0x32), '9F3CE1D2A7B4C8E19F3CE1D2A7B4C8E1')],
    ['malformed', /format type 9/, smafFile(contentsInfo(0x32), chunk('MTR\x05', '09000202'))],
    [
      'unsupported',
      /TwinVQ/,
      smafFile(contentsInfo(1), chunk('ATR\0', '000021000202', chunk('Atsq', '00017D'), chunk('Awa\x01', '0102'))),
    ],
  ])('refuses as %s: %s', (code, message, bytes) => {
    expect(errorOf(() => parseFile(bytes))).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it('refuses more events than the limit, stored or from a sub-sequence list', () => {
    expect(errorOf(() => parseFile(MA3_EXAMPLE, { limits: { maxEvents: 5 } })).code).toBe('limit-events');
    const seek = chunk('MspI', latin('Pa:'), u32(0), u32(9000), latin(`,SL:${'a'.repeat(2000)},`));
    const bomb = chunk('MTR\x05', '02010202', new Uint8Array(16), seek, chunk('Mtsq', '01FF00'.repeat(3000)));
    expect(errorOf(() => parseFile(smafFile(contentsInfo(0x32), bomb))).code).toBe('limit-events');
  });

  it('only returns or throws its own error, and writes back whatever it did not repair', () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const mutations = fc.property(fc.constantFrom(MA2_EXAMPLE, MA3_EXAMPLE, ODD_FILE), edits, (original, changes) => {
      const bytes = original.slice();
      for (const [at, value] of changes) bytes[4 + (at % (bytes.length - 4))] = value;
      let file;
      const error = errorOf(() => (file = parseFile(bytes)));
      if (error) return void expect(error).toBeInstanceOf(FormatError);
      describeFile(file, { tree: true, events: true, notes: true });
      if (!file.repaired) expect(toHex(writeSmaf(file.document))).toBe(toHex(bytes));
    });
    fc.assert(mutations, { seed: 305, numRuns: 1500 });
  });
});

describe('metadata', () => {
  const metadataIn = (codeType, options, readOptions) =>
    songIn(smafFile(contentsInfo(0x32, options, codeType), track), readOptions).metadata;

  it('splits options at commas, but not at escaped ones or after a second byte of 0x5C', () => {
    expect(metadataIn(0, join(latin('ST:'), '955C', latin(',AN:a\\,b\\\\,M2:\x01,GR:JASRAC,')))).toEqual({
      title: '表',
      artist: 'a,b\\',
      extra: { GR: 'JASRAC' },
    });
    expect(metadataIn(1, latin('ST:Hello, world,SW:Me'))).toEqual({ title: 'Hello, world', composer: 'Me' });
  });

  it.each([
    [0x00, '8BC8', '曲'],
    [0x01, 'E9', 'é'],
    [0x02, 'B0EE', '곡'],
    [0x02, '1B242943 0E306E0F', '곡'],
    [0x03, '7E7B47 7A7E7D', '曲'],
    [0x03, 'C7FA', '曲'],
    [0x04, 'A6B1', '曲'],
    [0x05, 'F1', 'Я'],
    [0x20, '66F2', '曲'],
    [0x21, '000066F2', '曲'],
    [0x22, '2B5A76492D', '曲'],
    [0x23, 'E69BB2', '曲'],
    [0x24, 'FFFEF266', '曲'],
    [0x25, 'FFFE0000F2660000', '曲'],
  ])('decodes code type %i: %s', (codeType, bytes, title) => {
    const optional = chunk('OPDA', chunk(`Dch${String.fromCharCode(codeType)}`, item('ST', hex(bytes))));
    expect(songIn(smafFile(contentsInfo(0x32), optional, track)).metadata.title).toBe(title);
  });

  it('takes the given encoding for a reserved code type', () => {
    expect(metadataIn(0x80, latin('ST:\xf1,'), { encoding: 'koi8-r' }).title).toBe('Я');
  });

  it('says when the encoding of a reserved code type is in doubt', () => {
    const file = smafFile(contentsInfo(0x32, latin('ST:\xd8eka je tu,'), 0x80), track);
    expect(codesIn(file)).toContain('warning text-encoding-doubtful');
  });

  it('reads the copy status', () => {
    const { rights } = songIn(smafFile(chunk('CNTI', '003201FD07'), track));
    expect(rights).toEqual({ noTransfer: true, noSave: false, noEdit: true, copyCount: 7 });
  });

  const edit = (bytes, metadata, losses = new LossLog()) =>
    writeSmaf(smafFormat.withMetadata(readSmaf(bytes), metadata, losses));

  it.each([
    ['CNTI', MA2_EXAMPLE],
    ['OPDA', MA3_EXAMPLE],
  ])('edits %s, changing the encoding as the text needs', (home, original) => {
    const first = edit(original, { title: 'Ä, \\b', artist: 'Zoë', genre: 'Pop' });
    const second = edit(first, { composer: '表,ソ', genre: '' });
    expect(songIn(second).metadata).toEqual({ title: 'Ä, \\b', artist: 'Zoë', composer: '表,ソ' });
    expect(codesIn(second)).toEqual([]);
    expect(readSmaf(second).chunks.some(({ id }) => id === 'OPDA')).toBe(home === 'OPDA');
    expect(rowsOf(songIn(second))).toEqual(rowsOf(songIn(original)));
  });

  it('gives any text back', () => {
    const text = fc.string({ unit: 'grapheme', minLength: 1 }).filter((value) => value === value.trim());
    const property = fc.property(fc.constantFrom(MA2_EXAMPLE, MA3_EXAMPLE), text, text, (original, title, artist) => {
      expect(songIn(edit(original, { title, artist })).metadata).toEqual({ title, artist });
    });
    fc.assert(property, { seed: 305, numRuns: 100 });
  });

  it('reports a field that has no tag', () => {
    const losses = new LossLog();
    edit(MA3_EXAMPLE, { isrc: 'GBAYE0000351' }, losses);
    expect(losses.list()).toMatchObject([{ code: 'smaf-metadata-dropped', message: expect.stringContaining('isrc') }]);
  });
});
