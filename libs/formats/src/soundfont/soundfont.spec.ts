import { describe, expect, it } from '@jest/globals';
import { inspect } from '../inspect.js';
import { bytes, chunk, list, riff, survivesDamage, u16, u32 } from '../riff/testing/bytes.js';
import { readSoundBank } from './read-bank.js';

const [INSTRUMENT, KEYS, VELOCITIES, SAMPLE, MODES] = [41, 43, 44, 53, 54];
const range = (low, high) => low | (high << 8);
const name = (text) => text.padEnd(20, '\0');

function zoneTables(prefix, zones) {
  const counts = [0, 0];
  const bags = [...zones, {}].map(({ generators = [], modulators = [] }) => {
    const bag = u16(...counts);
    counts[0] += generators.length;
    counts[1] += modulators.length;
    return bag;
  });
  return [
    chunk(`${prefix}bag`, ...bags),
    chunk(`${prefix}mod`, u16(...zones.flatMap(({ modulators = [] }) => modulators.flat()), 0, 0, 0, 0, 0)),
    chunk(`${prefix}gen`, u16(...zones.flatMap(({ generators = [] }) => generators.flat()), 0, 0)),
  ];
}

/** One preset on one instrument. Its sample is frames 10 to 110 of a ramp, looped from 30 to 90. */
function soundFont({
  preset = [{ generators: [[INSTRUMENT, 0]] }],
  instrument = [{ generators: [[SAMPLE, 0]] }],
  bank = 0,
  data = u16(...Array.from({ length: 160 }, (_, frame) => frame)),
  bounds = [10, 110, 30, 90],
  type = 1,
} = {}) {
  const header = (title, firstBag) => bytes(name(title), u16(5, bank, firstBag), u32(0, 0, 0));
  return riff(
    'sfbk',
    list('INFO', chunk('ifil', u16(2, 4)), chunk('INAM', 'Test bank\0')),
    list('sdta', chunk('smpl', data)),
    list(
      'pdta',
      chunk('phdr', header('Lead', 0), header('EOP', preset.length)),
      ...zoneTables('p', preset),
      chunk('inst', name('Saw'), u16(0), name('EOI'), u16(instrument.length)),
      ...zoneTables('i', instrument),
      chunk('shdr', name('Ramp'), u32(...bounds, 22050), 64, 0xfd, u16(0, type), new Uint8Array(46)),
    ),
  );
}

const zonesOf = (options) => readSoundBank(soundFont(options)).presets[0].zones;

