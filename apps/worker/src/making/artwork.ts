// Decodes and resizes covers. The canvas library is large, so this is loaded only by a task that has one.
import { type Canvas, createCanvas, type Image, ImageData, loadImage } from '@napi-rs/canvas';
import { imageSize } from 'image-size';
import tiff from 'utif2';
import type { ArtworkOptions, Product } from '#catalog';
import { artworkOf, CarillonError, foreignKindOf } from '#formats';
import { ARTWORK_MEDIA_TYPES } from '#media';
import { isCutShort, isSoundTiff, plainTiff } from './picture-checks.js';

const QUALITY = 85;

/** Large enough for a lock screen, and a fraction of a ringtone's bytes. */
const EMBEDDED_SIDE = 600;
const EMBEDDED_AS_IT_IS_BYTES = 2 ** 17;

const READABLE = ['jpg', 'png', 'webp', 'gif'];

type Picture = Canvas | Image;

function invalid(message: string): CarillonError {
  return new CarillonError('invalid-artwork', message);
}

function assertWithin({ width, height }: { width: number; height: number }, maxPixels: number): void {
  if (!(width > 0 && height > 0)) throw invalid('The picture has no pixels');
  if (width * height <= maxPixels) return;
  const message = `The limit is ${maxPixels} pixels in a picture; this one has ${width} by ${height}`;
  throw new CarillonError('limit-artwork-pixels', message);
}

/** The canvas library has no TIFF, in which labels deliver covers. */
function decodeTiff(bytes: Uint8Array, maxPixels: number): Canvas {
  const file = plainTiff(bytes);
  const [page] = tiff.decode(file);
  const [[width], [height]] = [page.t256, page.t257] as number[][];
  assertWithin({ width, height }, maxPixels);
  if (!isSoundTiff(page, bytes.length)) throw invalid('The picture is cut short or damaged');
  tiff.decodeImage(file, page);
  const canvas = createCanvas(width, height);
  canvas.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(tiff.toRGBA8(page).buffer), width), 0, 0);
  return canvas;
}

/** The size is read from the header first: a small file can unpack to gigabytes. */
async function decode(bytes: Uint8Array, maxPixels: number): Promise<Picture> {
  try {
    const isTiff = ['II', 'MM'].includes(String.fromCharCode(...bytes.subarray(0, 2)));
    const isPicture = foreignKindOf(bytes) === 'picture';
    if (isPicture && isTiff) return decodeTiff(bytes, maxPixels);
    const header = isPicture ? imageSize(bytes) : undefined;
    if (!header || !READABLE.includes(header.type ?? ''))
      throw invalid('The file is not a JPEG, PNG, WebP, GIF or TIFF');
    assertWithin(header, maxPixels);
    const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (isCutShort(file, header.type!)) throw invalid('The picture is cut short');
    return await loadImage(file);
  } catch (error) {
    throw error instanceof CarillonError ? error : invalid('The picture is damaged');
  }
}

function drawn(picture: Picture, width: number, height: number, background?: string): Canvas {
  const canvas = createCanvas(Math.max(1, Math.round(width)), Math.max(1, Math.round(height)));
  const pen = canvas.getContext('2d');
  if (background) {
    pen.fillStyle = background;
    pen.fillRect(0, 0, canvas.width, canvas.height);
  }
  pen.imageSmoothingQuality = 'high';
  pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas;
}

function encoded(picture: Picture, { size, format }: ArtworkOptions): Promise<Uint8Array> {
  const scale = Math.min(1, size / Math.max(picture.width, picture.height));
  const [width, height] = [picture.width * scale, picture.height * scale];
  // By halves, since one long step skips most pixels, and fine print turns to noise.
  while (picture.width > 2 * Math.max(width, 1) || picture.height > 2 * Math.max(height, 1)) {
    picture = drawn(picture, picture.width / 2, picture.height / 2);
  }
  const canvas = drawn(picture, width, height, format === 'jpg' ? 'white' : undefined);
  return format === 'png' ? canvas.encode('png') : canvas.encode(format === 'jpg' ? 'jpeg' : format, QUALITY);
}

/** A picture within a square of `size`, never enlarged, and without its metadata. */
export async function resizeArtwork(bytes: Uint8Array, options: ArtworkOptions, maxPixels: number): Promise<Product> {
  const resized = await encoded(await decode(bytes, maxPixels), options);
  return { bytes: new Uint8Array(resized), mediaType: ARTWORK_MEDIA_TYPES[options.format], report: {} };
}

/** A picture fit for an audio file's tags. Undefined for one that cannot be used, which must not cost a tone its sound. */
export async function embeddable(bytes: Uint8Array, maxPixels: number): Promise<Uint8Array | undefined> {
  const picture = await decode(bytes, maxPixels).catch(() => undefined);
  if (!picture) return undefined;
  const isSmall = bytes.length <= EMBEDDED_AS_IT_IS_BYTES && Math.max(picture.width, picture.height) <= EMBEDDED_SIDE;
  return isSmall && artworkOf(bytes) ? bytes : encoded(picture, { size: EMBEDDED_SIDE, format: 'jpg' });
}
