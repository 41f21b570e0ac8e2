import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { inspect } from '../inspect.js';
import { detectFormat } from '../registry.js';
import { LossLog } from '../reports/reports.js';
import { bytes, hex, refusal, survivesDamage } from '../riff/testing/bytes.js';
import { encodeText } from '../text/index.js';
import { tuneToOta } from './from-tune.js';

/** Gammu and Sonivox read it as the title "A" and one quarter note of key 81 at a tempo of 125. */
const ONE_NOTE = '024A3A45040400071C934800';

const bits = (value, width) => value.toString(2).padStart(width, '0');
const note = (value, length = 2, modifier = 0) => `001${bits(value, 4)}${bits(length, 3)}${bits(modifier, 2)}`;
const pattern = (id, loop, ...items) => `000${bits(id, 2)}${bits(loop, 4)}${bits(items.length, 8)}${items.join('')}`;
const packed = (digits) => digits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
const untitled = (...patterns) =>
  bytes(2, 0x4a, packed(`0011101010${bits(patterns.length, 8)}${patterns.join('')}`), 0);
const TEMPO_125 = `100${bits(14, 5)}`;

const keysIn = (file) => inspect(file, { notes: true }).notes.map(({ key }) => key);
const codesIn = (file) => inspect(file).diagnostics.map(({ code }) => code);

describe('a Nokia tone', () => {
  it('is read as other programs read it', () => {
    expect(inspect(hex(ONE_NOTE))).toMatchObject({ format: 'ota', durationMs: 480, metadata: { title: 'A' } });
    expect(keysIn(hex(ONE_NOTE))).toEqual([81]);
  });

  it('starts in scale 1 at a tempo of 63, and has dots and triplets', () => {
    const file = untitled(pattern(0, 0, note(1, 2, 1), note(0, 2, 2), note(12, 2, 3)));
    expect([keysIn(file), inspect(file).durationMs]).toEqual([
      [72, 83],
      Math.round((60_000 / 63) * (1.5 + 1.75 + 2 / 3)),
    ]);
  });

  it('plays loops and replayed patterns, and counts their notes once', () => {
    const file = untitled(pattern(1, 1, TEMPO_125, note(1)), pattern(2, 15, note(3)), pattern(1, 2), pattern(3, 0));
    expect(keysIn(file)).toEqual([72, 72, 74, 72, 72, 72]);
    expect(inspect(file)).toMatchObject({ noteCount: 2, durationMs: 6 * 480 });
    expect(codesIn(file)).toEqual(['ota-endless-loop', 'ota-missing-pattern']);
  });

  it('has a title in UCS-2', () => {
    const file = bytes(
      3,
      0x4a,
      0x44,
      packed(`0011101001${bits(1, 4)}${bits(0x416, 16)}${bits(1, 8)}${pattern(0, 0, note(1))}`),
      0,
    );
    expect(inspect(file).metadata).toEqual({ title: 'Ж' });
  });

  it('gives the notes before damage with an error, and is refused without any', () => {
    const file = untitled(pattern(0, 0, note(1), note(3), '111000000000', note(5)));
    expect([keysIn(file), codesIn(file)]).toEqual([[72, 74], ['ota-damaged']]);
    expect(refusal(hex(ONE_NOTE).subarray(0, 9)).code).toBe('truncated');
  });

  it('is refused where its loops come to too much', () => {
    const file = untitled(pattern(0, 14, ...Array(255).fill(note(1))), ...Array(254).fill(pattern(0, 14)));
    expect(refusal(file).code).toMatch(/^limit-/);
  });

  it('survives damage', () =>
    survivesDamage(untitled(pattern(1, 1, TEMPO_125, note(1), note(0), note(7)), pattern(1, 2))));

  it('is written with the keys and lengths of any tune that fits', () => {
    const step = fc.record({
      key: fc.integer({ min: 60, max: 107 }),
      length: fc.record({ value: fc.constantFrom(1, 2, 4, 8, 16, 32) }),
    });
    const property = fc.property(fc.array(step, { minLength: 1, maxLength: 300, size: 'max' }), (steps) => {
      const losses = new LossLog();
      const file = tuneToOta({ name: 'Été', tempo: 125, style: 'continuous', steps }, losses);
      const { notes, metadata } = inspect(file, { notes: true });
      const kept = steps.slice(0, steps.length - (losses.list()[0]?.count ?? 0));
      expect(notes.map(({ key, durationMs }) => [key, durationMs])).toEqual(
        kept.map(({ key, length }) => [key, 1920 / length.value]),
      );
      expect([metadata.title, kept.length >= Math.min(126, steps.length)]).toEqual(['Été', true]);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe('a Nokia tone in messages', () => {
  const [first, second] = [ONE_NOTE.slice(0, 18), ONE_NOTE.slice(18)];

  it.each([
    ['bare hex', `${ONE_NOTE}\r\n`],
    ['spaced and wrapped hex', '02 4a 3a 45 04 04\n00 07 1c 93 48 00\n\nSent by a friend'],
    ['source code', ONE_NOTE.replace(/../g, '0x$&, ')],
    ['a header', `06050415810000${ONE_NOTE}`],
    ['parts out of order', `0B0003070202050415811581${second}\n0B0504158100000003070201${first}`],
    ['SCKL', `Send this:\n//SCKL1581 ${ONE_NOTE}`],
    ['SCKL in parts', `//SCKL15811581010201 ${first}\r\n//sckl15811581010202 ${second}`],
  ])('is read from %s', (_, text) => {
    for (const file of [bytes(text), encodeText(`\ufeff${text}`, 'utf-16le')]) {
      expect(inspect(file)).toMatchObject({ variant: 'ota-sms', noteCount: 1, durationMs: 480, diagnostics: [] });
    }
  });

  it('is read from saved 8-bit messages', () => {
    const tone = untitled(pattern(0, 0, ...Array(100).fill(note(1))));
    const header = (part) => bytes(hex('0B 0504 15810000 0003 0102'), part);
    expect(keysIn(bytes(header(1), tone.subarray(0, 128), header(2), tone.subarray(128)))).toHaveLength(100);
  });

  it('names a missing part, and a further tone', () => {
    expect(refusal(bytes(`//SCKL15811581010202 ${second}`)).message).toMatch(/Message 1 of the 2/);
    expect(codesIn(bytes(`${ONE_NOTE}\n${ONE_NOTE}`))).toEqual(['ota-more-tones']);
  });

  it.each(['//SCKL1582 00480E01', '06050415820000024A3A', 'deadbeef 024A3A45', ''])('is not seen in %j', (text) => {
    expect(detectFormat(bytes(text))).toBeUndefined();
  });
});
