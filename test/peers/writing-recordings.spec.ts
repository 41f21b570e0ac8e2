import { describe, expect, it } from '@jest/globals';
import { gmInstrument, readSong } from '#formats';
import { renderAudio } from '#render';
import { convert, convertSong, validate } from '#transcode';
import { ffmpegFile, ffmpegSamples, ffprobe } from '../support/ffmpeg.js';
import { correlation, COVER, stepsOf, sweep, wavOf } from '../support/signals.js';
import { note, songOf } from '../support/songs.js';

const FRAMES = 88_200;
const SOURCE = wavOf(sweep(FRAMES));
const TAGS = { title: 'Été 桜 🎵', artist: 'Хор', composer: 'A=B', copyright: '© 2026', genre: 'Pop', album: 'Bells' };
/** Longer than an Ogg page. */
const LARGE_COVER = Uint8Array.from({ length: 100_000 }, (_, at) => COVER[at] ?? 0);

const mono = (bytes, rate) => ffmpegSamples(bytes, ['-af', 'pan=mono|c0=c0', '-ar', `${rate}`]);

function expectInTime(samples, source, least) {
  const lags = Array.from({ length: 101 }, (_, index) => correlation(source.subarray(0, 8000), samples, index - 50));
  expect(Math.abs(lags.indexOf(Math.max(...lags)) - 50)).toBeLessThanOrEqual(1);
  expect(Math.max(...lags)).toBeGreaterThan(least);
}

describe('ffmpeg', () => {
  it.each([
    ['flac', 44100, 2],
    ['flac', 8000, 1],
    ['vorbis', 44100, 2],
    ['vorbis', 11025, 1],
    ['m4a', 44100, 2],
    ['m4a', 96000, 1],
    ['opus', 48000, 2],
    ['mp3', 44100, 2],
  ])('decodes %s at %i Hz in %i channels in time, with its tags and artwork', async (format, rate, channels) => {
    const options = { rate, channels, tags: TAGS, artwork: LARGE_COVER };
    const { bytes } = await renderAudio(readSong(SOURCE), { ...options, format });
    const samples = mono(bytes, rate);
    // ffmpeg plays the whole of AAC's last packet, though it reports the length that the file states.
    expect(samples.length).toBe(format === 'm4a' ? 1024 * Math.ceil((2 * rate) / 1024) : 2 * rate);
    expectInTime(samples, mono((await renderAudio(readSong(SOURCE), options)).bytes, rate), 0.98);
    const { streams, format: container } = ffprobe(bytes);
    if (format === 'm4a') expect(Number(container.duration)).toBe(2);
    expect(Object.values({ ...streams[0].tags, ...container.tags })).toEqual(
      expect.arrayContaining(Object.values(TAGS)),
    );
    expect(Buffer.compare(ffmpegFile([bytes], ['-an', '-c:v', 'copy', '-f', 'image2pipe']), LARGE_COVER)).toBe(0);
  });

  it.each([
    ['m4r', 'aac', 44100, 0.98],
    ['android-ogg', 'vorbis', 44100, 0.97],
    ['amr', 'amr_nb', 8000, 0.6],
    ['ringback-ulaw', 'pcm_mulaw', 8000, 0.7],
    ['ringback-alaw', 'pcm_alaw', 8000, 0.7],
  ])('decodes %s as %s, at the length and pitch of its source', async (target, codec, rate, least) => {
    const { bytes } = await convert(SOURCE, target);
    expect(validate(bytes, target).diagnostics).toEqual([]);
    expect(ffprobe(bytes).streams).toMatchObject([{ codec_name: codec, sample_rate: `${rate}` }]);
    const samples = mono(bytes, rate);
    expect(Math.abs(samples.length / rate - 2)).toBeLessThan(0.024);
    // A telephone's filters turn the phase, so the sound is compared a tenth of a second at a time, within 2 ms.
    const source = rate === 8000 ? ffmpegSamples(SOURCE, ['-ac', '1', '-ar', '8000']) : mono(SOURCE, rate);
    for (const from of [0.2 * rate, 1.5 * rate]) {
      const [ours, theirs] = [samples, source].map((all) => all.subarray(from, from + rate / 10));
      const reach = rate === 8000 ? 16 : 0;
      const likeness = Array.from({ length: 2 * reach + 1 }, (_, index) => correlation(theirs, ours, index - reach));
      expect(Math.max(...likeness)).toBeGreaterThan(least);
    }
  });

  it('finds a burst in AMR where it was', async () => {
    const burst = sweep(8000, 8000, 1).map((sample, at) => (at >= 3000 && at < 5000 ? sample : 0));
    const samples = ffmpegSamples((await convert(wavOf(burst, 8000, 1), 'amr')).bytes);
    expect(Math.abs(samples.findIndex((sample) => Math.abs(sample) > 3000) - 3000)).toBeLessThan(12);
  });

  it("reaches a size in AMR by the codec's modes", async () => {
    const { bytes, losses } = await convert(SOURCE, 'amr', { maxBytes: 1700 });
    expect([bytes.length, losses.map(({ code }) => code)]).toEqual([6 + 100 * 16, ['recording-reduced']]);
  });

  it.each([
    ['a score', songOf([note(0, 48, 900), note(1000, 43, 1000)], { instruments: [gmInstrument(48)] })],
    ['a recording', readSong(SOURCE)],
  ])('finds no step at the seam of an Android loop of %s', async (_, song) => {
    const { bytes } = await convertSong(song, 'android-ogg');
    expect(ffprobe(bytes).streams[0].tags.ANDROID_LOOP).toBe('true');
    const { seam, inside } = stepsOf(mono(bytes, 44100));
    expect(seam).toBeLessThanOrEqual(inside);
  });
});
