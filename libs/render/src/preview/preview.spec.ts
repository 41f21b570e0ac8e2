import { describe, expect, it } from '@jest/globals';
import { EventKind, gmInstrument, pcmWave } from '#formats';
import { control, event, note, songOf } from '../../../../test/support/songs.js';
import { chipSong, instrumentWith, peakOf, RATE, sine, sineWave, span } from '../chip/testing/voices.js';
import { amplitudeAt, decibels, instrumentOf, pitchOf, rms } from '../synth/testing/audio.js';
import { checkRenderOptions } from './check-options.js';
import { renderAudio, renderPcm, streamAudio } from './render.js';

/** A key a second, rising from 60, with no gaps. */
function scale(seconds, fields = {}, fromMs = 0) {
  const notes = Array.from({ length: seconds }, (_, second) => note(fromMs + second * 1000, 60 + second, 1000));
  return chipSong(notes, sine(), fields);
}

function decodeWav(bytes) {
  const file = Buffer.from(bytes);
  const data = file.indexOf('data') + 8;
  expect([file.readUInt32LE(4), file.readUInt32LE(data - 4)]).toEqual([file.length - 8, file.length - data]);
  const samples = new Float32Array(new Int16Array(bytes.slice(data).buffer));
  for (let index = 0; index < samples.length; index++) samples[index] /= 32767;
  return { channels: file.readUInt16LE(22), rate: file.readUInt32LE(24), samples };
}

async function preview(song, options = {}) {
  const result = await renderAudio(song, { rate: RATE, channels: 1, ...options });
  const { samples } = decodeWav(result.bytes);
  const keyAt = (ms) => Math.round(pitchOf(span(samples, ms, ms + 100), RATE));
  const levelAt = (ms) => decibels(rms(span(samples, ms - 10, ms + 10)));
  return { ...result, samples, keyAt, levelAt };
}

const refusal = (song, options) => renderAudio(song, options).catch((error) => error);

