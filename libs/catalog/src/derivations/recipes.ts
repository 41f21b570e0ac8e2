import { z } from 'zod';
import type { Metadata } from '#formats';
import type { ArtworkFormat, AudioFormat, TargetName } from '#media';
import type { EditOptions, RenderOptions } from '#render';
import type { LyricFormat, LyricOptions } from '#render/pictures';
import type { FrameOptions, ThumbnailOptions } from '#render/png';
import type { ObjectRef } from '../objects/objects.js';
import { storableText } from '../storable.js';

/** How to read a file where it cannot speak for itself. */
export const readingSchema = z.object({
  encoding: storableText(40).min(1).optional().describe('The encoding of text that declares none.'),
  rescue: z.boolean().optional().describe('Use what can be read of a file that has lost some of its music.'),
});

export type Reading = z.infer<typeof readingSchema>;

export interface NamedObject extends ObjectRef {
  name: string;
}

/** Everything about an input that a result can depend on. */
export interface Source {
  sha256: string;
  /** Jobs of the first release lack it. */
  bytes?: number;
  sideFiles: NamedObject[];
  reading: Reading;
  /** Replaces the file's own text. */
  metadata: Metadata;
  /** The picture to put in a result's tags, resized: this one, or the one in the file. Without it, as the library does. */
  cover?: ObjectRef | 'own';
  /** Refuse to convert a file that restricts copying. */
  enforceRights?: boolean;
}

export type { EditOptions };

export interface Fitting extends EditOptions {
  maxBytes?: number;
  polyphony?: number;
  embedBank?: boolean;
  fidelity?: boolean;
}

export type AudioOptions = Omit<RenderOptions, 'bank' | 'maxDuration' | 'format' | 'tags' | 'artwork' | 'ffmpeg'> & {
  bank?: 'fm';
};

export interface ArtworkOptions {
  format: ArtworkFormat;
  /** The most pixels on its longer side. */
  size: number;
}

export const DEFAULT_ARTWORK: ArtworkOptions = { format: 'jpg', size: 600 };

/** The options of each kind of result. To add a kind, add it here and give it a maker in the worker. */
export interface RecipeOptions {
  inspect: { file: string | null; tree?: boolean; events?: boolean; notes?: boolean };
  validate: { file: string | null; profile?: TargetName };
  convert: Fitting & { to: TargetName };
  render: AudioOptions & { format: AudioFormat };
  peaks: AudioOptions;
  frame: FrameOptions;
  thumbnail: ThumbnailOptions;
  lyrics: LyricOptions & EditOptions & { format: LyricFormat };
  /** The source is a picture, or a recording that has one. */
  artwork: ArtworkOptions & { isRecording: boolean };
}

export type RecipeKind = keyof RecipeOptions;

/** What to make of a source. */
export type Recipe = { [Kind in RecipeKind]: { kind: Kind; options: RecipeOptions[Kind] } }[RecipeKind];

/** A file that has been made, before it is stored. */
export interface Product {
  bytes: Uint8Array;
  mediaType: string;
  /** A few facts about it, such as a conversion's losses. */
  report: object;
}

export interface StoredProduct extends ObjectRef, Omit<Product, 'bytes'> {}

export const LYRIC_FORMATS = ['vtt', 'lrc', 'json'] as const satisfies LyricFormat[];
