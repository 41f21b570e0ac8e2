import { describe, expect, it } from '@jest/globals';
import { gmInstrument, keyZone, LossLog } from '#formats';
import { fmProgramVoice } from '#render';
import { note, songOf } from '../../../../test/support/songs.js';
import { withClosestPrograms } from './closest.js';
import { fmTimbre, timbreDistance } from './timbre.js';

const [PIANO, XYLOPHONE, TRUMPET, FLUTE] = [0, 13, 56, 73];

function songWith(voice, program) {
  return songOf([note(0, 60, 500), note(500, 62, 500)], {
    instruments: [{ ...gmInstrument(program), zones: [keyZone(voice)] }],
  });
}

async function programFor(voice, program, losses = undefined) {
  return (await withClosestPrograms(songWith(voice, program), losses)).instruments[0].program;
}

describe('withClosestPrograms', () => {
  it('replaces a number that is no guide to the sound, and says so', async () => {
    const losses = new LossLog();
    expect(await programFor(fmProgramVoice(TRUMPET), XYLOPHONE, losses)).toBe(TRUMPET);
    expect(await programFor(fmProgramVoice(XYLOPHONE), FLUTE, losses)).toBe(XYLOPHONE);
    expect(losses.list()).toMatchObject([{ code: 'program-chosen-by-sound', count: 2 }]);
  });

  it('is not misled by a voice that sounds an octave from its keys', async () => {
    expect(await programFor({ ...fmProgramVoice(TRUMPET), bo: 0 }, XYLOPHONE)).toBe(TRUMPET);
  });

  it('keeps a number that names a similar sound', async () => {
    const losses = new LossLog();
    expect(await programFor(fmProgramVoice(PIANO + 1), PIANO, losses)).toBe(PIANO);
    expect(losses.list()).toEqual([]);
  });

  it('keeps the number of a voice that never sounds', async () => {
    const voice = fmProgramVoice(FLUTE);
    const silent = { ...voice, operators: voice.operators.map((operator) => ({ ...operator, ar: 0 })) };
    expect(await programFor(silent, TRUMPET)).toBe(TRUMPET);
  });

  it('leaves a General MIDI song alone', async () => {
    const song = songOf([note(0, 60, 500)]);
    expect(await withClosestPrograms(song)).toBe(song);
  });
});

describe('timbreDistance', () => {
  it('ignores level', () => {
    const flute = fmTimbre(fmProgramVoice(FLUTE), 72);
    expect(
      timbreDistance(
        flute,
        flute.map((loudness) => loudness / 3),
      ),
    ).toBeCloseTo(0, 5);
  });
});
