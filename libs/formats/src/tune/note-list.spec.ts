import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { inspect } from '../inspect.js';
import { findTones } from '../packs/find-tones.js';
import { detectFormat } from '../registry.js';
import { bytes, refusal, survivesDamage } from '../riff/testing/bytes.js';
import { encodeText } from '../text/index.js';

const emelody = (melody) => `BEGIN:EMELODY\r\nVERSION:1.0\r\nNAME:Kites\r\nMELODY:${melody}\r\nEND:EMELODY\r\n`;
const flipper = (notes) =>
  `Filetype: Flipper Music Format\nVersion: 0\nBPM: 120\nDuration: 4\nOctave: 5\nNotes: ${notes}\n`;

function read(text) {
  const { format, notes, durationMs, metadata, diagnostics } = inspect(encodeText(text, 'utf-8'), { notes: true });
  const [keys, starts] = [notes.map(({ key }) => key), notes.map(({ startMs }) => startMs)];
  return { format, keys, starts, durationMs, title: metadata.title, codes: diagnostics.map(({ code }) => code) };
}

describe('eMelody', () => {
  it("has Ericsson's four lengths", () => {
    expect(read(emelody('cCc.C.pP'))).toMatchObject({
      format: 'emelody',
      title: 'Kites',
      starts: [0, 150, 375, 675],
      durationMs: 1500,
    });
  });

  it('has octaves, sharps and flats, across lines', () => {
    expect(read(emelody('\r\n#c(b)bb+\r\nc++h+#f')).keys).toEqual([73, 82, 83, 84, 107, 90]);
  });

  it('takes its fields in any order, and on one line', () => {
    expect(read('begin:emelody\nMELODY:ce\nX-NOTES:2\nNAME:The End: b\nEND:EMELODY')).toMatchObject({
      keys: [72, 76],
      title: 'The End: b',
      codes: [],
    });
    expect(read(emelody('ce').replaceAll('\r\n', ' '))).toMatchObject({ keys: [72, 76], title: 'Kites', codes: [] });
  });

  it('reports what is no note, and a second tune, which can be found', () => {
    expect(read(emelody('c?e'))).toMatchObject({ keys: [72, 76], codes: ['tune-bad-note'] });
    expect(read(emelody('c') + emelody('d'))).toMatchObject({ keys: [72], codes: ['tune-more-tunes'] });
    expect(findTones(bytes(emelody('c') + emelody('d')))).toHaveLength(2);
    expect(refusal(bytes(emelody(''))).code).toBe('truncated');
  });
});

describe('Flipper music', () => {
  it('has defaults, and dots that each add a half', () => {
    expect(read(flipper('C, 8A#4., 2P, e.., 4 G 6'))).toMatchObject({
      format: 'flipper',
      keys: [72, 70, 76, 91],
      starts: [0, 500, 1875, 3000],
      codes: [],
    });
  });

  it('passes over comments, and takes notes over several lines or without commas', () => {
    expect(read(`# Notes: by me\n${flipper('C,\n# verse\nD E,')}`)).toMatchObject({ keys: [72, 74, 76], codes: [] });
  });

  it('says when a setting cannot be used', () => {
    expect(read(flipper('C').replace('120', 'fast'))).toMatchObject({
      durationMs: 500,
      codes: ['tune-setting-assumed'],
    });
  });
});

describe('Nokia Composer text', () => {
  it('has its sharp and its dot before the letter', () => {
    expect(read('Kites:Tempo=120\n4a1 4.#f2 8- 2c3')).toEqual({
      format: 'composer',
      title: 'Kites',
      keys: [81, 90, 96],
      starts: [0, 500, 1500],
      durationMs: 2500,
      codes: [],
    });
  });

  it.each(['Kites (Tempo = 120) 4a1 4#.F2', 'Kites\nTempo: 120 bpm\n\n4A1, 4f#2.', 'Kites:\n4a1 4.#f2\n120 BPM'])(
    'is read from %j',
    (text) => {
      expect(read(text)).toMatchObject({ title: 'Kites', keys: [81, 90], durationMs: 1250, codes: [] });
    },
  );

  it('says that it assumes a tempo, and what is no note', () => {
    expect(read('3c1 4c1 4d1 4e1 4f1')).toMatchObject({
      title: undefined,
      durationMs: 3810,
      codes: ['tune-setting-assumed', 'tune-bad-note'],
    });
  });

  it.each([
    'Press 4c2 and then 8d1 to go on with the rest of the work',
    '00000000 4c 2a 8e 21 1a 4d',
    'sku,title\n4c2,Kites\n8e1,Rain',
    '1- 2- 4-',
  ])('is not seen in %j', (text) => expect(detectFormat(bytes(text))).toBeUndefined());

  it('leaves low RTTTL alone', () => expect(read('Low:d=4,o=2,b=120:4c2,8e2,8g2,8c3').format).toBe('rtttl'));
});

describe.each([
  ['eMelody', (names) => emelody(names.map((name) => name.replace(/(.)#/, '#$1')).join(''))],
  ['Flipper music', (names) => flipper(names.join(', '))],
  ['Composer text', (names) => `Tempo=100\n${names.map((name) => `8${name.replace(/(.)#/, '#$1')}1`).join(' ')}`],
])('%s', (_, spell) => {
  const NAMES = ['c', 'c#', 'd', 'd#', 'e', 'f', 'f#', 'g', 'g#', 'a', 'a#', 'b'];

  it('gives any keys, however the text is saved', () => {
    const saved = [
      fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
      fc.constantFrom('', '\ufeff'),
      fc.constantFrom('\n', '\r', '\r\n'),
    ];
    const property = fc.property(
      fc.array(fc.nat(11), { minLength: 1 }),
      ...saved,
      (semitones, encoding, mark, lineEnd) => {
        const text = mark + spell(semitones.map((semitone) => NAMES[semitone])).replace(/\r?\n/g, lineEnd);
        const { notes } = inspect(encodeText(text, encoding), { notes: true });
        expect(notes.map(({ key }) => key - 72)).toEqual(semitones);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('survives damage', () => survivesDamage(bytes(spell(NAMES))));
});
