import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { LossLog } from '../core/index.js';
import { inspect } from '../inspect.js';
import { bytes, chunk, fmt, hex, list, reading, riff, survivesDamage, u16, u32 } from '../riff/testing/bytes.js';
import { keyZone, pcmWave, VOICE_DEFAULTS } from '../song/index.js';
import { readSoundBank } from '../soundfont/index.js';
import { DLS_MODULATORS } from './articulation.js';
import { dlsFormat } from './format.js';
import { bankToDls } from './from-bank.js';
import { dlsToBank } from './to-bank.js';

const block = (source, destination, scale, { control = 0, transform = 0 } = {}) =>
  bytes(u16(source, control, destination, transform), u32(scale * 65536));
const level1 = (...blocks) => list('lart', chunk('art1', u32(8, blocks.length), ...blocks));
const level2 = (...blocks) => list('lar2', chunk('art2', u32(8, blocks.length), ...blocks));
const wsmp = (key, cents, gain, ...loop) =>
  chunk('wsmp', u32(20), u16(key, cents), u32(gain * 65536, 0, loop.length / 3), loop.length ? u32(16, ...loop) : []);
const region = (cue = 0, ...more) =>
  list('rgn ', chunk('rgnh', u16(10, 90, 0, 0, 0, 3)), chunk('wlnk', u16(0, 0), u32(1, cue)), ...more);
const wave = (format, data, ...more) => list('wave', fmt(format), chunk('data', data), ...more);
const PLAIN_WAVE = wave({}, u16(1, 2, 3, 4, 5, 6, 7, 8));

function dls({
  regions = [region()],
  waves = [PLAIN_WAVE],
  offsets = [0],
  bank = 0x7900,
  inInstrument = [],
  inRoot = [],
} = {}) {
  const instrument = list(
    'ins ',
    chunk('insh', u32(regions.length, bank, 5)),
    list('lrgn', ...regions),
    ...inInstrument,
  );
  const table = chunk('ptbl', u32(8, offsets.length, ...offsets));
  return riff('DLS ', chunk('colh', u32(1)), list('lins', instrument), table, list('wvpl', ...waves), ...inRoot);
}

const read = (options) => reading((context) => dlsToBank(dlsFormat.read(dls(options), context), context));
const voicesOf = (options) => read(options).value.presets[0].zones.map(({ voice }) => voice);

