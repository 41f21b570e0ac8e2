import { describe, expect, it } from '@jest/globals';
import {
  EventKind,
  gmInstrument,
  keyZone,
  notesOf,
  pcmWave,
  peakPolyphony,
  playingTimeMs,
  readSmaf,
  readSong,
  songToSmf,
  writeSmaf,
  writeSmf,
  LossLog,
} from '#formats';
import { fmProgramVoice, renderPcm } from '#render';
import { convert, convertSong, validate } from '#transcode';
import { control, event, note, songOf } from '../../../../../test/support/songs.js';
import {
  chunk,
  contentsInfo,
  handyTrack,
  join,
  latin,
  MA2_EXAMPLE,
  MA2_VOICE,
  ma2File,
  MA3_EXAMPLE,
  ma3File,
  mobileTrack,
  rowsOf,
  smafFile,
  u32,
} from '../../../../formats/src/smaf/testing/files.js';

const NO_BANK = { bank: { presets: [] } };
const codesOf = (reports) => reports.map(({ code }) => code);
const range = (length) => Array.from({ length }, (_, index) => index);
const tone = (hertz, frames, rate = 22050) =>
  pcmWave(
    Int16Array.from(range(frames), (frame) => 20000 * Math.sin((2 * Math.PI * hertz * frame) / rate)),
    rate,
  );

function sampled(wave, fields = {}, role = 'melodic') {
  const voice = { kind: 'sampled', wave, rootKey: 69, exclusiveGroup: 0, parameters: {}, modulators: [], ...fields };
  return { ...gmInstrument(0, role), zones: [keyZone(voice)], zonesOnly: true };
}

/** Converts, and checks that the result has no finding of any severity under its own profile. */
async function converted(song, target, options = {}) {
  const { bytes, losses } = await convertSong(song, target, { ...NO_BANK, ...options });
  expect(validate(bytes, target).diagnostics).toEqual([]);
  return { bytes, back: readSong(bytes), losses: codesOf(losses) };
}

/** By rising zero crossings, in the first 0.2 s from `start`. */
async function hertzOf(song, start) {
  const [signal] = (await renderPcm(song, { channels: 1, start, duration: 0.2, effects: false })).channels;
  const crossings = range(signal.length).filter((frame) => signal[frame - 1] < 0 && signal[frame] >= 0);
  return (44100 * (crossings.length - 1)) / (crossings.at(-1) - crossings[0]);
}

/** Twenty parts and a kit, all sounding at once. */
function crowdedSong() {
  const instruments = [...range(20).map((index) => gmInstrument(index * 5)), gmInstrument(0, 'drums')];
  const chords = range(20).flatMap((part) =>
    range(3).map((step) => note(part * 40, 36 + part * 2 + step * 5, 1500, { part })),
  );
  return songOf([...chords, ...range(12).map((step) => note(100, 35 + step, 1400, { part: 20 }))], { instruments });
}

