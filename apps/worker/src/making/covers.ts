import type { Product, RecipeOptions } from '#catalog';
import { CarillonError, type ParsedFile } from '#formats';
import { type LoadedSource, open } from './opening.js';

/** The picture for a result's tags: the tone's artwork, or else the file's own. Undefined leaves it to the library. */
export async function coverFor(file: ParsedFile, source: LoadedSource): Promise<Uint8Array | undefined> {
  const { cover, maxArtworkPixels } = source;
  for (const picture of cover ? [cover, file.song.artwork?.bytes] : []) {
    if (typeof picture !== 'object') continue;
    const fit = await (await import('./artwork.js')).embeddable(picture, maxArtworkPixels);
    if (fit) return fit;
  }
  return undefined;
}

export async function makeArtwork(source: LoadedSource, options: RecipeOptions['artwork']): Promise<Product> {
  const picture = options.isRecording ? open(source).song.artwork?.bytes : source.content;
  if (!picture) throw new CarillonError('not-found', 'The recording has no cover');
  if ('sha256' in picture) throw new CarillonError('limit-file-size', 'The picture is larger than the limit on a file');
  return (await import('./artwork.js')).resizeArtwork(picture, options, source.maxArtworkPixels);
}
