import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { inspect } from '../inspect.js';
import { encodeText } from '../text/index.js';
import { findTones } from './find-tones.js';

const sample = (name) => readFileSync(new URL(`../../../../samples/${name}`, import.meta.url));
const [MIDI, KARAOKE, SMAF, XMF] = [
  'ode-to-joy.mid',
  'sakura.mid',
  'greensleeves.mmf',
  'westminster-quarters.mxmf',
].map(sample);
const GAP = Buffer.of(0, 0, 4, 0x69);
const found = (bytes) => findTones(bytes).map((tone) => Buffer.from(tone.bytes));
const tunesIn = (bytes) =>
  findTones(bytes)
    .map(({ bytes, encoding }) => inspect(bytes, { encoding }))
    .map(({ metadata, noteCount, diagnostics }) => [metadata.title, noteCount, diagnostics.length]);

function rmidOf(smf, statedBytes = smf.length + 12) {
  const head = Buffer.from('RIFF....RMIDdata....');
  head.writeUInt32LE(statedBytes, 4);
  head.writeUInt32LE(smf.length, 16);
  return Buffer.concat([head, smf]);
}

describe('findTones', () => {
  it.each([[GAP], [Buffer.alloc(0)]])('takes each tone out of a pack, byte for byte (%#)', (gap) => {
    const tones = [MIDI, SMAF, XMF, KARAOKE, rmidOf(MIDI)];
    expect(found(Buffer.concat(tones.flatMap((tone) => [gap, tone])))).toEqual(tones);
  });

  it('finds a lone tone behind a header', () => {
    expect(found(Buffer.concat([GAP, SMAF, GAP]))).toEqual([SMAF]);
  });

  it('finds the tone after one that was cut', () => {
    const cut = MIDI.subarray(0, 400);
    expect(found(Buffer.concat([GAP, cut, KARAOKE]))).toEqual([cut, KARAOKE]);
  });

  it.each([[XMF], [Buffer.concat([GAP, MIDI, GAP])], [rmidOf(MIDI, 4)]])('gives one tone whole (%#)', (bytes) => {
    expect(found(bytes)).toEqual([bytes]);
  });

  it('finds none in other files', () => {
    expect(found(Buffer.from('Notes: MThd starts a MIDI file, and MMMD a SMAF.'))).toEqual([]);
  });

  it('reads a pack as its first song alone, and says so', () => {
    const { noteCount, diagnostics } = inspect(Buffer.concat([GAP, MIDI, GAP, KARAOKE]));
    expect(noteCount).toBe(inspect(MIDI).noteCount);
    expect(diagnostics.at(-1).message).toMatch(/another song/);
  });

  it.each(['utf-8', 'utf-16le', 'windows-1252'])('splits a list of RTTTL tunes in %s', (encoding) => {
    const list = [
      'My tunes',
      'Été:d=4,o=5,b=120:c,d,e',
      '',
      'The next one is wrapped, and a bit longer',
      'Two:d=4,o=5,b=100:g,a,',
      'b,c6,',
      '2c',
      'Source: a friend',
      'Three:d=8,o=6,b=90:c,c,g,g',
      'More to come',
    ].join('\r\n');
    expect(tunesIn(encodeText(list, encoding))).toEqual([
      ['Été', 3, 0],
      ['Two', 5, 0],
      ['Three', 4, 0],
    ]);
  });

  it('splits a list of iMelody tunes', () => {
    const tune = (name, melody) =>
      `BEGIN:IMELODY\r\nVERSION:1.2\r\nFORMAT:CLASS1.0\r\nNAME:${name}\r\nMELODY:${melody}\r\nEND:IMELODY\r\n`;
    expect(tunesIn(Buffer.from(tune('One', 'c2d2') + tune('Two', 'e2f2g2')))).toEqual([
      ['One', 2, 0],
      ['Two', 3, 0],
    ]);
  });
});