describe('what a preview plays', () => {
  it('is the whole song, as stereo WAV at 44.1 kHz', async () => {
    const result = await renderAudio(scale(2));
    const { channels, rate, samples } = decodeWav(result.bytes);
    expect([channels, rate, samples.length]).toEqual([2, 44100, 2 * 2 * 44100]);
    expect(result).toMatchObject({ mediaType: 'audio/wav', durationMs: 2000, startMs: 0, substituted: [] });
    expect(result.peak).toBeCloseTo(peakOf(samples), 3);
  });

  it('honours the start and stop points', async () => {
    const { durationMs, keyAt } = await preview(scale(5, { startTick: 1000, stopTick: 3500 }));
    expect([durationMs, keyAt(0), keyAt(2300)]).toEqual([2500, 61, 63]);
  });

  it('lets General MIDI notes ring on, until they are silent', async () => {
    const song = songOf([note(0, 69, 500)], { instruments: [instrumentOf()] });
    const dry = await preview(song, { effects: false });
    const wet = await preview(song);
    expect(dry.durationMs).toBeLessThan(550);
    expect(wet.levelAt(700)).toBeGreaterThan(-50);
    expect(Math.abs(wet.samples.at(-1))).toBeLessThan(0.001);
  });

  it('drops leading silence, notes at no volume included, unless told not to', async () => {
    const song = chipSong([control(0, 7, 0), note(100, 50, 100), control(1400, 7, 100), note(1500, 69, 500)]);
    const trimmed = await preview(song);
    expect([trimmed.startMs, trimmed.durationMs]).toEqual([1500, 500]);
    expect(trimmed.samples.findIndex((sample) => Math.abs(sample) > 0.01)).toBeLessThan(RATE / 1000);
    for (const options of [{ trim: false }, { start: 0 }, { normalize: false }]) {
      expect((await preview(song, options)).durationMs).toBe(2000);
    }
  });

  it('drops the silence that a wave begins with', async () => {
    const samples = new Int16Array(16000);
    samples.set(sineWave(440, 8000, 8000).data.samples, 8000);
    const clip = event(0, EventKind.Clip, 0, { data2: 127, duration: 2000 });
    const { startMs } = await preview(chipSong([clip], sine(), { clips: [{ wave: pcmWave(samples, 8000) }] }));
    expect(Math.abs(startMs - 990)).toBeLessThan(3);
  });

  it('starts anywhere, with controllers chased and held notes sounding', async () => {
    const song = chipSong([note(0, 60, 5000), event(100, EventKind.PitchBend, 0)]);
    const { startMs, durationMs, keyAt, samples } = await preview(song, { start: 3, duration: 1 });
    expect([startMs, durationMs, keyAt(10)]).toEqual([3000, 1000, 58]);
    expect([samples[0], samples.at(-1)].map(Math.abs)).toEqual([0, 0]);
  });

  it('fades over the times given', async () => {
    const { levelAt } = await preview(chipSong([note(0, 81, 3000)]), { fadeIn: 1, fadeOut: 0.5 });
    expect(levelAt(500) - levelAt(1500)).toBeCloseTo(-6, 0);
    expect(levelAt(2750) - levelAt(1500)).toBeCloseTo(-6, 0);
  });

  it('loops without a gap, whatever silence surrounds the song', async () => {
    const { durationMs, keyAt, samples } = await preview(scale(2, { endTick: 5000 }, 700), { loops: 3 });
    expect([durationMs, ...[0, 1000, 2010, 5500].map(keyAt)]).toEqual([6000, 60, 61, 60, 61]);
    for (let ms = 1980; ms < 2020; ms += 2) expect(peakOf(span(samples, ms, ms + 3))).toBeGreaterThan(0.1);
  });

  it('mutes and solos parts', async () => {
    const instruments = [0, 1, 2].map(() => instrumentWith(sine()));
    const song = chipSong(
      [60, 67, 76].map((key, part) => note(0, key, 300, { part })),
      sine(),
      { instruments },
    );
    const heard = async (options) => {
      const { samples } = await preview(song, options);
      return [60, 67, 76].filter((key) => amplitudeAt(samples, key, RATE) > 0.01);
    };
    expect(
      [await heard({ mute: [1] }), await heard({ solo: [1] }), await heard({ polyphony: 2 })].map(
        (keys) => keys.length,
      ),
    ).toEqual([2, 1, 2]);
    expect(await heard({ solo: [1, 2], mute: [2] })).toEqual([67]);
    expect(await renderAudio(song, { mute: [0, 1, 2] })).toMatchObject({ peak: 0, loudness: null });
  });

  it('thins the bass through a small speaker', async () => {
    const { samples } = await preview(chipSong([note(0, 45, 500), note(0, 93, 500)]), { speaker: true });
    expect(decibels(amplitudeAt(samples, 45, RATE) / amplitudeAt(samples, 93, RATE))).toBeLessThan(-40);
  });

  it.each([8000, 22050, 44100, 96000])('keeps pitch and timing at %i Hz, and folds nothing back', async (rate) => {
    const song = chipSong([note(100, 69, 300), note(500, 114, 300)], sine({ mult: 2 }));
    const [samples] = (await renderPcm(song, { rate, channels: 1 })).channels;
    expect(pitchOf(samples.subarray(0.15 * rate, 0.35 * rate), rate)).toBeCloseTo(81, 2);
    expect(Math.abs((samples.findIndex((sample) => sample > 0.1) * 1000) / rate - 100)).toBeLessThan(0.5);
    // The second note is at 11.8 kHz.
    expect(rms(samples.subarray(0.55 * rate, 0.75 * rate)) > 0.01).toBe(rate > 24000);
  });
});

