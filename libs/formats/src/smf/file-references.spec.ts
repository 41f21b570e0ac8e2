import { describe, expect, it } from '@jest/globals';
import {
  bankToDls,
  DLS_MODULATORS,
  dlsFormat,
  keyZone,
  notesOf,
  parseFile,
  pcmWave,
  wavFormat,
  waveToWav,
} from '../index.js';
import { bytes, hex } from '../riff/testing/bytes.js';
import { exclusive, NOTE, smf } from './testing/files.js';

const WAVE = pcmWave(Int16Array.of(0, 9000, 0, -9000), 8000);
const voice = {
  kind: 'sampled',
  wave: WAVE,
  rootKey: 60,
  exclusiveGroup: 0,
  parameters: {},
  modulators: DLS_MODULATORS,
};
const preset = { name: 'Own', bankMsb: 0, bankLsb: 0, program: 5, drums: false, zones: [keyZone(voice, 0, 127)] };
const sideFiles = [
  { name: 'Bank.DLS', bytes: dlsFormat.write(bankToDls({ presets: [preset] })) },
  { name: 'hit.wav', bytes: wavFormat.write(waveToWav(WAVE)) },
];

function reference(command, ...pieces) {
  const data = bytes(...pieces);
  return exclusive(0, hex('7e7f0b'), command, [1, 0], [data.length, 0], data);
}

const select = (bankMsb, program) => [0, 0xb0, 0, bankMsb, 0, 0xb0, 32, 0, 0, 0xc0, program];

/** For each note, whether a supplied file sounds it. */
function ownSounds(...pieces) {
  const { song } = parseFile(smf(...pieces), { sideFiles });
  return notesOf(song).map(({ instrument }) => song.instruments[instrument].zones.length > 0);
}

describe('File Reference messages', () => {
  const open = reference(1, 'DLS ', 'file:bank.dls\0');

  it('load a bank from its selection until it is closed', () => {
    const played = [select(0, 5), NOTE];
    expect(ownSounds(open, ...played, reference(2, 0), ...played, reference(4), ...played)).toEqual([
      false,
      true,
      false,
    ]);
  });

  it('remap an instrument', () => {
    const map = reference(2, 1, hex('0200 09 0000 05 00 7f'));
    expect(ownSounds(open, map, select(0, 5), NOTE, select(2, 9), NOTE)).toEqual([false, true]);
  });

  it('move a whole bank by the offset of CA-028', () => {
    const offset = reference(2, 0, hex('0001 0300 0300 00'));
    expect(ownSounds(open, offset, select(0, 5), NOTE, select(3, 5), NOTE)).toEqual([false, true]);
  });

  it('put a WAV file on a range of keys', () => {
    const load = reference(3, 'WAV ', 'hit.wav\0', hex('0000 07 3c 3a 3e 0040 7f'));
    const { song } = parseFile(smf(load, select(0, 7), NOTE), { sideFiles });
    expect(song.instruments[notesOf(song)[0].instrument].zones).toMatchObject([{ voice: { rootKey: 60 } }]);
  });

  it('report a file that was not supplied, and play General MIDI', () => {
    const file = smf(reference(3, 'DLS ', 'other.dls\0', 0), select(0, 5), NOTE);
    const { song, diagnostics } = parseFile(file, { sideFiles });
    expect(diagnostics).toMatchObject([{ code: 'smf-missing-file', offset: 22 }]);
    expect(song.instruments.flatMap(({ zones }) => zones)).toEqual([]);
  });
});