describe('SoundFont', () => {
  it('gives a preset whose wave is a view on the file', () => {
    const file = soundFont({ bank: 128 });
    const { name: title, presets } = readSoundBank(file);
    expect(title).toBe('Test bank');
    expect(presets).toMatchObject([{ name: 'Lead', program: 5, bankMsb: 0, drums: true }]);
    const [{ voice }] = presets[0].zones;
    expect(voice).toMatchObject({ rootKey: 64, parameters: { tune: -3 }, wave: { frames: 100, sampleRate: 22050 } });
    expect(voice.wave.data.samples.buffer).toBe(file.buffer);
    expect(voice.wave.data.samples[0]).toBe(10);
    expect(voice.loop).toBeUndefined();
  });

  it("lets a zone override its global zone, and adds the preset's generators", () => {
    const [attenuation, cutoff, release, coarse, fine] = [48, 8, 38, 51, 52];
    const [zone] = zonesOf({
      preset: [{ generators: [[cutoff, -1000]] }, { generators: [[KEYS, range(50, 127)], [attenuation, 50], [release, 100], [INSTRUMENT, 0]] }],
      instrument: [
        { generators: [[attenuation, 10], [release, 500], [coarse, -2]] },
        { generators: [[KEYS, range(40, 60)], [VELOCITIES, range(1, 99)], [attenuation, 100], [fine, 20], [SAMPLE, 0]] },
      ],
    }); // prettier-ignore
    expect(zone).toMatchObject({ keyLow: 50, keyHigh: 60, velocityLow: 1, velocityHigh: 99 });
    expect(zone.voice.parameters).toEqual({ attenuation: 60, volEnvRelease: 600, filterCutoff: 12500, tune: -183 });
  });

  it('moves the start, the end and the loop by their offsets', () => {
    const [{ voice }] = zonesOf({ instrument: [{ generators: [[0, 4], [1, -6], [2, 1], [3, -2], [MODES, 3], [SAMPLE, 0]] }] }); // prettier-ignore
    expect(voice).toMatchObject({ start: 4, end: -6, loop: { start: 21, end: 78, untilRelease: true } });
  });

  it('cancels, replaces and adds to default modulators', () => {
    const [{ voice }] = zonesOf({
      preset: [{ generators: [[INSTRUMENT, 0]], modulators: [[0x00db, 16, 100, 0, 0]] }],
      instrument: [{ generators: [[SAMPLE, 0]], modulators: [[0x0502, 48, 0, 0, 0], [0x0081, 6, 7, 0, 0], [0x0a82, 51, 2, 3, 2]] }],
    }); // prettier-ignore
    const amounts = Object.fromEntries(voice.modulators.map(({ source, amount }) => [source.input, amount]));
    expect(amounts).toEqual({ channelPressure: 50, 1: 7, 2: 200, 7: 960, 10: 500, 11: 960, 91: 300, 93: 200 });
    expect(voice.modulators.at(-1)).toMatchObject({
      source: { curve: 'convex', bipolar: true, inverted: false },
      control: { input: 'key' },
      destination: 'tune',
      absolute: true,
    });
  });

  it('leaves an SF3 sample as Vorbis, with the length of its last page', () => {
    const page = (frames) => bytes('OggS', 0, 0, u32(frames, 0, 0, 0, 0), 1, 2, 9, 9);
    const stream = bytes(page(0), page(500));
    const instrument = [{ generators: [[MODES, 1], [SAMPLE, 0]] }]; // prettier-ignore
    const [{ voice }] = zonesOf({ data: bytes(1, 2, stream), bounds: [2, 62, 100, 400], type: 0x11, instrument });
    expect(voice.wave).toMatchObject({ frames: 500, data: { coding: 'vorbis', bytes: stream } });
    expect(voice.loop).toMatchObject({ start: 100, end: 400 });
  });

  it('reports a sample in ROM, and gives it no zone', () => {
    expect(inspect(soundFont({ type: 0x8001 })).diagnostics).toMatchObject([{ code: 'sf2-sample-unusable' }]);
    expect(zonesOf({ type: 0x8001 })).toEqual([]);
  });

  it('refuses zones that multiply beyond the limit, once they are asked for', () => {
    const many = (link) => Array.from({ length: 200 }, () => ({ generators: [[link, 0]] }));
    const file = soundFont({ preset: many(INSTRUMENT), instrument: many(SAMPLE) });
    const [preset] = readSoundBank(file, { limits: { maxUnpackedBytes: 2 ** 20 } }).presets;
    expect(() => preset.zones).toThrow(expect.objectContaining({ code: 'limit-unpacked-size' }));
  });

  it('survives damage', () => {
    survivesDamage(soundFont(), (file) => readSoundBank(file).presets.map((preset) => preset.zones));
  });
});

it("gives a voice what its bank changes of the wheel's default, which the synthesizer applies", () => {
  const wheelOf = (...modulators) =>
    zonesOf({ instrument: [{ generators: [[SAMPLE, 0]], modulators }] })[0].voice.modulators.filter(
      ({ source }) => source.input === 'pitchWheel',
    );
  expect([wheelOf(), wheelOf([0x020e, 52, 12700, 0x10, 0])]).toEqual([[], []]);
  for (const pitch of [52, 59])
    expect(wheelOf([0x020e, pitch, 0, 0x10, 0])).toMatchObject([{ destination: 'tune', amount: -12800 }]);
});
