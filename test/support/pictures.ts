import { createCanvas, loadImage } from '@napi-rs/canvas';

/** A picture whose left half has one colour, and whose right half is transparent. */
export function pictureOf(width: number, height: number, colour = '#f00', format = 'png'): Buffer {
  const canvas = createCanvas(width, height);
  const pen = canvas.getContext('2d');
  pen.fillStyle = colour;
  pen.fillRect(0, 0, width / 2, height);
  return canvas.encodeSync(format);
}

/** A picture's size, and the colours in the middle of its halves, to the nearest of `#000` to `#fff`. */
export async function lookAt(bytes: Uint8Array) {
  const image = await loadImage(Buffer.from(bytes));
  const { width, height } = image;
  const pen = createCanvas(width, height).getContext('2d');
  pen.drawImage(image, 0, 0);
  const colours = [0.25, 0.75].map((across) => {
    const pixel = pen.getImageData(width * across, height / 2, 1, 1).data.subarray(0, 3);
    return `#${Array.from(pixel, (level) => Math.round(level / 17).toString(16)).join('')}`;
  });
  return `${width}x${height} ${colours.join(' ')}`;
}
