import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { inspect } from '../inspect.js';
import { parseFile, readSong } from '../parse.js';
import { bytes, chunk, fmt, list, refusal, riff, survivesDamage, u16, u32 } from '../riff/testing/bytes.js';
import { EventKind, eventsOf, pcmWave } from '../song/index.js';
import { waveToWav, wavFormat } from './format.js';

const wav = (format, ...data) => riff('WAVE', fmt(format), chunk('data', ...data));
const samplesOf = (file) => [...readSong(file).clips[0].wave.data.samples];
const floats = (...values) => new Uint8Array(Float32Array.from(values).buffer);

describe('WAV', () => {
  it('is a song of one clip', () => {
    const file = riff(
      'WAVE',
      fmt({ channels: 2 }),
      list('INFO', chunk('INAM', 'Bell\0')),
      chunk('data', new Uint8Array(8000)),
    );
    expect(inspect(file)).toMatchObject({ format: 'wav', noteCount: 0, durationMs: 250, metadata: { title: 'Bell' } });
    expect([...eventsOf(readSong(file).events)].at(-1)).toMatchObject({ kind: EventKind.Clip, tick: 0, duration: 250 });
  });

  it.each([
    ['8-bit', { bits: 8 }, [0, 128, 255], [-32768, 0, 32512]],
    ['16-bit with an 18-byte format', { more: u16(0) }, u16(-2, 300), [-2, 300]],
    ['24-bit', { bits: 24 }, [9, 0x34, 0x12, 0, 0, 0x80], [0x1234, -32768]],
    ['float', { tag: 3, bits: 32 }, floats(0.5, -2), [16384, -32768]],
    ['extensible', { tag: 0xfffe, bits: 8, more: bytes(u16(22, 8), u32(4, 1, 0, 0, 0)) }, [129], [256]],
    ['A-law', { tag: 6, bits: 8 }, [0xd5, 0x55, 0xaa, 0x2a], [8, -8, 32256, -32256]],
    ['mu-law', { tag: 7, bits: 8 }, [0xff, 0xfe, 0x80, 0x00], [0, 8, 32124, -32124]],
    [
      'IMA ADPCM',
      { tag: 0x11, bits: 4, block: 8 },
      [100, 0, 0, 0, 0x77, 0xf7, 0x08, 0],
      [100, 111, 141, 204, 68, 49, 66, 82, 96],
    ],
    ['four channels', { channels: 4 }, u16(100, 200, 300, 400), [250]],
  ])('decodes %s', (_, format, data, samples) => {
    expect(samplesOf(wav(format, data))).toEqual(samples);
  });

  it('leaves MP3 coded, with the length that the fact chunk states', () => {
    const file = riff(
      'WAVE',
      fmt({ tag: 0x55, bits: 0, block: 1 }),
      chunk('fact', u32(4000)),
      chunk('data', 0xff, 0xe3),
    );
    const { wave } = readSong(file).clips[0];
    expect(wave).toMatchObject({ frames: 4000, data: { coding: 'mp3', bytes: bytes(0xff, 0xe3) } });
    expect(readSong(wavFormat.write(waveToWav(wave))).clips[0].wave).toEqual(wave);
  });

  it.each([0, 0xffffffff])('reads streamed data that states a size of %d', (size) => {
    const file = bytes('RIFF', u32(size), 'WAVE', fmt(), 'data', u32(size), u16(1, 2, 3, 4, 5));
    expect(samplesOf(file)).toEqual([1, 2, 3, 4, 5]);
    expect(parseFile(file).diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  it('reports audio that is cut short as an error', () => {
    const { diagnostics } = parseFile(wav({}, u16(1, 2, 3, 4)).slice(0, -4));
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ code: 'wav-truncated', severity: 'error', offset: 36 }),
    );
  });

  it('names what it cannot use', () => {
    expect(refusal(wav({ tag: 0x31, bits: 0, block: 65 }, 1, 2))).toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('GSM'),
    });
    expect(refusal(wav({})).code).toBe('truncated');
    expect(refusal(wav({ bits: 8 }, new Uint8Array(4000)), { limits: { maxUnpackedBytes: 7000 } }).code).toBe(
      'limit-unpacked-size',
    );
  });

  it.each([
    ['pcm16', () => 0],
    ['pcm8', () => 255],
    ['alaw', (sample) => 8 + Math.abs(sample) / 32],
    ['mulaw', (sample) => 8 + Math.abs(sample) / 30],
  ])('writes %s within its step', (coding, tolerance) => {
    const property = fc.property(fc.int16Array({ minLength: 1 }), (samples) => {
      const decoded = samplesOf(wavFormat.write(waveToWav(pcmWave(samples, 8000), coding)));
      return (
        decoded.length === samples.length &&
        decoded.every((value, at) => Math.abs(value - samples[at]) <= tolerance(samples[at]))
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it('writes stereo IMA ADPCM that follows both channels', () => {
    const samples = Int16Array.from({ length: 2400 }, (_, at) => 8000 * Math.sin((at >> 1) / (at % 2 ? 9 : 20)));
    const decoded = samplesOf(wavFormat.write(waveToWav(pcmWave(samples, 8000, 2), 'ima')));
    expect(decoded).toHaveLength(samples.length);
    expect(Math.max(...decoded.map((value, at) => Math.abs(value - samples[at])).slice(40))).toBeLessThan(200);
  });

  it('survives damage', () => {
    survivesDamage(
      riff(
        'WAVE',
        fmt({ tag: 0x11, bits: 4, block: 8 }),
        chunk('fact', u32(12)),
        chunk('data', new Uint8Array(17).fill(9)),
      ),
    );
  });
});