describe('fitting', () => {
  it.each([
    ['smaf', 72, 72],
    ['smaf-ma5', 41, 64],
    ['smaf-ma3', 25, 40],
    ['smaf-ma2', 12, 16],
  ])('gives %s between %i and %i notes at once', async (target, least, most) => {
    const { back } = await converted(crowdedSong(), target);
    expect(peakPolyphony(back)).toBeGreaterThanOrEqual(least);
    expect(peakPolyphony(back)).toBeLessThanOrEqual(most);
  });

  it('gives an MA-2 16 FM voices at most, drums among them', async () => {
    const instruments = [...range(20).map((index) => gmInstrument(index * 5)), gmInstrument(0, 'drums')];
    const events = range(21).map((part) => note(part * 300, part === 20 ? 38 : 60, 200, { part }));
    const { back, losses } = await converted(songOf(events, { instruments }), 'smaf-ma2');
    expect(back.instruments.map(({ zones }) => zones[0].voice.kind)).toEqual(Array(16).fill('fm'));
    expect(back.instruments.at(-1)).toMatchObject({ role: 'drums', drumKey: 38 });
    expect([notesOf(back).length, losses]).toEqual([21, ['smaf-voices-shared']]);
  });

  it("leaves free the channel that an MA-2's four-operator voice borrows", async () => {
    const { operators, ...common } = fmProgramVoice(0);
    const wide = {
      ...gmInstrument(0),
      zones: [keyZone({ ...common, algorithm: 5, operators: [...operators, ...operators] })],
    };
    const events = [note(0, 80, 500), ...range(5).map((step) => note(0, 50 + step, 500, { part: 1 }))];
    const { back } = await converted(
      songOf(events, { device: 'ma3', instruments: [wide, gmInstrument(1)] }),
      'smaf-ma2',
    );
    expect(back.parts.map(({ channel }) => channel)).toEqual([0, 1, 2, 3, 5, 6]);
  });

  it('turns the pedal into lengths and coarse tuning into keys, and reports the controllers that it drops', async () => {
    const controls = [
      [101, 0],
      [100, 2],
      [6, 66],
      [91, 40],
      [64, 127],
    ].map(([controller, value]) => control(0, controller, value));
    const { back, losses } = await converted(
      songOf([...controls, note(4, 60, 96, { velocity: 127 }), control(800, 64, 0)]),
      'smaf-ma3',
    );
    expect([rowsOf(back), rowsOf(back, EventKind.Control), losses]).toEqual([
      [[4, 62, 127, 796]],
      [],
      ['smaf-controllers-dropped'],
    ]);
  });

  it('keeps a file that is made for the chip, mending only its CRC, and compresses it to reach a size', async () => {
    expect((await convert(join(MA3_EXAMPLE.subarray(0, -2), '0000'), 'smaf-ma3')).bytes).toEqual(MA3_EXAMPLE);
    const long = ma3File(`${'0A903C640A'.repeat(200)}0AFF2F00`);
    const { bytes, losses } = await convert(long, 'smaf-ma3', { maxBytes: 500 });
    expect([rowsOf(readSong(bytes)), losses]).toEqual([rowsOf(readSong(long)), []]);
  });

  it.each(['smaf-ma2', 'smaf-ma3', 'smaf-audio'])('refuses a song with no sound for %s', async (target) => {
    await expect(convertSong(songOf([]), target)).rejects.toMatchObject({ code: 'nothing-to-convert' });
  });

  it('refuses a song that is too long for an MA-5', async () => {
    await expect(convertSong(songOf([note(2_100_000, 60, 100)]), 'smaf-ma5')).rejects.toMatchObject({
      code: 'cannot-fit',
    });
  });
});

describe('sampled instruments', () => {
  it('become wavetable voices that stay in tune', async () => {
    const instruments = [sampled(tone(441, 500), { loop: { start: 100, end: 500, untilRelease: false } })];
    const { back } = await converted(
      songOf(
        [45, 69, 93].map((key, index) => note(index * 500, key, 480)),
        { instruments },
      ),
      'smaf-ma3',
    );
    expect(back.instruments[0].zones[0].voice.kind).toBe('wavetable');
    for (const [index, hertz] of [110.25, 441, 1764].entries())
      expect((await hertzOf(back, index / 2 + 0.1)) / hertz).toBeCloseTo(1, 2);
  });

  it('are cut short and looped where the whole wave does not fit', async () => {
    const events = [57, 64, 69].map((key, index) => note(index * 3000, key, 2900));
    const { back, bytes } = await converted(songOf(events, { instruments: [sampled(tone(440, 70000))] }), 'smaf-ma3');
    expect(bytes.length).toBeLessThan(9500);
    expect((await hertzOf(back, 8.5)) / 440).toBeCloseTo(1, 2);
  });

  it('become a stream where they are one long recording', async () => {
    const { back } = await converted(
      songOf([note(0, 69, 2000)], { instruments: [sampled(tone(600, 44100))] }),
      'smaf-ma3',
    );
    expect(rowsOf(back, EventKind.Clip)).toHaveLength(1);
    expect((await hertzOf(back, 1.5)) / 600).toBeCloseTo(1, 2);
  });

  it.each(['smaf-ma3', 'smaf'])(
    'fill the memory of %s from the most audible down, and fall back to General MIDI',
    async (target) => {
      const instruments = range(16).map((index) => sampled(tone(300 + index * 20, 9000)));
      const events = range(16).flatMap((part) =>
        [60, 62, 64].map((key, step) => note(part * 1000 + step * 300, key, 250, { part, velocity: 127 - part * 6 })),
      );
      const { back, losses } = await converted(songOf(events, { instruments }), target);
      const isOwn = back.parts.map(({ instrument }) => back.instruments[instrument].zones.length > 0);
      expect([isOwn[0], isOwn.at(-1), notesOf(back).length]).toEqual([true, false, 48]);
      expect(losses).toContain('smaf-memory-exceeded');
    },
  );
});

