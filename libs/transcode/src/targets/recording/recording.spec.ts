import { describe, expect, it } from '@jest/globals';
import { gmInstrument, inspect, readSong } from '#formats';
import { decodeWave, energyOf, renderAudio, signalsOf } from '#render';
import { COVER, stepsOf, sweep, wavOf } from '../../../../../test/support/signals.js';
import { note, songOf } from '../../../../../test/support/songs.js';
import { convert, convertSong } from '../../convert.js';
import { validate } from '../../validate.js';

const FM = { bank: () => Promise.resolve(undefined) };
const codesOf = (reports) => reports.map(({ code }) => code);
const signalOf = async (bytes) => signalsOf(await decodeWave(readSong(bytes).clips[0].wave))[0];
const tones = (seconds, ...hertz) =>
  wavOf(
    Int16Array.from({ length: seconds * 16000 }, (_, at) =>
      hertz.reduce((sum, each) => sum + 5000 * Math.sin((2 * Math.PI * each * at) / 16000), 0),
    ),
    16000,
    1,
  );

function amplitudeAt(signal, hertz) {
  const part = (wave) => signal.reduce((sum, sample, at) => sum + sample * wave((2 * Math.PI * hertz * at) / 8000), 0);
  return Math.hypot(part(Math.sin), part(Math.cos));
}

/** Bars of 1.4 s, after one of silence. */
const longTune = songOf(
  Array.from({ length: 120 }, (_, beat) => note(2000 + 500 * beat, 60 + (beat % 5), 400)),
  { timing: { ticksPerQuarter: 500, tempos: [{ tick: 0, microsPerQuarter: 350_000 }], metrical: true } },
);

describe('a recording target', () => {
  it('starts at the first sound, and ends on a bar line within its length', async () => {
    const { bytes, losses } = await convertSong(longTune, 'ringback-ulaw', FM);
    const bars = inspect(bytes).durationMs / 1400;
    expect([bars > 17, bars < 30 / 1.4, Math.abs(bars - Math.round(bars)) < 0.01]).toEqual([true, true, true]);
    expect(energyOf((await signalOf(bytes)).subarray(0, 400))).toBeGreaterThan(0.1);
    expect(codesOf(losses)).toEqual(['recording-rendered', 'recording-cut']);
  });

  it('keeps a longer length that was asked for, and warns of it', async () => {
    const { bytes } = await convert(tones(35, 500), 'ringback-alaw', { duration: 33 });
    expect(inspect(bytes).durationMs).toBe(33_000);
    expect(validate(bytes, 'ringback-alaw')).toMatchObject({ ok: true, diagnostics: [{ code: 'recording-length' }] });
  });

  it('gives a ring-back tone the band and the level of a telephone', async () => {
    const signal = await signalOf((await convert(tones(2, 150, 1000, 3800), 'ringback-ulaw')).bytes);
    for (const hertz of [150, 3800]) expect(amplitudeAt(signal, hertz) / amplitudeAt(signal, 1000)).toBeLessThan(0.02);
    expect(10 * Math.log10(energyOf(signal) / signal.length)).toBeCloseTo(-20, 0);
  });

  it("mixes a score's tail into the start of an Android loop", async () => {
    const song = songOf([note(0, 84, 50, { velocity: 1 }), note(200, 48, 800)], { instruments: [gmInstrument(48)] });
    const { bytes } = await convertSong(song, 'android-ogg', FM);
    const signal = await signalOf(bytes);
    expect(signal.length).toBeLessThanOrEqual(44100);
    expect(energyOf(signal.subarray(0, 882)) / energyOf(signal.subarray(-882))).toBeGreaterThan(0.3);
    expect(stepsOf(signal).seam).toBeLessThan(stepsOf(signal).inside);
    expect(await convert(bytes, 'android-ogg')).toMatchObject({ bytes, losses: [] });
  });

  it('reaches a size by bit rate, then by length, and then refuses', async () => {
    const noise = sweep(4 * 16000, 16000, 1).map((sample, at) => (sample * at) % 9000);
    const within = (maxBytes) => convert(wavOf(noise, 16000, 1), 'android-ogg', { maxBytes });
    const [lower, shorter] = [await within(16_000), await within(6500)];
    expect([lower.bytes.length <= 16_000, codesOf(lower.losses)]).toEqual([true, ['recording-reduced']]);
    expect([shorter.bytes.length <= 6500, codesOf(shorter.losses)]).toEqual([
      true,
      ['recording-reduced', 'recording-cut'],
    ]);
    await expect(convert(tones(3, 500), 'ringback-ulaw', { maxBytes: 9000 })).rejects.toMatchObject({
      code: 'limit-max-bytes',
    });
  });

  it('carries the tags and the cover of a master, or says that it cannot', async () => {
    const options = { format: 'flac', tags: { title: '桜', album: 'Bells', isrc: 'JPA012600001' }, artwork: COVER };
    const master = (await renderAudio(readSong(tones(1, 500)), options)).bytes;
    const tone = readSong((await convert(master, 'm4r', { metadata: { artist: 'Хор' } })).bytes);
    expect(tone.metadata).toEqual({ title: '桜', artist: 'Хор', isrc: 'JPA012600001', extra: { album: 'Bells' } });
    expect(tone.artwork.bytes).toEqual(COVER);
    expect(codesOf((await convert(master, 'smaf')).losses)).toContain('artwork-dropped');
  });

  it.each([
    ['m4r', ['recording-coding']],
    ['ringback-ulaw', ['recording-coding', 'recording-rate']],
  ])('%s names the rules that a plain WAV breaks', (target, codes) => {
    expect(codesOf(validate(tones(1, 500), target).diagnostics)).toEqual(codes);
  });
});