describe('reading DLS', () => {
  it('gives a region without articulation the defaults', () => {
    const { value, codes } = read({ bank: 2 ** 31 + 0x0203 });
    expect(codes).toEqual([]);
    expect(value.presets).toMatchObject([{ bankMsb: 2, bankLsb: 3, program: 5, drums: true }]);
    const [{ voice, ...ranges }] = value.presets[0].zones;
    expect(ranges).toEqual({ keyLow: 10, keyHigh: 90, velocityLow: 0, velocityHigh: 127 });
    expect(voice).toMatchObject({ rootKey: 60, exclusiveGroup: 3, loop: undefined });
    expect(440 * 2 ** ((voice.parameters.modLfoFrequency - 6900) / 1200)).toBeCloseTo(5, 2);
    expect(voice.modulators.map(({ source, destination, amount }) => `${source.input} ${destination} ${amount}`)).toEqual([
      'velocity attenuation 960', '7 attenuation 960', '11 attenuation 960', '10 pan 508', '91 reverbSend 1000', '93 chorusSend 1000',
    ]); // prettier-ignore
  });

  it("lets a region's sample and articulation replace those of its wave and instrument", () => {
    const [inheriting, own] = voicesOf({
      regions: [region(), region(0, wsmp(50, -20, -60), level2(block(0, 4, 250)))],
      waves: [wave({}, new Uint8Array(16), wsmp(70, 5, 0, 1, 2, 4))],
      inInstrument: [level1(block(0, 0x209, 1200))],
    });
    expect(inheriting).toMatchObject({
      rootKey: 70,
      loop: { start: 2, end: 6, untilRelease: true },
      parameters: { tune: 5, volEnvRelease: 1200 },
    });
    expect(own).toMatchObject({ rootKey: 50, loop: undefined, parameters: { tune: -20, attenuation: 60, pan: 250 } });
    expect(own.parameters.volEnvRelease).toBeUndefined();
  });

  it('translates connections into parameters and modulators', () => {
    const articulation = level2(
      block(0, 0x20a, 750),
      block(0, 0x30e, 400),
      block(0, 0x206, -32768),
      block(0, 0x500, 32767),
      block(0, 0x207, 2400),
      block(3, 0x207, -1280),
      block(5, 0x500, 1200),
      block(1, 3, 30, { control: 0x81 }),
      block(2, 1, -480, { transform: 1 }),
      block(0x87, 1, 0, { transform: 0x8400 }),
    );
    const [{ parameters, modulators }] = voicesOf({ inInstrument: [articulation] });
    // The key takes 10 time cents a step off the decay: 600 by key 60.
    expect(parameters).toMatchObject({
      volEnvSustain: 240,
      modEnvSustain: 600,
      volEnvDecay: 1800,
      keyToVolEnvDecay: 10,
      modEnvToCutoff: 1200,
    });
    expect([parameters.volEnvAttack, parameters.filterCutoff]).toEqual([undefined, undefined]);
    const from = (input) => modulators.find(({ source }) => source.input === input);
    expect(from(1)).toMatchObject({ destination: 'modLfoToPitch', amount: 30 });
    expect(from('velocity')).toMatchObject({ source: { curve: 'concave', inverted: true }, amount: 480 });
    expect(from(7)).toBeUndefined();
  });

  it('finds waves through the pool table, and splits a stereo one', () => {
    const stereo = wave({ channels: 2, bits: 8 }, [129, 130, 131, 132]);
    const voices = voicesOf({ waves: [PLAIN_WAVE, stereo], offsets: [PLAIN_WAVE.length, 0] });
    expect(voices.map(({ wave: { data }, parameters }) => [parameters.pan, ...data.samples])).toEqual([[-500, 256, 768], [500, 512, 1024]]); // prettier-ignore
  });

  const SUPPORTS_LEVEL_2 = hex('1100 e59945f1 8946 d211 afa600aa0024d8b6');
  it.each([
    ['a device of Level 2', SUPPORTS_LEVEL_2, 1],
    ['another device', bytes(SUPPORTS_LEVEL_2, u16(0x0f)), 0],
    ['a query that nobody knows', bytes(u16(0x12), new Uint8Array(16)), 0],
    ['3 < 5, with 3 popped first', bytes(u16(0x10), u32(5), u16(0x10), u32(3), u16(0x0a)), 1],
    ['5 - 5', bytes(u16(0x10), u32(5), u16(0x10), u32(5), u16(5)), 0],
    ['a program without operands', u16(4), 1],
  ])('obeys a condition on %s', (_, program, zones) => {
    expect(voicesOf({ regions: [region(0, chunk('cdl ', program))] })).toHaveLength(zones);
  });

  it("follows Beatnik's aliases", () => {
    const keys = Array.from({ length: 128 }, (_, key) => key);
    const { presets } = read({ bank: 0, inRoot: [chunk('pgal', keys, u32(1), u16(2 << 7, 9, 0, 5))] }).value;
    expect(presets[1]).toMatchObject({ bankMsb: 2, program: 9, zones: presets[0].zones });
  });

  it.each([
    ['dls-wave-missing', { regions: [region(4)] }],
    ['dls-wave-unusable', { waves: [wave({ tag: 0x31 }, [1, 2])] }],
    ['dls-chunk-unreadable', { regions: [list('rgn ', chunk('rgnh', 1, 2))] }],
    ['dls-pool-table', { offsets: [2] }],
    ['dls-loop', { regions: [region(0, wsmp(60, 0, 0, 0, 2, 99))] }],
    ['dls-connection-ignored', { inInstrument: [level2(block(0, 0x12, 5))] }],
  ])('reports %s', (code, options) => {
    expect(read(options).codes).toEqual([code]);
  });

  it('shows its chunks as typed values', () => {
    const { tree, variant } = inspect(dls({ inInstrument: [level2(block(2, 1, -960, { transform: 0x8400 }))] }), {
      tree: true,
    });
    expect(variant).toBe('mobile-dls');
    expect(tree.children[1].children[0].children[2].children[0].fields.connections).toMatchObject([
      { source: { name: 'velocity', curve: 'concave', inverted: true }, destination: 'gain', scale: -960 },
    ]);
  });

  it('survives damage', () => {
    const regions = [region(0, wsmp(60, 0, 0, 0, 2, 4), chunk('cdl ', SUPPORTS_LEVEL_2), level2(block(0, 4, 1)))];
    survivesDamage(dls({ regions, inRoot: [list('INFO', chunk('INAM', 'Bank\0'))] }));
  });
});

