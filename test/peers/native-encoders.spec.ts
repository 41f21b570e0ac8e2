import { describe, expect, it } from '@jest/globals';
import { readSong } from '#formats';
import { renderAudio } from '#render';
import { ffmpegSamples } from '../support/ffmpeg.js';
import { correlation, sweep, wavOf } from '../support/signals.js';

describe("ffmpeg's encoders", () => {
  it.each([
    ['mp3', 22050, 1, 8.3],
    ['mp3', 44100, 2, 8.01],
    ['m4a', 32000, 1, 0.7],
    ['m4a', 44100, 2, 0.5],
  ])('give %s at %d Hz with the length and timing of the bundled ones', async (format, rate, channels, seconds) => {
    const song = readSong(wavOf(sweep(Math.round(44100 * seconds))));
    const options = { format, rate, channels, normalize: false };
    const [native, bundled] = [
      await renderAudio(song, { ...options, ffmpeg: true }),
      await renderAudio(song, { ...options, ffmpeg: false }),
    ];
    expect([native.encoder, bundled.encoder]).toEqual(['ffmpeg', undefined]);
    const [ours, theirs] = [native, bundled].map(({ bytes }) => ffmpegSamples(bytes));
    expect(ours.length).toBe(theirs.length);
    expect(correlation(ours, theirs)).toBeGreaterThan(0.99);
    expect(readSong(native.bytes).clips[0].wave.frames).toBe(readSong(bundled.bytes).clips[0].wave.frames);
  });
});
