import { describe, expect, it } from '@jest/globals';
import { LossLog } from '../core/index.js';
import { infoMetadata, withInfo } from './info.js';
import { readRiff } from './reader.js';
import { bytes, chunk, list, reading, riff, u32 } from './testing/bytes.js';
import { writeRiff } from './writer.js';

const read = (file, options) => reading((context) => readRiff(file, context), options);
const idsOf = ({ value }) => value.root.children.map((node) => node.type ?? node.id);

describe('RIFF', () => {
  it.each([
    ['a pad byte that is not zero', riff('TEST', bytes('odd ', u32(1), 7, 0xaa), chunk('next', 1, 2)), []],
    ['a missing pad byte', riff('TEST', bytes('odd ', u32(1), 7), chunk('next', 1, 2)), ['riff-unpadded']],
    ['bytes that are no chunk', riff('TEST', chunk('odd ', 7), chunk('next'), [0, 0, 0, 0]), ['riff-stray-bytes']],
    ['bytes after the file', bytes(riff('TEST', chunk('odd ', 7), chunk('next')), 'tail'), ['riff-stray-bytes']],
  ])('keeps %s', (_, file, codes) => {
    const result = read(file);
    expect(idsOf(result)).toEqual(['odd ', 'next']);
    expect(result).toMatchObject({ codes, repaired: false });
    expect(writeRiff(result.value)).toEqual(file);
  });

  it.each([0, 10, 0xffffffff])('repairs a file that states a size of %d', (size) => {
    const whole = riff('TEST', chunk('data', 1, 2, 3, 4));
    const result = read(bytes('RIFF', u32(size), whole.subarray(8)));
    expect(result).toMatchObject({ codes: ['riff-size'], repaired: true });
    expect(writeRiff(result.value)).toEqual(whole);
  });

  it('refuses deep nesting, and more chunks than memory allows', () => {
    const deep = Array.from({ length: 70 }).reduce((inner) => list('deep', inner), chunk('leaf'));
    expect(() => read(riff('TEST', deep))).toThrow(expect.objectContaining({ code: 'limit-nesting' }));
    const many = riff('TEST', ...Array.from({ length: 100 }, () => chunk('none')));
    expect(() => read(many, { limits: { maxUnpackedBytes: 10_000 } })).toThrow(/limit is 10000 bytes/);
  });

  it('replaces and removes INFO texts, and reports a field that has no chunk', () => {
    const { root } = read(
      riff('TEST', list('INFO', chunk('INAM', 'Old\0'), chunk('ICMT', 'Gone\0'), chunk('ISFT', 'Tool\0'))),
    ).value;
    const losses = new LossLog();
    const edited = read(writeRiff({ root: withInfo(root, { title: '着信音', comment: '', isrc: 'X' }, losses) }));
    expect(infoMetadata(edited.value.root)).toEqual({ title: '着信音', extra: { ISFT: 'Tool' } });
    expect(losses.list()).toMatchObject([{ code: 'riff-info-field' }]);
  });
});