describe('writing DLS', () => {
  const ramp = pcmWave(
    Int16Array.from({ length: 100 }, (_, frame) => 256 * frame),
    8000,
  );
  const voice = (fields) => ({
    kind: 'sampled',
    wave: ramp,
    rootKey: 60,
    exclusiveGroup: 0,
    parameters: {},
    modulators: DLS_MODULATORS,
    ...fields,
  });
  function rewritten(zones, options, losses) {
    const bank = { presets: [{ name: 'Ramp', bankMsb: 0x79, bankLsb: 1, program: 2, drums: false, zones }] };
    return readSoundBank(dlsFormat.write(bankToDls(bank, options, losses))).presets[0].zones;
  }

  it('keeps every parameter of a voice', () => {
    const { tune: _tune, scaleTuning: _scale, ...others } = VOICE_DEFAULTS;
    const values = fc.record(
      Object.fromEntries(
        Object.keys(others).map((name) => [name, fc.integer({ min: 1, max: name.startsWith('keyTo') ? 100 : 900 })]),
      ),
    );
    const property = fc.property(values, (parameters) => {
      const [zone] = rewritten([keyZone(voice({ parameters }))]);
      for (const [name, value] of Object.entries(parameters))
        expect([name, zone.voice.parameters[name]]).toEqual([name, expect.closeTo(value, 2)]);
      expect(zone.voice.modulators).toEqual(DLS_MODULATORS);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('cuts a wave where the voice starts and ends', () => {
    const [zone] = rewritten([
      keyZone(voice({ start: 10, end: -20, loop: { start: 30, end: 60, untilRelease: false } })),
    ]);
    expect(zone.voice).toMatchObject({ wave: { frames: 70 }, loop: { start: 20, end: 50 } });
    expect(zone.voice.wave.data.samples[0]).toBe(2560);
  });

  it('gives a voice in quarter tones a region for each key', () => {
    const zones = rewritten([keyZone(voice({ parameters: { scaleTuning: 50 } }), 62, 64)]);
    expect(zones.map(({ keyLow, voice: each }) => 100 * (keyLow - each.rootKey) + each.parameters.tune)).toEqual([
      100, 150, 200,
    ]);
  });

  it('cancels the default connections that a voice lacks, and reports those that DLS lacks', () => {
    const [velocity] = DLS_MODULATORS;
    const losses = new LossLog();
    const modulators = [velocity, { ...velocity, source: { ...velocity.source, input: 74 } }];
    expect(rewritten([keyZone(voice({ modulators }))], {}, losses)[0].voice.modulators).toEqual([velocity]);
    expect(losses.list()).toMatchObject([{ code: 'dls-modulator-dropped', count: 1 }]);
  });

  it('leaves the filter out of Level 1, and says so', () => {
    const losses = new LossLog();
    const [zone] = rewritten(
      [keyZone(voice({ parameters: { filterCutoff: 5000, volEnvDecay: 700 } }))],
      { level: 1 },
      losses,
    );
    expect([zone.voice.parameters.filterCutoff, zone.voice.parameters.volEnvDecay]).toEqual([undefined, 700]);
    expect(losses.list()).toMatchObject([{ code: 'dls-modulator-dropped', count: 1 }]);
  });

  it.each(['pcm8', 'alaw', 'mulaw', 'ima'])('stores waves as %s', (coding) => {
    const { samples } = rewritten([keyZone(voice())], { coding })[0].voice.wave.data;
    expect(samples).toHaveLength(100);
    expect(Math.abs(samples[80] - 256 * 80)).toBeLessThan(520);
  });
});
