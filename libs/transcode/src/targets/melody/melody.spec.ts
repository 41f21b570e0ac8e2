import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { gmInstrument, notesOf, readSong } from '#formats';
import { note, songOf } from '../../../../../test/support/songs.js';
import { convert, convertSong } from '../../convert.js';
import { validate } from '../../validate.js';

const utf8 = (text) => new TextEncoder().encode(text);
const textOf = ({ bytes }) => new TextDecoder().decode(bytes);
const played = (file) => notesOf(readSong(file)).map(({ key, startMs }) => [key, Math.round(startMs)]);

describe.each(['rtttl', 'imelody'])('the target %s', (target) => {
  it('takes the tune from over its bass and drums, and says what it left', async () => {
    const keys = [72, 74, 76, 79, 77, 76, 74, 72];
    const events = keys.flatMap((key, step) => [
      note(step * 500, 36 + (step % 2) * 7, 480),
      note(step * 500, key, 480, { part: 1 }),
      note(step * 500, 38, 50, { part: 2 }),
    ]);
    const instruments = [gmInstrument(33), gmInstrument(73), gmInstrument(0, 'drums')];
    const { bytes, losses } = await convertSong(songOf(events, { instruments }), target);
    expect(played(bytes)).toEqual(keys.map((key, step) => [key, step * 500]));
    expect(losses).toContainEqual(expect.objectContaining({ code: 'accompaniment-dropped', count: 16 }));
  });

  it('keeps any tune of the other text format', async () => {
    const anyNote = fc.tuple(
      fc.constantFrom('2', '4', '8', '16'),
      fc.constantFrom('c', 'c#', 'e', 'f#', 'a', 'b'),
      fc.constantFrom('5', '6'),
      fc.constantFrom('', '.'),
    );
    const property = fc.asyncProperty(fc.array(anyNote, { minLength: 1, maxLength: 30 }), async (notes) => {
      const typed = utf8(`Tune:d=4,o=5,b=125:${notes.map((signs) => signs.join('')).join()}`);
      const source = target === 'rtttl' ? (await convert(typed, 'imelody')).bytes : typed;
      const { bytes } = await convert(source, target);
      expect([validate(bytes, target).ok, played(bytes)]).toEqual([true, played(typed)]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('lets no title break out of its field', async () => {
    const metadata = { title: 'a:b\r\nMELODY:c1,c' };
    const converted = await convertSong(songOf([note(0, 81, 500)], { metadata }), target);
    expect([validate(converted.bytes, target).ok, played(converted.bytes)]).toEqual([true, [[81, 0]]]);
    expect(textOf(converted)).not.toMatch(/\nMELODY:c1/);
  });
});

describe('validating text ringtones', () => {
  it.each([
    ['rtttl', 'A very long name:d=4,o=5,b=120:c', 'rtttl-name'],
    ['rtttl', 'x:d=4,o=5,b=120:64c', 'rtttl-length'],
    ['rtttl', 'x:d=4,o=5,b=120:c2', 'rtttl-octave'],
    ['rtttl', 'x:d=4,o=5,b=120:c,b6', 'rtttl-bare-b'],
    ['rtttl', 'x:d=4,o=5,b=999:c', 'rtttl-tempo'],
    ['imelody', 'BEGIN:IMELODY\r\nMELODY:c2\r\nEND:IMELODY\r\n', 'imelody-field'],
    ['imelody', 'BEGIN:IMELODY\nVERSION:1.2\nFORMAT:CLASS1.0\nMELODY:c2\nEND:IMELODY\n', 'imelody-line'],
  ])('under %s finds the fault of %j', (profile, text, code) => {
    expect(validate(utf8(text), profile).diagnostics.map((finding) => finding.code)).toContain(code);
  });
});

it('writes the length of a B in another octave, which Android would skip without it', async () => {
  const tune = [72, 83, 74, 71, 76].map((key, step) => note(step * 500, key, 490));
  const { bytes } = await convertSong(songOf([...tune, note(2500, 95, 490)]), 'rtttl');
  expect(textOf({ bytes }).split(':')[2]).toBe('c,b,d,4b4,e,4b6');
  expect(validate(bytes, 'rtttl').diagnostics).toEqual([]);
});
