import { describe, expect, it } from '@jest/globals';
import { inspect } from '../inspect.js';
import { parseFile, readSong } from '../parse.js';
import { refusal, survivesDamage } from '../riff/testing/bytes.js';
import { notesOf } from '../song/index.js';
import { encodeText } from '../text/index.js';

const utf8 = (text) => encodeText(text, 'utf-8');
const keysAndStarts = (text) => notesOf(readSong(utf8(text))).map(({ key, startMs }) => [key, Math.round(startMs)]);
const codesOf = (text) => parseFile(utf8(text)).diagnostics.map(({ code }) => code);

const SAVED_FORMS = {
  'LF line ends': (text) => utf8(text.replaceAll('\r\n', '\n')),
  'CR line ends': (text) => utf8(text.replaceAll('\r\n', '\r')),
  'no final line end': (text) => utf8(text.trimEnd()),
  'empty lines around': (text) => utf8(`\r\n\r\n${text}\r\n`),
  'a byte-order mark': (text) => utf8(`\ufeff${text}`),
  'UTF-16 with a mark': (text) => encodeText(`\ufeff${text}`, 'utf-16le'),
  'UTF-16 without one': (text) => encodeText(text, 'utf-16be'),
  'Windows-1252': (text) => encodeText(text, 'windows-1252'),
  'spaces at each colon': (text) => utf8(text.replaceAll(':', ' : ')),
};

function itReadsEachSavedForm(clean, typedForms) {
  const forms = [
    ...Object.entries(SAVED_FORMS).map(([name, save]) => [name, save(clean)]),
    ...Object.entries(typedForms).map(([name, text]) => [name, utf8(text)]),
  ];
  it.each(forms)('is the same song with %s, and is written back', (_, file) => {
    const { song, format, document } = parseFile(file);
    expect(song).toEqual(readSong(utf8(clean)));
    expect(format.write(document)).toEqual(file);
  });
}

describe('RTTTL', () => {
  const CLEAN = 'Für Elise:d=8,o=5,b=120:e6,d#6.,4p,a,2c4\r\n';

  it('gives keys and times by its formulas', () => {
    expect(keysAndStarts(CLEAN)).toEqual([[88, 0], [87, 250], [81, 1125], [60, 1375]]); // prettier-ignore
    expect(inspect(utf8(CLEAN))).toMatchObject({ format: 'rtttl', durationMs: 2375, metadata: { title: 'Für Elise' } });
  });

  it('has the defaults of the grammar', () => {
    expect(keysAndStarts('x::a,h')).toEqual([[93, 0], [95, 952]]); // prettier-ignore
  });

  itReadsEachSavedForm(CLEAN, {
    capitals: 'Für Elise:D=8,O=5,B=120:E6,D#6.,4P,A,2C4',
    'another order of settings': 'Für Elise:b=120,o=5,d=8:e6,d#6.,4p,a,2c4',
    'the dot before the octave': 'Für Elise:d=8,o=5,b=120:e6,d#.6,4p,a,2c4',
    'spaces, line ends and a last comma': 'Für Elise: d = 8, o = 5, b = 120:\ne6, d#6. ,\n4p, a, 2c4,\n',
  });

  it('skips what is no note, and says where', () => {
    const { song, diagnostics } = parseFile(utf8('x:d=4,o=5,b=120:c,zz,d'));
    expect(notesOf(song)).toHaveLength(2);
    expect(diagnostics).toMatchObject([{ code: 'rtttl-bad-note', offset: 18 }]);
  });

  it('is not any text with two colons', () => {
    expect(refusal(utf8('Note:: call at 10:30, then leave')).code).toBe('unknown-format');
    survivesDamage(utf8(CLEAN));
  });
});

describe('iMelody', () => {
  const imelody = (melody, headers = 'BEAT:120\r\n') =>
    `BEGIN:IMELODY\r\nVERSION:1.2\r\nFORMAT:CLASS1.0\r\nNAME:Für Elise\r\n${headers}MELODY:${melody}\r\nEND:IMELODY\r\n`;
  const CLEAN = imelody('a2*3#c3.r2&b3;c1', 'BEAT:120\r\nSTYLE:S1\r\nVOLUME:V10\r\n');

  it('gives keys and times by its formulas', () => {
    expect(keysAndStarts(CLEAN)).toEqual([[81, 0], [61, 500], [70, 1375], [60, 1542]]); // prettier-ignore
    expect(inspect(utf8(CLEAN))).toMatchObject({ format: 'imelody', noteCount: 4, metadata: { title: 'Für Elise' } });
  });

  itReadsEachSavedForm(CLEAN, {
    'lower case': CLEAN.toLowerCase().replace('für elise', 'Für Elise'),
    'another order of headers': imelody('a2*3#c3.r2&b3;c1', 'VOLUME:10\r\nSTYLE:1\r\nBEAT:120\r\n'),
    'a folded melody in capitals': CLEAN.replace('a2*3#c3.r2', 'A2 *3#\r\n C3. R2'),
  });

  it('plays a repeat its number of times, changing the volume after each', () => {
    const velocities = notesOf(readSong(utf8(imelody('V5(c2@3V+)')))).map(({ velocity }) => velocity);
    expect(velocities).toEqual([87, 91, 95]);
  });

  it('runs the vibrator between its two words', () => {
    const notes = notesOf(readSong(utf8(imelody('c2vibeonbackonb2vibeoff'))));
    expect(notes.filter(({ role }) => role === 'vibrator')).toMatchObject([{ startMs: 500, endMs: 1000 }]);
  });

  it('plays an endless repeat once, and refuses a vast one before playing it', () => {
    expect([keysAndStarts(imelody('(c2@0)')), codesOf(imelody('(c2@0)'))]).toEqual([
      [[72, 0]],
      ['imelody-endless-repeat'],
    ]);
    expect(refusal(utf8(imelody('((c5@99999)@99999)'))).code).toMatch(/^limit/);
    survivesDamage(utf8(CLEAN));
  });
});