describe('recordings', () => {
  const clip = (tick, index, duration) => event(tick, EventKind.Clip, index, { data2: 127, duration });
  const stereo = pcmWave(
    Int16Array.from(range(2 * 44100), (index) => 20000 * Math.sin((2 * Math.PI * 500 * (index >> 1)) / 44100)),
    44100,
    2,
  );

  it.each([
    ['smaf', 24000, 1],
    ['smaf-ma3', 24000, 1],
    ['smaf-ma5', 24000, 2],
    ['smaf-ma2', 8000, 1],
    ['smaf-audio', 8000, 1],
  ])('reach %s at %i Hz', async (target, sampleRate, channels) => {
    const { back, losses } = await converted(songOf([clip(0, 0, 1000)], { clips: [{ wave: stereo }] }), target);
    expect(back.clips[0].wave).toMatchObject({ sampleRate, channels });
    expect((await hertzOf(back, 0.5)) / 500).toBeCloseTo(1, 2);
    expect(losses).toEqual(['smaf-audio-reduced']);
  });

  it('are cut where more sound at once than the chip can play', async () => {
    const song = songOf(
      range(3).map((index) => clip(index * 100, index, 1000)),
      { clips: range(3).map((index) => ({ wave: tone(300 + index, 22050) })) },
    );
    const { back, losses } = await converted(song, 'smaf-ma3');
    expect(rowsOf(back, EventKind.Clip).map((row) => row[3])).toEqual([200, 1000, 1000]);
    expect(losses).toContain('smaf-streams-cut');
  });

  it('are what smaf-audio makes of notes, from the start point, with the text and the rights', async () => {
    const kept = { metadata: { title: 'Tone' }, rights: { noTransfer: true, noSave: true, noEdit: false } };
    const { back } = await converted(
      songOf([note(1000, 69, 500)], { ...kept, instruments: [sampled(tone(440, 22050))], startTick: 1000 }),
      'smaf-audio',
    );
    expect(back).toMatchObject(kept);
    expect(playingTimeMs(back)).toBeGreaterThanOrEqual(500);
    expect((await hertzOf(back, 0.2)) / 440).toBeCloseTo(1, 1);
  });
});

