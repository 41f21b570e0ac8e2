import { describe, expect, it } from '@jest/globals';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { EventKind, gmInstrument, pcmWave } from '#formats';
import { event, note, songOf } from '../../../../test/support/songs.js';
import { partColor } from './piano-roll.js';
import { framePng, thumbnailPng } from './png.js';

const [AMBER, WHITE] = [0xffb600, 0xffffff];

/** The size of a PNG, and the box around the pixels of each colour. */
async function decode(png) {
  const image = await loadImage(Buffer.from(png));
  const { width, height } = image;
  const pen = createCanvas(width, height).getContext('2d');
  pen.drawImage(image, 0, 0);
  const pixels = new DataView(pen.getImageData(0, 0, width, height).data.buffer);
  const boxOf = (color) => {
    const dots = Array.from({ length: width * height }, (_, dot) => dot).filter(
      (dot) => pixels.getUint32(4 * dot) >>> 8 === color,
    );
    const [xs, ys] = [dots.map((dot) => dot % width), dots.map((dot) => Math.floor(dot / width))];
    return { left: Math.min(...xs), right: Math.max(...xs) + 1, top: Math.min(...ys), bottom: Math.max(...ys) + 1 };
  };
  return { width, height, boxOf };
}

describe('framePng', () => {
  const lyrics = [
    { tick: 1000, text: '空', ruby: 'そら' },
    { tick: 2000, text: '海' },
  ];

  it('shows lyrics as karaoke: what is sung is wiped, with its ruby above it', async () => {
    const { width, boxOf } = await decode(await framePng(songOf([], { lyrics, endTick: 3000 }), { at: 1.5, scale: 2 }));
    expect(width).toBe(480);
    expect(boxOf(AMBER).right).toBeLessThanOrEqual(240);
    expect(boxOf(WHITE).left).toBeGreaterThanOrEqual(240);
    expect(boxOf(AMBER).top).toBeLessThan(boxOf(WHITE).top - 10);
  });

  it('says why it cannot draw', async () => {
    await expect(framePng(songOf([note(0, 60, 100)]))).rejects.toMatchObject({ code: 'no-pictures' });
    await expect(framePng(songOf([], { lyrics }), { scale: 99 })).rejects.toMatchObject({
      code: 'invalid-picture-option',
    });
  });
});

describe('thumbnailPng', () => {
  it('draws time to the right and pitch upwards, a colour for each part', async () => {
    const instruments = [gmInstrument(0), gmInstrument(1)];
    const song = songOf([note(0, 60, 250), note(500, 72, 500, { part: 1 })], { instruments });
    const { boxOf } = await decode(await thumbnailPng(song, { width: 100, height: 48 }));
    const [low, high] = [boxOf(partColor(0)), boxOf(partColor(1))];
    expect([low.left, low.right, high.left, high.right]).toEqual([0, 25, 50, 100]);
    expect(low.top - high.top).toBe(24);
  });

  it('draws the outline of a recording', async () => {
    const wave = pcmWave(
      Int16Array.from({ length: 8000 }, (_, at) => (at < 4000 ? 16384 : 0)),
      8000,
    );
    const song = songOf([event(0, EventKind.Clip, 0, { data2: 127, duration: 1000 })], { clips: [{ wave }] });
    const { boxOf } = await decode(await thumbnailPng(song, { width: 100, height: 48 }));
    expect(boxOf(0x3d6b99)).toEqual({ left: 0, right: 50, top: 12, bottom: 36 });
  });
});
