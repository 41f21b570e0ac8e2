import { describe, expect, it } from '@jest/globals';
import { COVER, sweep, wavOf } from '../../../../test/support/signals.js';
import { inspect } from '../inspect.js';
import { parseFile, parseStoredFile } from '../parse.js';
import { encodeText } from '../text/index.js';
import { misnamingOf } from './misnamed.js';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const be = (value, length, base = 256) =>
  Array.from({ length }, (_, at) => Math.floor(value / base ** (length - 1 - at)) % base);
const codesOf = (file) => inspect(file).diagnostics.map(({ code }) => code);

/** Silent frames of 24 ms. */
const frames = (count) => bytes(...Array(count).fill(bytes([0xff, 0xfb, 0x14, 0xc0], Buffer.alloc(92))));

function id3(version, entries, flags = 0) {
  const header = (id, body) =>
    version === 2 ? bytes(id, be(body.length, 3)) : bytes(id, be(body.length, 4, version === 4 ? 128 : 256), [0, 0]);
  const plain = bytes(...entries.flatMap(([id, ...body]) => [header(id, bytes(...body)), ...body]), Buffer.alloc(20));
  const body = flags & 0x80 ? [...plain].flatMap((byte) => (byte === 0xff ? [byte, 0] : byte)) : plain;
  return bytes('ID3', [version, 0, flags], be(body.length, 4, 128), body);
}

it('warns of a recording that is named as another format', () => {
  const names = ['a.FLAC', 'a.mid', 'a.MP3', 'a.bin', 'a.dm', 'a'];
  expect(names.map((name) => misnamingOf(parseFile(frames(10)), name).length)).toEqual([1, 1, 0, 0, 0, 0]);
});

describe('ID3', () => {
  it('says when its encoding is in doubt', () => {
    const tagged = (title) => bytes(id3(3, [['TIT2', `\0${title}`]]), frames(10));
    expect([codesOf(tagged('\xd8eka')), codesOf(tagged('Caf\xe9'))]).toEqual([['text-encoding-doubtful'], []]);
  });

  it.each([
    [
      'version 2',
      id3(2, [
        ['TT2', '\0Bells'],
        ['TCO', '\0(17)'],
      ]),
      { title: 'Bells', genre: 'Rock' },
    ],
    [
      'several artists',
      id3(4, [
        ['TPE1', '\x03A\0B\0'],
        ['TDRC', '\x032026-01'],
      ]),
      { artist: 'A; B', date: '2026-01' },
    ],
    ['unsynchronised UTF-16', id3(3, [['TIT2', '\x01\xff\xfe\x5c\x68']], 0x80), { title: '桜' }],
    [
      'Shift-JIS called Latin-1',
      id3(3, [['TIT2', '\0', encodeText('さくらの着信メロディ', 'shift_jis')]]),
      { title: 'さくらの着信メロディ' },
    ],
    [
      'comments and fields by name',
      id3(3, [
        ['COMM', '\0engiTunNORM\0 0A'],
        ['COMM', '\0eng\0Nice'],
        ['TXXX', '\0ISRC\0JPA012600001'],
      ]),
      { comment: 'Nice', isrc: 'JPA012600001', extra: { iTunNORM: '0A' } },
    ],
  ])('is read with %s', (_, tag, metadata) => {
    expect(inspect(bytes(tag, frames(10)))).toMatchObject({
      format: 'mp3',
      durationMs: 240,
      metadata,
      diagnostics: [],
    });
  });

  it('gives the front cover among several pictures', () => {
    const picture = (kind, image) => ['APIC', '\0image/wrong\0', [kind], 'about\0', image];
    const { artwork } = parseFile(bytes(id3(3, [picture(4, '\xff\xd8\xff\xe0'), picture(3, COVER)]), frames(3))).song;
    expect(artwork).toEqual({ mediaType: 'image/png', bytes: COVER });
  });

  it('takes from version 1 what version 2 lacks', () => {
    const last = bytes('TAG', 'Old'.padEnd(30, '\0'), 'Band'.padEnd(94, '\0'), [8]);
    const { metadata, diagnostics } = inspect(bytes(id3(3, [['TIT2', '\0New']]), frames(3), last));
    expect([metadata, diagnostics]).toEqual([{ title: 'New', artist: 'Band', genre: 'Jazz' }, []]);
  });
});

describe('a recording', () => {
  it('is found when it starts within a frame, and after other bytes', () => {
    expect(inspect(bytes(frames(6).subarray(40), 'junk', frames(5)))).toMatchObject({
      durationMs: 240,
      diagnostics: [{ code: 'recording-damaged' }],
    });
  });

  it.each([
    ['MP3', frames(5).subarray(0, 400)],
    ['AMR', bytes('#!AMR\n', [0x04], Buffer.alloc(12), [0x04, 0])],
  ])('in %s says that it is cut', (_, file) => expect(codesOf(file)).toEqual(['recording-truncated']));

  it.each([
    ['a tag alone', id3(3, [['TIT2', '\0Gone']]), 'truncated'],
    ['a tag before other content', bytes(id3(3, []), Buffer.alloc(5000, 'text')), 'malformed'],
    ['bare AAC', bytes([0xff, 0xf1, 0x50, 0x80], Buffer.alloc(99)), 'unknown-format'],
    ['a signature alone', bytes('fLaC'), 'truncated'],
    ['MP4 with no index', bytes(be(16, 4), 'ftypM4A \0\0\0\0'), 'truncated'],
  ])('is refused if it is %s', (_, file, code) =>
    expect(() => inspect(file)).toThrow(expect.objectContaining({ code })),
  );

  it.each([
    [{ maxRecordingBytes: 9000 }, 'limit-recording-size'],
    [{ maxFileBytes: 100, maxRecordingBytes: 9000 }, 'limit-recording-size'],
    [{ maxRecordingSeconds: 1 }, 'limit-recording-length'],
  ])('is refused past %j', (limits, code) => {
    expect(() => inspect(frames(100), { limits })).toThrow(expect.objectContaining({ code }));
  });

  it('is left in its file when it is past the limit on a tone', () => {
    const wav = wavOf(sweep(441_000));
    let read = 0;
    const readInto = (target, at) => {
      read += target.length;
      target.set(wav.subarray(at, at + target.length));
    };
    const { song } = parseStoredFile({ length: wav.length, readInto }, { limits: { maxFileBytes: 1000 } });
    expect([song.endTick, read < wav.length / 4]).toEqual([10_000, true]);
  });
});