describe('an automatic excerpt', () => {
  const excerptOf = (marks, options = { duration: 2 }) =>
    preview(scale(8, { marks }, 500), { excerpt: true, ...options });

  it('is 30 s long', async () => {
    expect((await streamAudio(scale(40), { excerpt: true, normalize: false })).info.durationMs).toBe(30_000);
  });

  it('starts at the chorus mark, and fades in and out', async () => {
    const marks = [
      { tick: 1500, kind: 'rehearsal', name: 'A' },
      { tick: 4500, kind: 'phrase', name: 'S', chorus: true },
    ];
    const { startMs, durationMs, keyAt, levelAt } = await excerptOf(marks);
    expect([startMs, durationMs, keyAt(600)]).toEqual([4500, 2000, 64]);
    expect(Math.max(levelAt(50), levelAt(1950))).toBeLessThan(levelAt(900) - 20);
  });

  it.each([
    ['Chorus 1', 3500],
    ['サビ', 3500],
    ['[refrain]', 3500],
    ['Pre-chorus', 500],
    ['Hooked', 500],
  ])('with a marker "%s" starts at %i ms', async (name, ms) => {
    expect((await excerptOf([{ tick: 3500, kind: 'marker', name }], { duration: 0.2 })).startMs).toBe(ms);
  });

  it('is all of a song that is short enough', async () => {
    expect(await excerptOf([{ tick: 3500, kind: 'marker', name: 'chorus' }], {})).toMatchObject({
      startMs: 500,
      durationMs: 8000,
    });
  });
});

describe('loudness', () => {
  it('is -16 LUFS, by the reference tone of BS.1770', async () => {
    // A full-scale sine of 997 Hz in one channel reads -3.01 LUFS.
    const bend = event(0, EventKind.PitchBend, 8192 + Math.round(4096 * 12 * Math.log2(997 / 987.767)));
    const { loudness, samples } = await preview(chipSong([bend, note(0, 83, 2000, { velocity: 3 })]));
    expect(loudness).toBeCloseTo(-16, 1);
    expect(decibels(peakOf(span(samples, 500, 1500))) - 3.01).toBeCloseTo(-16, 1);
  });

  it('is reached by limiting where peaks are in the way', async () => {
    const hits = Array.from({ length: 8 }, (_, index) =>
      note(index * 400, 60, 400, { velocity: index % 4 === 0 ? 127 : 40 }),
    );
    const { loudness, peak } = await preview(chipSong(hits, sine({ sr: 7 })));
    expect(loudness).toBeCloseTo(-16, 0);
    expect(decibels(peak)).toBeGreaterThan(-2);
    expect(decibels(peak)).toBeLessThan(-1);
  });

  it('is left alone on request, but never clips', async () => {
    const chord = (count) =>
      chipSong(Array.from({ length: count }, (_, index) => note(100, 60 + index, 300, { velocity: 127 })));
    expect((await preview(chord(1), { normalize: false })).peak).toBeCloseTo(0.25 * (100 / 127) ** 2, 1);
    expect((await preview(chord(16), { normalize: false })).peak).toBeCloseTo(0.98, 1);
    expect((await preview(chord(16), { normalize: false })).peak).toBeLessThan(0.99);
  });
});

