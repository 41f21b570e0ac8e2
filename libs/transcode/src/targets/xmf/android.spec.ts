import { describe, expect, it } from '@jest/globals';
import {
  bankToDls,
  createXmf,
  DLS_MODULATORS,
  EventKind,
  gmInstrument,
  keyZone,
  notesOf,
  outlineDls,
  parseFile,
  readSong,
  songToSmf,
  xmfFormat,
  xmfResources,
  xmfSequence,
} from '#formats';
import { control, event, note, songOf } from '../../../../../test/support/songs.js';
import { instrumentWith, sineWave } from '../../../../render/src/chip/testing/voices.js';
import { convert, convertSong } from '../../convert.js';
import { validate } from '../../validate.js';

const codesOf = (bytes, profile = 'mxmf') => validate(bytes, profile).diagnostics.map(({ code }) => code);
const lossOf = ({ losses }, code) => losses.find((loss) => loss.code === code)?.count;
const sampled = (fields = {}) => ({
  kind: 'sampled',
  wave: sineWave(441, 22050, 1000),
  rootKey: 69,
  exclusiveGroup: 0,
  parameters: {},
  modulators: DLS_MODULATORS,
  ...fields,
});

/** A sound Mobile XMF, with its bank replaced by one of these zones. */
async function mobileXmfWith(zones, type = 2) {
  const good = await convertSong(songOf([note(0, 69, 400)], { instruments: [instrumentWith(sampled())] }), 'mxmf');
  const dls = bankToDls({ presets: [{ name: '', bankMsb: 0x79, bankLsb: 0, program: 0, drums: false, zones }] });
  const { smf } = xmfSequence(parseFile(good.bytes).document);
  return createXmf({ type, smf, dls, contentDescription: { mipIndex: 0, resources: [], rows: [[]] } });
}

