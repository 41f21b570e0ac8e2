import { describe, expect, it } from '@jest/globals';
import { gmInstrument } from '#formats';
import { note, songOf } from '../../../../test/support/songs.js';
import { findMelody, fingerprintSimilarity, melodyFingerprint, phraseEnds, rankParts } from './index.js';

const ODE = [64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64, 64, 62, 62, 64, 64, 65, 67, 67, 65, 64, 62, 60];
const TWINKLE = [60, 60, 67, 67, 69, 69, 67, 65, 65, 64, 64, 62, 62, 60, 67, 67, 65, 65, 64, 64, 62, 67, 67, 65];
const instruments = [gmInstrument(33), gmInstrument(46), gmInstrument(73), gmInstrument(0, 'drums')];

/** Bass, a harp arpeggio above the tune, the tune, and drums. */
function band(tune, { transpose = 0, beatMs = 400 } = {}) {
  const events = tune.flatMap((key, beat) => [
    note(beat * beatMs, 36 + transpose + (beat % 2) * 7, beatMs),
    ...[72, 79, 88, 79].map((high, step) =>
      note((beat + step / 4) * beatMs, high + transpose, 80, { part: 1, velocity: 70 }),
    ),
    note(beat * beatMs, key + transpose, beatMs, { part: 2 }),
    note(beat * beatMs, 38, 50, { part: 3 }),
  ]);
  return songOf(events, { instruments });
}

describe('findMelody', () => {
  it('finds the tune below a higher arpeggio', () => {
    expect(findMelody(band(ODE)).map(({ key }) => key)).toEqual(ODE);
  });

  it('takes the top voice of chords, and not the notes that move beneath it', () => {
    const events = ODE.flatMap((key, beat) => [
      note(beat * 400, key + 12, 400),
      note(beat * 400, 48, 200),
      note(beat * 400 + 200, 55, 200),
    ]);
    expect(findMelody(songOf(events)).map(({ key }) => key - 12)).toEqual(ODE);
  });

  it('follows the tune from one part to another', () => {
    const events = ODE.map((key, beat) => note(beat * 400, key, 400, { part: beat < 12 ? 0 : 1 }));
    const song = songOf(events, { instruments: [gmInstrument(73), gmInstrument(40)] });
    expect(findMelody(song).map(({ key }) => key)).toEqual(ODE);
  });
});

it('ranks melody, bass and drums before the rest', () => {
  expect(rankParts(band(ODE))).toEqual([2, 0, 3, 1]);
});

it('ends phrases where the melody holds a note', () => {
  const events = [0, 1, 2].flatMap((phrase) =>
    ODE.slice(0, 7).map((key, beat) => note((phrase * 8 + beat) * 400, key, 380)),
  );
  expect(phraseEnds(songOf(events))).toEqual([3200, 6400]);
});

describe('melodyFingerprint', () => {
  const ode = melodyFingerprint(band(ODE));

  it('is the same in another key and tempo', () => {
    expect(fingerprintSimilarity(ode, melodyFingerprint(band(ODE, { transpose: 5, beatMs: 320 })))).toBe(1);
  });

  it('differs for another tune', () => {
    expect(fingerprintSimilarity(ode, melodyFingerprint(band(TWINKLE)))).toBeLessThan(0.2);
  });
});
