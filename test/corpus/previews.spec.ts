import { describe, expect, it } from '@jest/globals';
import { readSong } from '#formats';
import { streamAudio } from '#render';
import { loadDefaultBank } from '#render/node';
import { soundSpanOf } from '../../libs/render/src/preview/sounds.js';
import { corpusFiles, sampleOf, WHOLE_CORPUS } from '../support/corpus.js';

const wild = corpusFiles().filter(({ origin, expect }) => origin === 'wild' && expect === 'reads');

describe('a preview of a wild file', () => {
  it.each(sampleOf(wild, 3).map((file) => [file.file, file]))('%s is neither silent nor clipped', async (_, file) => {
    const song = readSong(file.read());
    if (!soundSpanOf(song))
      return void (await expect(streamAudio(song)).rejects.toMatchObject({ code: 'nothing-to-play' }));
    const stream = await streamAudio(song, { bank: await loadDefaultBank(), excerpt: !WHOLE_CORPUS });
    let bytes = 0;
    for await (const piece of stream) bytes += piece.length;
    const { peak, loudness, durationMs } = stream.summary();
    expect(bytes).toBeGreaterThan(durationMs * 176);
    expect(peak).toBeLessThan(10 ** (-1 / 20));
    expect(Math.abs(loudness + 16)).toBeLessThan(1);
  });
});