describe('what Android needs', () => {
  it('finds a loop with no sample after its end, and mends it', async () => {
    const document = await mobileXmfWith([keyZone(sampled({ loop: { start: 500, end: 999, untilRelease: false } }))]);
    const bytes = Buffer.from(xmfFormat.write(document));
    expect(codesOf(bytes)).toEqual([]);
    bytes.writeUInt32LE(500, bytes.indexOf('wsmp') + 40);
    expect(codesOf(bytes)).toEqual(expect.arrayContaining(['mxmf-wave-loop', 'mxmf-wave-loop-points']));
    expect(validate(bytes, 'mxmf').ok).toBe(false);
    expect(codesOf((await convert(bytes, 'mxmf')).bytes)).toEqual([]);
  });

  it('gives a wave a seamless loop whether its points count samples or bytes', async () => {
    const voice = sampled({ loop: { start: 100, end: 150, untilRelease: false } });
    const { bytes } = await convertSong(songOf([note(0, 69, 400)], { instruments: [instrumentWith(voice)] }), 'mxmf');
    const { wave, loop } = readSong(bytes).instruments.flatMap(({ zones }) => zones)[0].voice;
    const length = loop.end - loop.start;
    for (const [start, frames] of [[loop.start, length], [loop.start / 2 - 1, (length + 1) / 2]]) {
      const played = Array.from({ length: 2 * frames }, (_, at) => wave.data.samples[start + (at % frames)]);
      const bends = played.slice(2).map((sample, at) => Math.abs(sample - 2 * played[at + 1] + played[at]));
      // That of a sine of 50 samples a turn.
      expect(Math.max(...bends) / Math.max(...played)).toBeLessThan(1.1 * (Math.PI / 25) ** 2);
    } // prettier-ignore
  });

  it('does not grow a wave that has both loops already', async () => {
    const voice = sampled({ loop: { start: 100, end: 150, untilRelease: false } });
    const first = await convertSong(songOf([note(0, 69, 400)], { instruments: [instrumentWith(voice)] }), 'mxmf');
    expect((await convert(first.bytes, 'mxmf', { transpose: 1 })).bytes).toHaveLength(first.bytes.length);
  });

  it("finds a region's attenuation, and moves it into the velocity or the samples", async () => {
    const quiet = keyZone(sampled({ parameters: { attenuation: 120 } }));
    const alone = xmfFormat.write(await mobileXmfWith([quiet]));
    expect(codesOf(alone)).toEqual(['mxmf-wave-attenuation']);
    const { bytes } = await convert(alone, 'mxmf');
    expect([codesOf(bytes), notesOf(readSong(bytes))[0].velocity]).toEqual([[], 50]);

    const layered = await convert(xmfFormat.write(await mobileXmfWith([keyZone(sampled()), quiet])), 'mxmf');
    const waves = readSong(layered.bytes).instruments.flatMap(({ zones }) => zones.map(({ voice }) => voice.wave));
    const [full, lowered] = waves.map(({ data }) => Math.max(...data.samples));
    expect(20 * Math.log10(full / lowered)).toBeCloseTo(12, 1);
  });

  it('finds a kit that only its drum flag names, and adds it without the flag', async () => {
    const instruments = [instrumentWith(sampled(), { role: 'drums' })];
    const song = songOf([note(0, 38, 400)], { instruments, parts: [{ role: 'drums', channel: 9, instrument: 0 }] });
    const flagged = (await convertSong(song, 'xmf0')).bytes;
    expect(codesOf(flagged)).toContain('mxmf-drum-flag');
    const { bytes } = await convert(flagged, 'mxmf');
    const outline = outlineDls(xmfResources(parseFile(bytes).document)[0].contents.body.dls);
    expect([codesOf(bytes), outline.waves.length]).toEqual([[], 1]);
    expect(outline.instruments).toMatchObject([true, false].map((drums) => ({ bankMsb: 0x78, program: 0, drums })));
    expect(notesOf(readSong(bytes))).toMatchObject([{ role: 'drums', key: 38 }]);
  });

  it.each(['xmf', 'xmf0', 'xmf1', 'mxmf'])('starts the bank of %s at an even offset', async (target) => {
    for (const title of ['a', 'ab']) {
      const song = songOf([note(0, 69, 400)], { instruments: [instrumentWith(sampled())], metadata: { title } });
      const { document } = parseFile((await convertSong(song, target)).bytes);
      expect(xmfResources(document)[0].contents.offset % 2).toBe(0);
    }
  });

  it('finds a bank at an odd offset, and moves it', async () => {
    const document = await mobileXmfWith([keyZone(sampled())]);
    const [bank] = document.root.reference.contents.body.nodes;
    const [odd] = [0, 1]
      .map((count) => xmfFormat.write(((bank.padding = new Uint8Array(count)), document)))
      .filter((bytes) => Buffer.from(bytes).indexOf('RIFF') % 2 === 1);
    expect(validate(odd, 'mxmf').diagnostics).toContainEqual(
      expect.objectContaining({ code: 'xmf-bank-offset', severity: 'error' }),
    );
    expect(codesOf((await convert(odd, 'mxmf')).bytes)).toEqual([]);
  });

  it('finds a mix that would clip, lowers it, and leaves a quiet one alone', async () => {
    const chord = (velocity) => [
      control(0, 7, 127),
      ...[48, 52, 55, 60, 64, 67].map((key) => note(0, key, 800, { velocity })),
    ];
    const [loud, soft] = [127, 60].map((velocity) => songOf(chord(velocity), { instruments: [gmInstrument(16)] }));
    expect(codesOf(xmfFormat.write(createXmf({ type: 2, smf: songToSmf(loud) })))).toContain('mxmf-headroom');
    const lowered = await convertSong(loud, 'mxmf');
    expect(lossOf(lowered, 'level-lowered')).toBeGreaterThan(1);
    expect(codesOf(lowered.bytes)).toEqual([]);
    expect((await convertSong(soft, 'mxmf')).losses).toEqual([]);
  });

  it('finds a channel that asks for more voices than Android has, and thins it', async () => {
    const crowd = songOf(Array.from({ length: 70 }, (_, index) => note(0, 30 + index, 400)));
    const smf = parseFile((await convertSong(crowd, 'sp-midi')).bytes).document;
    const contentDescription = { mipIndex: 0, resources: [], rows: [[]] };
    const bytes = xmfFormat.write(createXmf({ type: 2, smf, contentDescription }));
    expect(codesOf(bytes)).toContain('mxmf-polyphony');
    const mended = (await convert(bytes, 'mxmf')).bytes;
    expect(codesOf(mended)).toEqual([]);
    expect(notesOf(readSong(mended))).toHaveLength(64);
  });

  it('makes a loop odd where its wave is too large to hold a second', async () => {
    const voice = sampled({
      wave: sineWave(441, 22050, 300_000),
      loop: { start: 50, end: 290_050, untilRelease: false },
    });
    const { bytes } = await convertSong(songOf([note(0, 69, 400)], { instruments: [instrumentWith(voice)] }), 'mxmf');
    expect(codesOf(bytes)).toEqual([]);
  });

  it('plays the least used of too many instruments as General MIDI', async () => {
    const voice = sampled({ wave: sineWave(441, 22050, 50) });
    const instruments = Array.from({ length: 260 }, (_, index) => instrumentWith(voice, { program: index % 128 }));
    const events = instruments.flatMap((_, index) => [
      event(100 * index, EventKind.Instrument, index),
      ...(index < 4 ? [60] : [60, 64]).map((key) => note(100 * index, key, 50)),
    ]);
    const result = await convertSong(
      songOf(events, { instruments, parts: [{ role: 'melodic', channel: 0, instrument: 0 }] }),
      'mxmf',
    );
    const played = readSong(result.bytes);
    const builtIn = notesOf(played).filter(({ instrument }) => played.instruments[instrument].zones.length === 0);
    expect([builtIn.length, lossOf(result, 'bank-overflow'), validate(result.bytes, 'mxmf').ok]).toEqual([4, 4, true]);
  });

  it("gives a voice to the notes that Android's violin does not reach", async () => {
    const song = songOf([note(0, 50, 200), note(200, 60, 200)], { instruments: [gmInstrument(40)] });
    expect(codesOf(xmfFormat.write(createXmf({ type: 2, smf: songToSmf(song) })))).toContain('mxmf-key-range');
    const result = await convertSong(song, 'mxmf');
    const played = readSong(result.bytes);
    const notes = notesOf(played).map(({ key, instrument }) => [key, played.instruments[instrument].zones.length]);
    expect([notes, lossOf(result, 'keys-out-of-range')]).toEqual([[[50, 1], [60, 0]], 1]); // prettier-ignore
  });
});
