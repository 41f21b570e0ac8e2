import { describe, expect, it } from '@jest/globals';
import { createCanvas } from '@napi-rs/canvas';
import { imageSize } from 'image-size';
import tiff from 'utif2';
import { embeddable, resizeArtwork } from './artwork.js';

const canvas = createCanvas(64, 32);
const pen = canvas.getContext('2d');
for (let x = 0; x < 64; x++) Object.assign(pen, { fillStyle: `hsl(${x * 37}, 80%, 50%)` }).fillRect(x, x % 7, 1, 32);

const PICTURES = {
  jpeg: canvas.encodeSync('jpeg'),
  png: canvas.encodeSync('png'),
  webp: canvas.encodeSync('webp'),
  tiff: Buffer.from(tiff.encodeImage(pen.getImageData(0, 0, 64, 32).data, 64, 32)),
};

async function outcome(bytes, maxPixels = 64 * 32) {
  return resizeArtwork(bytes, { size: 16, format: 'png' }, maxPixels).then(
    (resized) => `${imageSize(resized.bytes).width}x${imageSize(resized.bytes).height}`,
    ({ code }) => code,
  );
}

describe.each(Object.entries(PICTURES))('a %s', (_, picture) => {
  it('is resized only if it is whole, and within the limit', async () => {
    const cut = picture.subarray(0, picture.length * 0.8);
    expect([await outcome(picture), await outcome(cut), await outcome(picture, 64 * 32 - 1)]).toEqual([
      '16x8',
      'invalid-artwork',
      'limit-artwork-pixels',
    ]);
    expect(await embeddable(cut, Infinity)).toBeUndefined();
  });
});

it('turns a photograph as its Exif says', async () => {
  const quarterTurn = Buffer.from('ffe100224578696600004d4d002a00000008000101120003000000010006000000000000', 'hex');
  expect(await outcome(Buffer.concat([PICTURES.jpeg.subarray(0, 2), quarterTurn, PICTURES.jpeg.subarray(2)]))).toBe(
    '8x16',
  );
});

it('refuses a TIFF whose tag claims billions of values', async () => {
  const damaged = Buffer.from(PICTURES.tiff);
  damaged.writeUInt32BE(2 ** 31, damaged.readUInt32BE(4) + 6);
  expect(await outcome(damaged)).toBe('invalid-artwork');
});