describe('validation', () => {
  const NOTE = '00F0074379067F0064F7 00903C647D 7DFF2F00';
  const HANDY_NOTE = '00297D 7DFF00 00000000';
  const track = mobileTrack(5, chunk('Mtsq', NOTE));
  const withHeader = (header) =>
    smafFile(contentsInfo(0x32), chunk('MTR\x05', header, new Uint8Array(16), chunk('Mtsq', NOTE)));
  const startingAt = (address) => chunk('MspI', latin('st:'), u32(address), latin(','));
  const ma5 = (...chunks) => smafFile(contentsInfo(0x34), ...chunks, mobileTrack(6, chunk('Mtsq', NOTE)));
  const edited = (change) => {
    const document = readSmaf(MA3_EXAMPLE);
    change(document);
    return writeSmaf(document);
  };

  it.each([
    ['smaf-ma2', MA2_EXAMPLE],
    ['smaf-ma3', MA2_EXAMPLE],
    ['smaf-ma3', MA3_EXAMPLE],
    ['smaf-ma5', MA3_EXAMPLE],
  ])('%s takes a file of its chip or an older one', (profile, bytes) => {
    expect(validate(bytes, profile)).toEqual({ ok: true, profile, diagnostics: [] });
  });

  it.each([
    ['format', 'smaf', writeSmf(songToSmf(songOf([note(0, 60, 100)]), {}, new LossLog()))],
    ['contents-info', 'smaf', smafFile(track)],
    ['crc', 'smaf-ma3', edited((document) => (document.crc = { stored: 1 }))],
    ['crc', 'smaf-ma3', edited((document) => (document.crc = 'missing'))],
    ['structure', 'smaf-ma3', smafFile(contentsInfo(0x32), new Uint8Array(12), track)],
    ['class', 'smaf-ma3', edited((document) => (document.chunks[0].contentsClass = 1))],
    ['generation', 'smaf-ma2', MA3_EXAMPLE],
    ['generation', 'smaf-ma3', ma5()],
    ['generation', 'smaf-ma3', smafFile(contentsInfo(0x01), track)],
    ['track-header', 'smaf-ma3', withHeader('02000101')],
    ['track-header', 'smaf-ma3', withHeader('02000203')],
    ['track-header', 'smaf-ma3', withHeader('02010202')],
    ['sequence', 'smaf-ma3', ma3File(`00FF510307A120 ${NOTE}`)],
    ['sequence', 'smaf-ma3', ma3File(`00F0024300 ${NOTE}`)],
    ['sequence', 'smaf-ma3', ma3File('00903C647D 7D3E647D 7DFF2F00')],
    ['seek-points', 'smaf-ma3', ma3File(NOTE, startingAt(1))],
    [
      'seek-points',
      'smaf-ma2',
      smafFile(
        contentsInfo(1),
        handyTrack(1, chunk('Mtsu', MA2_VOICE), chunk('Mtsq', HANDY_NOTE)),
        handyTrack(2, startingAt(3), chunk('Mtsq', `0AFF00 ${HANDY_NOTE}`)),
      ),
    ],
    ['playing-time', 'smaf-ma3', ma3File('00903C6405 05FF2F00')],
    ['voices', 'smaf-ma2', ma2File(HANDY_NOTE, '')],
    [
      'audio-track',
      'smaf-audio',
      smafFile(contentsInfo(1), chunk('ATR\0', '000014000202', chunk('Atsq', '00017D 7DFF00'), chunk('Awa\x01', '77'))),
    ],
    ['audio-only', 'smaf-audio', MA2_EXAMPLE],
    ['play-range', 'smaf-ma5', ma5()],
    ['play-range', 'smaf-ma5', ma5(chunk('OPDA', chunk('Pro\x05', u32(0), u32(0), u32(126))))],
  ])('fails %s under %s', (rule, profile, bytes) => {
    const { ok, diagnostics } = validate(bytes, profile);
    const errors = diagnostics.filter((finding) => finding.severity === 'error' && finding.rule);
    expect([ok, codesOf(errors)]).toEqual([false, [`smaf-profile-${rule}`]]);
    expect(errors[0]).toMatchObject({
      rule: expect.stringMatching(/must/),
      place: expect.stringMatching(/./),
      remedy: expect.stringMatching(/\.$/),
    });
  });

  it.each([
    ['master-volume', ma3File('00903C647D 7DFF2F00')],
    ['tail', ma3File('00F0074379067F0064F7 00903C647D 0AFF2F00')],
    [
      'polyphony',
      ma3File(
        range(16)
          .map((key) => `0090${40 + key}647D`)
          .join('') + NOTE,
      ),
    ],
    ['streams', ma3File(NOTE, chunk('Mtsp', chunk('Mwa\x01', '20AC44', new Uint8Array(4000))))],
    ['memory', ma3File(NOTE, chunk('Mtsu', ...['0F', '17', '1F', '1F'].map((ws) => `F007 4379067F0C ${ws} F7`)))],
    ['voices', ma2File(`00003028 ${HANDY_NOTE}`)],
  ])('warns of %s, which the loader accepts', (rule, bytes) => {
    const { ok, diagnostics } = validate(bytes, 'smaf-ma3');
    expect([ok, codesOf(diagnostics.filter((finding) => finding.rule))]).toEqual([true, [`smaf-profile-${rule}`]]);
  });
});

it('ends a song at its last note when its stated end is later than SMAF can count', async () => {
  const { bytes, losses } = await convertSong(songOf([note(0, 60, 500)], { endTick: 4e10 }), 'smaf');
  expect(losses.map(({ code }) => code)).toContain('silence-dropped');
  expect(playingTimeMs(readSong(bytes))).toBe(500);
});
