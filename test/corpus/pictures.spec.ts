import { describe, expect, it } from '@jest/globals';
import { readSong } from '#formats';
import { displayListAt, lyricSheet } from '#render/pictures';
import { drawOnCanvas, thumbnailPng } from '#render/png';
import { corpusFiles, sampleOf } from '../support/corpus.js';

const readable = corpusFiles().filter(({ expect }) => expect === 'reads');

describe('pictures of the corpus', () => {
  it.each(readable.filter(({ tags }) => tags.includes('graphics')))('draws $file', async (file) => {
    const { graphics } = readSong(file.read());
    const frames = new Set();
    for (const share of [0.2, 0.4, 0.6, 0.8]) {
      const pixels = (await drawOnCanvas(displayListAt(graphics, share * graphics.durationMs))).data();
      if (new Set(new Uint32Array(pixels.buffer, pixels.byteOffset, pixels.length / 4)).size > 2)
        frames.add(pixels.toString('hex'));
    }
    expect(frames.size).toBeGreaterThanOrEqual(3);
  });

  it('makes a thumbnail of any tone, and well-formed WebVTT of any lyrics', async () => {
    let sheets = 0;
    for (const file of sampleOf(readable, 12)) {
      const song = readSong(file.read());
      expect(Buffer.from(await thumbnailPng(song)).toString('latin1', 1, 4)).toBe('PNG');
      if (!song.lyrics.some(({ text }) => /[\p{L}\p{N}]/u.test(text))) continue;
      sheets++;
      expect(lyricSheet(song)).toMatch(/^WEBVTT\n(\n[\d:.]{12} --> [\d:.]{12}\n[^\n]+\n)+$/);
    }
    expect(sheets).toBeGreaterThan(0);
  });
});
