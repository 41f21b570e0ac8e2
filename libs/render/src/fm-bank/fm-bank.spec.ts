import { describe, expect, it } from '@jest/globals';
import { gmInstrument } from '#formats';
import { note, songOf } from '../../../../test/support/songs.js';
import { renderChipNote } from '../chip/single-note.js';
import { peakOf, RATE, span } from '../chip/testing/voices.js';
import { renderPcm } from '../preview/render.js';
import { agreement, amplitudeAt } from '../synth/testing/audio.js';
import { fmDrumVoice, fmProgramVoice } from './voices.js';

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const PROGRAMS = range(0, 127);
const DRUMS = range(27, 87);

describe('the FM General MIDI set', () => {
  it('uses nothing that an MA-2 lacks', () => {
    for (const { algorithm, operators, panEnabled } of [...PROGRAMS.map(fmProgramVoice), ...DRUMS.map(fmDrumVoice)]) {
      expect([algorithm < 2, operators.length, panEnabled, operators[1].fb]).toEqual([true, 2, false, 0]);
      for (const { ws, dt, xof, sr, rr } of operators)
        expect([ws < 8, dt, xof, sr === 0 || sr === rr]).toEqual([true, 0, false, true]);
    }
  });

  it('has programs that all sound, and fade after key-off', () => {
    const faulty = PROGRAMS.filter((program) => {
      const voice = fmProgramVoice(program);
      const held = renderChipNote(voice, { key: 60, seconds: 0.3 });
      return peakOf(held) < 0.01 || voice.operators[1].rr === 0;
    });
    expect(faulty).toEqual([]);
  });

  it('has drums that all sound on the shortest gate', () => {
    expect(
      DRUMS.filter((key) => peakOf(renderChipNote(fmDrumVoice(key), { key, seconds: 0.1, gate: 0.004 })) < 0.01),
    ).toEqual([]);
  });

  it('plays no pitched program an octave off', () => {
    const key = 69;
    const faulty = range(0, 114).filter((program) => {
      const samples = span(renderChipNote(fmProgramVoice(program), { key, seconds: 0.12 }), 10, 120);
      const at = (harmonic) => amplitudeAt(samples, key + 12 * Math.log2(harmonic), RATE);
      const [odd, even] = [
        [1, 3, 5, 7],
        [2, 4, 6, 8],
      ].map((harmonics) => Math.hypot(...harmonics.map(at)));
      return odd < even / 5 || at(0.5) > odd / 5;
    });
    expect(faulty).toEqual([]);
  });

  it('is the bank of a preview that is given none', async () => {
    const instruments = [gmInstrument(73), gmInstrument(0, 'drums')];
    const song = songOf([note(0, 69, 300), note(500, 38, 10, { part: 1 })], { instruments });
    const [samples] = (await renderPcm(song, { rate: RATE, channels: 1, effects: false })).channels;
    expect(amplitudeAt(span(samples, 100, 300), 69, RATE)).toBeGreaterThan(0.01);
    const [again] = (await renderPcm(song, { rate: RATE, channels: 1, effects: false, bank: 'fm', mute: [1] }))
      .channels;
    expect(agreement(span(again, 0, 490), span(samples, 0, 490))).toBe(Infinity);
    expect(peakOf(span(samples, 500, 600))).toBeGreaterThan(4 * peakOf(span(again, 500, 600)));
  });
});
