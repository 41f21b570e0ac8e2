import { deflateSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { createReadContext, LossLog } from '../core/index.js';
import { inspect } from '../inspect.js';
import { parseFile, readSong } from '../parse.js';
import { bytes, hex, refusal, survivesDamage } from '../riff/testing/bytes.js';
import { readSmf } from '../smf/index.js';
import { notesOf } from '../song/index.js';
import { contentDescriptionOf } from './content-description.js';
import { createXmf } from './create.js';
import { xmfFormat } from './format.js';
import { xmfResources } from './resolve.js';
import { BANK, file, FIRST_BLOCK, folder, item, named, node, sized, smf, vlq, xmf } from './testing/files.js';
import { xmfSequence } from './to-song.js';

/** A Mobile XMF file that Android's synthesizer is known to play. */
const SMALLEST_MOBILE = hex(`
  584D465F 322E3030 00000002 00000001 66 00 14 65 52 01 0C 07 00000003060200 00 01
  45 00 18 13 00030003060000 000D00080600010100000001 00 01
  4D546864 00000006 0000 0001 0060 4D54726B 00000016 00F0077F7F0B010001F7 00904564 60804500 00FF2F00`);

const zlib = (size) => bytes(0, 1, vlq(size));
const packed = (resource, options) => file(deflateSync(resource), { unpackers: zlib(resource.length), ...options });
const pointer = (type, offset, options) => node(bytes(type, vlq(offset)), options);
const keyOf = (input, options) => notesOf(readSong(input, options))[0].key;
const codesOf = (input, options) => parseFile(input, options).diagnostics.map(({ code }) => code);

function edited(input, metadata) {
  return xmfFormat.write(xmfFormat.withMetadata(parseFile(input).document, metadata, new LossLog()));
}

/** A node that leads to an SMF through this many nodes outside the tree. */
function chainOf(detached) {
  const size = pointer(3, 0).length;
  const links = Array.from({ length: detached - 1 }, (_, index) => pointer(3, FIRST_BLOCK + (index + 1) * size));
  return xmf(pointer(3, FIRST_BLOCK), { before: bytes(...links, file(smf())) });
}

const LAYOUTS = {
  'a single file node': xmf(file(smf())),
  'Mobile XMF': SMALLEST_MOBILE,
  subfolders: xmf(folder([folder([file(smf())]), folder([file(BANK)])]), { version: '1.01' }),
  'zlib, standard and Beatnik': xmf(
    folder([packed(BANK), packed(smf(), { unpackers: bytes(1, 0, 1, 0x0d, 1, vlq(0)) })]),
  ),
  'a packed folder': xmf(packed(bytes(file(BANK), packed(smf())), { items: 2 })),
  'resources at offsets': xmf(folder([pointer(2, FIRST_BLOCK), pointer(2, FIRST_BLOCK + smf().length + 1)]), {
    before: bytes(smf(), 0, BANK),
  }),
  'a packed resource at an offset': xmf(pointer(2, FIRST_BLOCK, { unpackers: zlib(smf().length) }), {
    before: deflateSync(smf()),
  }),
  'a folder at an offset': xmf(pointer(2, FIRST_BLOCK, { items: 2 }), { before: bytes(file(BANK), file(smf())) }),
  'four indirections': chainOf(4),
  'a node id in the same file': xmf(folder([node(bytes(6, sized(), 7)), file(smf(), { metaData: [item(2, 6, 7)] })])),
};

describe.each(Object.entries(LAYOUTS))('XMF with %s', (_, input) => {
  it('plays, and is written back byte for byte', () => {
    const { song, document, diagnostics } = parseFile(input);
    expect(notesOf(song)).toMatchObject([{ key: 69, endMs: 500 }]);
    expect(diagnostics).toEqual([]);
    expect(xmfFormat.write(document)).toEqual(input);
  });

  it('keeps its references right when new metadata moves everything', () => {
    const metadata = { title: '着信音 '.repeat(30).trim(), artist: 'Anon' };
    const [before, after] = [parseFile(input), parseFile(edited(input, metadata))];
    expect(after.diagnostics).toEqual([]);
    expect(after.song.metadata).toMatchObject(metadata);
    expect(notesOf(after.song)).toEqual(notesOf(before.song));
    expect(after.song.instruments).toEqual(before.song.instruments);
  });

  it('survives damage', () => survivesDamage(input));
});

describe('XMF', () => {
  it('is written from its document', () => {
    const { document } = parseFile(xmf(packed(smf())));
    const { events } = xmfSequence(document).smf;
    events.data1[0] = events.data1[1] = 50;
    expect(keyOf(xmfFormat.write(document))).toBe(50);
  });

  it('plays the bank, whether it comes before or after the SMF', () => {
    for (const nodes of [[file(BANK), file(smf())], [file(smf()), file(BANK)]]) {
      expect(readSong(xmf(folder(nodes))).instruments[0].zones[0].voice.wave.frames).toBe(4);
    } // prettier-ignore
  });

  it('plays the SMF that Autostart names, and knows what a folder preloads', () => {
    const nodes = [file(smf(60)), folder([file(smf(62), { metaData: [named('b')] })], { metaData: [[0, 12, 0, 0]] })];
    const { song, document } = parseFile(xmf(folder(nodes, { metaData: [item(11, 0, 'b')] })));
    expect(notesOf(song)[0].key).toBe(62);
    expect(song.omissions).toMatchObject([{ count: 1 }]);
    expect(xmfResources(document).map(({ preload }) => preload)).toEqual([false, true]);
    expect(codesOf(xmf(folder(nodes, { metaData: [item(11, 0, 'c')] })))).toEqual(['xmf-autostart']);
  });

  it('follows external references into the side files only', () => {
    const library = xmf(folder([file(smf(60)), file(smf(64), { metaData: [named('my song'), item(2, 6, 9)] })]));
    const sideFiles = [{ name: 'tune.mid', bytes: smf(72) }, { name: 'library.xmf', bytes: library }]; // prettier-ignore
    const referring = (...reference) => xmf(node(bytes(...reference)));
    expect(keyOf(referring(4, sized('file://tune.mid')), { sideFiles })).toBe(72);
    expect(keyOf(referring(5, sized('file://library.xmf#my%20song')), { sideFiles })).toBe(64);
    expect(keyOf(referring(6, sized('library.xmf'), 9), { sideFiles })).toBe(64);
    expect(refusal(referring(4, sized('file://other.mid')), { sideFiles })).toMatchObject({
      code: 'missing-reference',
      message: expect.stringContaining('other.mid'),
    });
    expect(codesOf(xmf(folder([node(bytes(4, sized('bank.dls'))), file(smf())])))).toEqual(['xmf-reference-missing']);
  });

  it('refuses a fifth indirection, and so a loop', () => {
    const own = xmf(node(bytes(5, sized('own.xmf'))));
    const refusals = [
      refusal(chainOf(5)),
      refusal(xmf(pointer(3, FIRST_BLOCK))),
      refusal(own, { sideFiles: [{ name: 'own.xmf', bytes: own }] }),
    ];
    for (const error of refusals)
      expect(error).toMatchObject({ code: 'limit-nesting', message: expect.stringContaining('indirections') });
  });

  it('lists a folder that holds itself once', () => {
    expect(keyOf(xmf(folder([pointer(3, FIRST_BLOCK, { items: 2 }), file(smf())])))).toBe(69);
  });

  it('refuses deep folders', () => {
    const deep = Array.from({ length: 70 }).reduce((inner) => folder([inner]), file(smf()));
    expect(refusal(xmf(deep)).code).toBe('limit-nesting');
  });

  it('refuses zlib bombs, whatever size they state, and many small ones alike', () => {
    const limits = { maxUnpackedBytes: 100_000 };
    const bomb = (size, stated) => file(deflateSync(new Uint8Array(size)), { unpackers: zlib(stated) });
    for (const root of [
      bomb(10, 200_000),
      bomb(200_000, 10),
      bomb(200_000, 0),
      folder([bomb(60_000, 0), bomb(60_000, 0)]),
    ]) {
      expect(refusal(xmf(root), { limits }).code).toBe('limit-unpacked-size');
    }
  });

  it('reports a zlib stream whose checksum is wrong', () => {
    const stream = deflateSync(smf());
    stream[stream.length - 1] ^= 1;
    expect(parseFile(xmf(file(stream, { unpackers: zlib(0) }))).diagnostics).toMatchObject([
      { code: 'xmf-packed-data', severity: 'error' },
    ]);
  });

  it('names protection, also of the bank alone, and unknown unpackers', () => {
    const sealed = file([1, 2, 3], { unpackers: bytes(1, 0, 1, 0x0d, 2, vlq(9)), metaData: [named('Secret')] });
    expect(refusal(xmf(folder([sealed, file(smf())])))).toMatchObject({
      code: 'protected',
      message: expect.stringMatching(/Secret.*Beatnik/),
    });
    expect(refusal(xmf(file([1], { unpackers: [3, 0x81, 0x00, 9] })))).toMatchObject({
      code: 'unsupported',
      message: expect.stringMatching(/GUID 0+80/),
    });
  });

  it('refuses a file that ends before its SMF', () => {
    const whole = xmf(folder([file(BANK), file(smf())]));
    expect(refusal(whole.slice(0, 100)).code).toBe('truncated');
  });
});

describe('XMF meta-data', () => {
  it('takes the best version of international contents, and the most local item', () => {
    // German in compressed Unicode is the first example of Unicode Technical Report 6.
    const types = bytes(3, 1, 4, sized('de'), 2, 2, sized('ja'), 3, 0, sized('en-us'));
    const title = bytes(
      0,
      8,
      3,
      sized(1, sized(hex('D6 6C 20 66 6C 69 65 DF 74')), 2, sized(hex('66F2')), 3, sized('Oil')),
    );
    const inner = file(smf(), {
      metaData: [item(9, 0, 'Inner'), item('artist', 0, 'Anon'), item('Tool', 1, 'hidden')],
    });
    const input = xmf(folder([inner], { metaData: [title, item(9, 0, 'Outer'), item('Catalog', 0, '17')] }), { types });
    expect(readSong(input).metadata).toEqual({
      title: 'Oil',
      copyright: 'Inner',
      artist: 'Anon',
      extra: { 'title (de)': 'Öl fließt', 'title (ja)': '曲', Catalog: '17' },
    });
    expect(readSong(edited(input, { copyright: '', title: 'New' })).metadata).toEqual({
      title: 'New',
      artist: 'Anon',
      extra: { Catalog: '17' },
    });
    survivesDamage(input);
  });

  it('reads an ID3 tag, and keeps its other texts when one is edited', () => {
    const frame = (id, text) => bytes(id, 0, 0, 0, text.length + 1, 0, 0, 0, text);
    const frames = bytes(frame('TIT2', 'Tune'), frame('TPE1', 'Anon'));
    const input = xmf(file(smf(), { metaData: [item(14, 6, 'ID3', 3, 0, 0, 0, 0, 0, frames.length, frames)] }));
    expect(readSong(input).metadata).toEqual({ title: 'Tune', artist: 'Anon' });
    expect(readSong(edited(input, { title: '' })).metadata).toEqual({ artist: 'Anon' });
  });

  it('shows a Content Description as typed values, without the memory that follows it', () => {
    const description = item(13, 6, hex('00 01 02  00 01 00 03  00 02  04 84 26  FF FF'));
    const [root] = inspect(xmf(file(smf(), { metaData: [description] })), { tree: true }).tree.children;
    expect(root.fields.metaData).toMatchObject([
      {
        field: 'contentDescription',
        value: { resources: [{ name: 'dlsVoices' }, { name: 'pcmMemory', group: 2 }], rows: [[4, 550]] },
      },
    ]);
  });
});

describe('a new XMF file', () => {
  const sequence = readSmf(smf(), createReadContext());

  it('holds any text, with Mobile XMF resources at even offsets', () => {
    const texts = fc.string({ unit: 'grapheme', maxLength: 150 }).map((text) => `a${text.replaceAll('\0', '')}z`);
    const contentDescription = {
      mipIndex: 0,
      resources: [{ resource: { space: 'codecTag', id: 0x55 }, group: 1 }],
      rows: [[300]],
    };
    const property = fc.property(
      fc.constantFrom(0, 1, 2),
      texts,
      texts,
      fc.boolean(),
      (type, title, composer, compress) => {
        const parts = {
          type,
          smf: sequence,
          dls: parseFile(BANK).document,
          metadata: { title, composer },
          compress,
          contentDescription,
        };
        const { document, song, diagnostics } = parseFile(xmfFormat.write(createXmf(parts)));
        expect([song.metadata, diagnostics]).toEqual([{ title, composer }, []]);
        expect(contentDescriptionOf(xmfSequence(document).node)).toEqual(contentDescription);
        if (type === 2) expect(xmfResources(document).map(({ contents }) => contents.offset % 2)).toEqual([0, 0]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
