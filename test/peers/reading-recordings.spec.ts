import { describe, expect, it } from '@jest/globals';
import { describeFile, FormatError, inspect, parseFile, parseStoredFile } from '#formats';
import { decodeWave, renderPcm } from '#render';
import { ffmpegFile, ffmpegSamples } from '../support/ffmpeg.js';
import { correlation, COVER, largestDifference, sweep, wavOf } from '../support/signals.js';

const FRAMES = 100_003;
const SOURCE = wavOf(sweep(FRAMES));
const TAGS = { title: 'Été 桜 🎵', artist: 'Хор', composer: 'A=B', copyright: '© 2026', genre: 'Pop', date: '2026' };
const TAGGING = Object.entries({ ...TAGS, album: 'Bells' }).flatMap(([name, text]) => ['-metadata', `${name}=${text}`]);

const made = (options, inputs = [SOURCE]) => ffmpegFile(inputs, options.split(' '));

/** Reads as a file past the limit on a tone is read: from where it is stored. */
const inPlace = (bytes) =>
  parseStoredFile(
    { length: bytes.length, readInto: (target, at) => target.set(bytes.subarray(at, at + target.length)) },
    { limits: { maxFileBytes: 1 } },
  );

// Options, format, variant, frames where the file can state them, and the difference allowed between two decoders.
const CASES = [
  ['-f mp3', 'mp3', 'mp3', FRAMES, 2],
  ['-q:a 5 -ac 1 -f mp3', 'mp3', 'mp3', FRAMES, 2],
  ['-ar 8000 -b:a 8k -write_xing 0 -id3v2_version 0 -f mp3', 'mp3', 'mp3', undefined, 2],
  ['-f flac', 'flac', 'flac', FRAMES, 0],
  ['-ar 96000 -sample_fmt s32 -frame_size 1000 -f flac', 'flac', 'flac', undefined, 1],
  ['-c:a libvorbis -f ogg', 'vorbis', 'vorbis', FRAMES, 2],
  ['-c:a libvorbis -ar 8000 -ac 1 -f ogg', 'vorbis', 'vorbis', undefined, 2],
  ['-c:a libopus -f ogg', 'opus', 'opus', undefined, 40],
  ['-f aiff', 'aiff', 'pcm', FRAMES, 0],
  ['-c:a pcm_s8 -f aiff', 'aiff', 'pcm', FRAMES, 0],
  ['-c:a pcm_s24be -f aiff', 'aiff', 'pcm', FRAMES, 0],
  ['-c:a pcm_s16le -f aiff', 'aiff', 'pcm', FRAMES, 0],
  ['-c:a pcm_f32be -f aiff', 'aiff', 'float', FRAMES, 0],
  ['-c:a pcm_mulaw -f aiff', 'aiff', 'mulaw', FRAMES, 0],
  ['-f ipod', 'm4a', 'aac-lc', FRAMES, 0],
  ['-c:a alac -ac 1 -movflags faststart -f ipod', 'm4a', 'alac', FRAMES, 0],
  ['-movflags empty_moov -frag_duration 500000 -f mp4', 'm4a', 'aac-lc', undefined, 0],
  ['-c:a pcm_s24le -f wav', 'wav', 'pcm', FRAMES, 0],
  ['-c:a adpcm_ms -f wav', 'wav', 'ms-adpcm', undefined, 0],
  ['-c:a adpcm_yamaha -f wav', 'wav', 'yamaha-adpcm', undefined, 0],
];