describe('the result', () => {
  it.each(['wav', 'mp3', 'opus'])(
    'has the same bytes each time as %s, whatever was rendered in between',
    async (format) => {
      const song = songOf([note(0, 60, 300), note(100, 38, 10, { part: 1 })], {
        instruments: [gmInstrument(0), gmInstrument(0, 'drums')],
      });
      const first = await renderAudio(song, { format, duration: 0.7 });
      const [, second] = await Promise.all([
        renderAudio(scale(1), { format, rate: 24000, channels: 1 }),
        renderAudio(song, { format, duration: 0.7 }),
      ]);
      expect(Buffer.compare(first.bytes, second.bytes)).toBe(0);
      expect(Buffer.compare(first.bytes, (await renderAudio(song, { format, duration: 0.7 })).bytes)).toBe(0);
    },
  );

  it('is the same in pieces, lent or given, with another rendering taking turns', async () => {
    const { bytes, ...summary } = await renderAudio(scale(1));
    const lent = [];
    expect((await streamAudio(scale(1))).writeTo((piece) => lent.push(piece.slice()))).toEqual(summary);
    const [stream, given, progress] = [await streamAudio(scale(1)), [], []];
    for await (const piece of stream) {
      await renderAudio(scale(1), { start: 0.9, channels: 1 });
      given.push(piece);
      progress.push(stream.progress);
    }
    expect([lent, given].map((pieces) => Buffer.concat(pieces).equals(bytes))).toEqual([true, true]);
    expect([progress[0], progress.at(-1)]).toEqual([0, 1]);
  });

  it('names the parts that a MIP table masks', async () => {
    const priorities = [
      { part: 1, voices: 4 },
      { part: 0, voices: 8 },
    ];
    const fields = { instruments: [instrumentOf(), instrumentOf()], messages: [{ type: 'polyphony', priorities }] };
    const song = songOf([event(0, EventKind.Message, 0), note(0, 60, 100), note(0, 64, 100, { part: 1 })], fields);
    expect((await renderAudio(song, { polyphony: 4, duration: 0.1 })).maskedParts).toEqual([0]);
  });

  it('outlines the audio', async () => {
    const song = chipSong([note(0, 69, 900), note(2000, 69, 1000, { velocity: 50 })]);
    const { waveform, peak } = await preview(song, { waveformPoints: 3 });
    expect(waveform).toMatchObject({ length: 3, samples_per_pixel: RATE, sample_rate: RATE, bits: 8 });
    [-1, 1, 0, 0, -0.5, 0.5].forEach((part, index) =>
      expect(Math.abs(waveform.data[index] - 128 * peak * part)).toBeLessThan(1.5),
    );
  });

  it('takes tags from the song, and from the options before it', async () => {
    const song = scale(1, { metadata: { title: 'Own', artist: 'Someone', genre: 'Pop' } });
    const { bytes } = await renderAudio(song, { duration: 0.01, tags: { title: '着メロ', genre: '' } });
    const text = Buffer.from(bytes).toString();
    expect(['着メロ', 'Someone', 'Own', 'Pop'].map((word) => text.includes(word))).toEqual([true, true, false, false]);
  });

  it('holds no long audio in memory, also when normalizing', async () => {
    const song = chipSong([note(0, 69, 300), note(239_000, 69, 1000)]);
    const before = process.memoryUsage().arrayBuffers;
    const stream = await streamAudio(song, { rate: RATE, effects: false });
    // As floats, the samples would take 92 MB.
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(8e6);
    let bytes = 0;
    for await (const piece of stream) bytes += piece.length;
    expect(bytes).toBe(44 + 240 * RATE * 4);
    expect(decibels(stream.summary().peak)).toBeGreaterThan(-20);
  });
});

describe('refusals', () => {
  it.each([
    [{ format: 'wma' }, 'format'],
    [{ rate: 100 }, 'rate'],
    [{ format: 'mp3', rate: 96000 }, 'rate'],
    [{ format: 'mp3', bitrate: 100 }, 'bitrate'],
    [{ format: 'mp3', rate: 8000, bitrate: 128 }, 'bitrate'],
    [{ channels: 3 }, 'channels'],
    [{ start: -1 }, 'start'],
    [{ duration: NaN }, 'duration'],
    [{ duration: 0 }, 'duration'],
    [{ loops: 1.5 }, 'loops'],
    [{ effects: 'false' }, 'effects'],
    [{ mute: [-1] }, 'mute'],
    [{ bank: 'default.sf2' }, 'bank'],
    [{ tags: { title: 5 } }, 'tags'],
  ])('name the option in %j', (options, option) => {
    expect(() => checkRenderOptions(options)).toThrow(expect.objectContaining({ code: 'invalid-option', option }));
  });

  it('name a part that the song lacks, a start past its end, and an empty song', async () => {
    expect(await refusal(scale(1), { solo: [1] })).toMatchObject({ code: 'invalid-option', option: 'solo' });
    expect(await refusal(scale(1), { start: 1 })).toMatchObject({ code: 'start-past-end' });
    expect(await refusal(songOf([control(500, 7, 100)]), {})).toMatchObject({ code: 'nothing-to-play' });
  });

  it('name the limit on length, under which a part can still be rendered', async () => {
    const long = chipSong([note(0, 60, 500), note(3_600_000, 69, 500)]);
    expect(await refusal(long, {})).toMatchObject({
      code: 'limit-render-length',
      message: expect.stringContaining('900 s'),
    });
    expect(await refusal(scale(2), { loops: 3, maxDuration: 5 })).toMatchObject({ code: 'limit-render-length' });
    expect((await preview(long, { start: 3600 })).keyAt(100)).toBe(69);
  });
});
