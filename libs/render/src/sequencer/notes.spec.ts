import { describe, expect, it } from '@jest/globals';
import { EventKind, gmInstrument } from '#formats';
import { control, event, note } from '../../../../test/support/songs.js';
import { instrumentOf, preset, sineVoice } from '../synth/testing/audio.js';
import { message, perform } from './testing/perform.js';

const end = control(900, 7, 100);
const ringing = { instruments: [instrumentOf(sineVoice({ volEnvRelease: 4000 }))] };

describe('pedals', () => {
  it('sustains notes until the pedal is below 64', async () => {
    const { keys } = await perform([
      note(0, 60, 100),
      control(50, 64, 64),
      note(150, 67, 20),
      control(300, 64, 63),
      end,
    ]);
    expect([keys(200), keys(320)]).toEqual([[60, 67], []]);
  });

  it('does not catch a note that ends as the pedal goes down', async () => {
    expect((await perform([note(0, 60, 100), control(100, 64, 127), end])).keys(200)).toEqual([]);
  });

  it('holds with sostenuto only the notes that were down', async () => {
    const { keys } = await perform([
      note(0, 60, 100),
      control(50, 66, 127),
      note(60, 67, 40),
      control(300, 66, 0),
      end,
    ]);
    expect([keys(200), keys(320)]).toEqual([[60], []]);
  });

  it('does not pile up a key that is struck again under the pedal', async () => {
    const { amplitude } = await perform([
      control(0, 64, 127),
      note(0, 69, 50),
      note(100, 69, 50),
      note(200, 69, 50),
      end,
    ]);
    expect(amplitude(300) / amplitude(0)).toBeCloseTo(1, 2);
  });

  it('is lifted by Reset All Controllers', async () => {
    expect((await perform([control(0, 64, 127), note(0, 60, 50), control(100, 121, 0), end])).keys(200)).toEqual([]);
  });
});

describe('mode messages', () => {
  it.each([123, 124, 125, 126, 127])("ends a part's notes on controller %i", async (controller) => {
    const { keys } = await perform([note(0, 60, 500), note(0, 67, 500, { part: 1 }), control(100, controller, 0)]);
    expect(keys(200)).toEqual([67]);
  });

  it('lets the pedal and the release outlast All Notes Off, but not All Sound Off or a reset', async () => {
    for (const silencer of [control(300, 120, 0), message(300, { type: 'reset', standard: 'gm' })]) {
      const events = [note(0, 55, 10), control(20, 64, 127), note(20, 67, 800), control(100, 123, 0), silencer];
      const { keys, amplitude } = await perform(events, { song: ringing });
      expect([keys(200), amplitude(300)]).toEqual([[55, 67], 0]);
    }
  });

  it('plays one note at a time from Mono until Poly', async () => {
    const pair = (tick) => [note(tick, 60, 300), note(tick + 50, 67, 250)];
    const { keys } = await perform([control(0, 126, 1), ...pair(0), control(400, 127, 0), ...pair(400)]);
    expect([keys(100), keys(500)]).toEqual([[67], [60, 67]]);
  });

  it('lets a note ring through a program change', async () => {
    const instruments = [instrumentOf(), instrumentOf(sineVoice({ tune: 700 }))];
    const events = [note(0, 60, 200), event(50, EventKind.Instrument, 1), note(300, 60, 200)];
    const { pitch } = await perform(events, { song: { instruments } });
    expect([pitch(100), pitch(350)].map(Math.round)).toEqual([60, 67]);
  });
});

describe('legato parts', () => {
  const instruments = [instrumentOf(sineVoice({ volEnvAttack: 0 }))];

  it('gives an overlapping note the voice and the end of the last, with no new attack', async () => {
    const events = [note(0, 57, 800), note(300, 69, 200), end];
    const { pitch, amplitude } = await perform(events, { legato: true, song: { instruments } });
    const unbroken = await perform([note(0, 69, 800)], { song: { instruments } });
    expect(pitch(350)).toBeCloseTo(69, 2);
    expect(amplitude(350) / unbroken.amplitude(350)).toBeCloseTo(1, 2);
    expect(amplitude(550)).toBe(0);
  });

  it('attacks again when a note starts as the last one ends', async () => {
    const { amplitude } = await perform([note(0, 69, 300), note(300, 69, 300)], {
      legato: true,
      song: { instruments },
    });
    expect(amplitude(350) / amplitude(50)).toBeCloseTo(1, 1);
  });
});