describe("ffmpeg's output", () => {
  it.each(CASES)('with %s is read as it reads it', async (options, format, variant, frames, allowed) => {
    const bytes = made(options);
    const expected = ffmpegSamples(bytes);
    for (const file of [parseFile(bytes), inPlace(bytes)]) {
      expect(describeFile(file)).toMatchObject({ format, variant, bytes: bytes.length, diagnostics: [] });
      const wave = await decodeWave(file.song.clips[0].wave);
      expect(largestDifference(wave.data.samples, expected)).toBeLessThanOrEqual(allowed);
      if (frames) expect(wave.frames).toBe(frames);
      // ffmpeg plays the padding of a last packet.
      expect(expected.length / wave.channels - wave.frames).toBeLessThan(1024);
    }
    const { song } = inPlace(bytes);
    const { sampleRate: rate } = song.clips[0].wave;
    const whole = (await renderPcm(song, { rate })).channels[0].subarray(rate * 1.9, rate * 2.2);
    const late = (await renderPcm(song, { rate, start: 1.9, duration: 0.3 })).channels[0];
    // Events fall on a grid of up to 16 frames.
    const lags = Array.from({ length: 33 }, (_, index) =>
      correlation(late.subarray(500, 2000), whole.subarray(500), index - 16),
    );
    expect(Math.max(...lags)).toBeGreaterThan(0.999);
  });

  it.each([
    ['-c:a libopencore_amrnb -ar 8000 -ac 1 -f amr', 'amr-nb'],
    ['-c:a libvo_amrwbenc -ar 16000 -ac 1 -f amr', 'amr-wb'],
  ])('with %s is read', async (options, variant) => {
    const file = parseFile(made(options));
    const expected = ffmpegSamples(file.bytes);
    const { data } = await decodeWave(file.song.clips[0].wave);
    expect([describeFile(file).variant, data.samples.length]).toEqual([variant, expected.length]);
    expect(correlation(data.samples, expected)).toBeGreaterThan(0.95);
  });

  it.each(['-f flac', '-c:a libopus -f ogg'])('in six channels with %s is mixed down', async (options) => {
    const { song, diagnostics } = parseFile(made(`-af pan=5.1|c0=c0|c2=c0|c4=c0 -ar 48000 ${options}`));
    expect(diagnostics.map(({ code }) => code)).toEqual(['recording-mixed-down']);
    const { data } = await decodeWave(song.clips[0].wave);
    expect(correlation(data.samples, ffmpegSamples(SOURCE, ['-af', 'pan=mono|c0=c0', '-ar', '48000']))).toBeGreaterThan(
      0.99,
    );
  });

  it.each(['-f mp3', '-id3v2_version 3 -f mp3', '-f flac', '-f ipod', '-write_id3v2 1 -f aiff'])(
    'with %s gives its tags and artwork',
    (options) => {
      const picture = '-map 0 -map 1 -c:v copy -disposition:v attached_pic'.split(' ');
      const { song } = parseFile(ffmpegFile([SOURCE, COVER], [...picture, ...TAGGING, ...options.split(' ')]));
      expect(song.metadata).toMatchObject({ ...TAGS, extra: { album: 'Bells' } });
      expect(song.artwork).toEqual({ mediaType: 'image/png', bytes: COVER });
    },
  );

  it.each(['libvorbis', 'libopus'])('from %s gives its tags', (codec) => {
    expect(inspect(ffmpegFile([SOURCE], [...TAGGING, '-c:a', codec, '-f', 'ogg'])).metadata).toMatchObject(TAGS);
  });

  it.each([
    '-f mp3',
    '-f flac',
    '-c:a libvorbis -page_duration 100000 -f ogg',
    '-c:a libopus -f ogg',
    '-f aiff',
    '-movflags faststart -f ipod',
    '-f ipod',
  ])('with %s is never taken for whole once it is cut', (options) => {
    const bytes = made(options);
    for (const kept of [20, 100, bytes.length * 0.3, bytes.length * 0.7, bytes.length - 700].map(Math.floor)) {
      let codes;
      try {
        codes = inspect(bytes.subarray(0, kept)).diagnostics.map(({ code, severity }) => `${severity} ${code}`);
      } catch (error) {
        expect(error).toBeInstanceOf(FormatError);
        codes = [error.code];
      }
      expect(codes.join()).toMatch(/^(truncated|unknown-format|error recording-truncated)$/);
    }
  });

  it.each(['-f flac', '-c:a libvorbis -page_duration 100000 -f ogg'])('with %s shows damage', async (options) => {
    const bytes = made(options);
    const middle = Math.floor(bytes.length * 0.7);
    const { song, diagnostics } = parseFile(bytes.fill(7, middle, middle + 50));
    expect(diagnostics).toMatchObject([{ code: 'recording-damaged', severity: 'error' }]);
    const { samples } = (await decodeWave(song.clips[0].wave)).data;
    expect(correlation(samples.subarray(0, 9000), sweep(FRAMES))).toBeGreaterThan(0.99);
    // FLAC says where each frame belongs, so what follows the damage stays in its place.
    if (options === '-f flac') expect(correlation(samples, sweep(FRAMES))).toBeGreaterThan(0.95);
  });
});