describe('drums', () => {
  const decaying = sineVoice({ volEnvDecay: 4000, volEnvSustain: 960 });
  const kit = (voice, program = 0) => ({
    bank: { presets: [preset(program, voice, { drums: true })] },
    song: { instruments: [gmInstrument(program, 'drums')] },
  });

  it('rings past the end of its note, unless it would never stop', async () => {
    expect((await perform([note(0, 60, 0), end], kit(decaying))).keys(200)).toEqual([60]);
    expect((await perform([note(0, 60, 50), end], kit(sineVoice()))).keys(200)).toEqual([]);
  });

  it.each([
    [46, 42],
    [42, 46],
    [71, 72],
    [74, 73],
    [78, 79],
    [81, 80],
  ])('cuts key %i with key %i, whatever the bank says', async (first, second) => {
    const { keys } = await perform([note(0, first, 400), note(0, 100, 400), note(100, second, 300)], kit(decaying));
    expect(keys(200)).toEqual([second, 100]);
  });

  it("leaves the Orchestra kit's timpani alone", async () => {
    expect((await perform([note(0, 46, 400), note(100, 42, 300)], kit(decaying, 48))).keys(200)).toEqual([42, 46]);
  });

  it("obeys a voice's own group within its part, and spares the note's other layers", async () => {
    const zones = [0, 1].flatMap(() => instrumentOf(sineVoice({}, { exclusiveGroup: 3 })).zones);
    const song = { instruments: [0, 1].map(() => ({ role: 'drums', program: 0, zones })) };
    const { keys } = await perform([note(0, 60, 400), note(0, 79, 400, { part: 1 }), note(100, 67, 300)], { song });
    expect(keys(200)).toEqual([67, 79]);
    const [layered, single] = [await perform([note(0, 69, 200)], { song }), await perform([note(0, 69, 200)])];
    expect(layered.amplitude(100) / single.amplitude(100)).toBeCloseTo(2, 2);
  });
});

describe('polyphony', () => {
  const chord = [60, 64, 67, 72].map((key, part) => note(0, key, 300, { part }));
  const mip = (tick, ...pairs) =>
    message(tick, { type: 'polyphony', priorities: pairs.map(([part, voices]) => ({ part, voices })) });

  it.each([
    [undefined, [60, 64, 67], [3]],
    [4, [60, 67], [1, 3]],
    [3, [67], [0, 1, 3]],
    [1, [], [0, 1, 2, 3]],
  ])('masks by the MIP table at %s voices', async (polyphony, heard, masked) => {
    const { keys, synthesizer } = await perform([mip(0, [2, 2], [0, 4], [1, 16]), ...chord], { polyphony });
    expect([keys(100), synthesizer.maskedParts]).toEqual([heard, masked]);
  });

  it('follows a later table at once, and forgets it on a reset', async () => {
    const again = chord.map((each) => ({ ...each, tick: 400 }));
    const { keys } = await perform([
      ...chord,
      mip(100, [1, 1]),
      message(350, { type: 'reset', standard: 'gm' }),
      ...again,
    ]);
    expect([keys(150), keys(450)]).toEqual([[64], [60, 64, 67, 72]]);
  });

  it('keeps drums, then the lowest channels, whichever came first', async () => {
    const song = { instruments: [instrumentOf(), instrumentOf(), instrumentOf(), instrumentOf(sineVoice(), 'drums')] };
    for (const events of [chord, chord.toReversed()]) {
      expect((await perform(events, { song, polyphony: 2 })).keys(100)).toEqual([60, 72]);
    }
  });

  it('steals in the order of the MIP table', async () => {
    const { keys } = await perform([mip(0, [2, 1], [1, 2], [0, 2], [3, 2]), ...chord], { polyphony: 2 });
    expect(keys(100)).toEqual([64, 67]);
  });

  it('steals a released note first, and then the oldest', async () => {
    const events = [note(0, 60, 800), note(10, 64, 10), note(100, 67, 700), note(300, 72, 500)];
    const { keys } = await perform(events, { song: ringing, polyphony: 2 });
    expect([keys(150), keys(350)]).toEqual([
      [60, 67],
      [67, 72],
    ]);
  });

  it('gives drums 8 of 16 voices', async () => {
    const keys = [50, 53, 56, 59, 62, 65, 68, 84, 87, 90];
    const song = { instruments: [instrumentOf(sineVoice(), 'drums')] };
    const played = await perform(
      keys.map((key) => note(0, key, 300)),
      { song, polyphony: 16 },
    );
    expect(played.keys(100)).toEqual(keys.slice(2));
  });

  it('plays the newest of more notes than it has voices', async () => {
    const flood = Array.from({ length: 3000 }, () => note(0, 60, 200, { velocity: 1 }));
    expect((await perform([...flood, note(0, 72, 200)])).keys(50)).toContain(72);
  });
});
