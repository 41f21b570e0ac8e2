import { AUDIO_FORMAT_INFO, FORMAT_INFO, isFormatName, TARGET_INFO, type TargetInfo } from '#media';
import { clip } from '../indexing/folding.js';
import type { Recipe } from './recipes.js';

type FileType = Pick<TargetInfo, 'extension' | 'mediaType'>;

const LONGEST_STEM = 80;
const UNKNOWN: FileType = { extension: 'bin', mediaType: 'application/octet-stream' };

/** What an upload is served as: by its content, never by the name or type that it came with. */
export function typeOfOriginal(format: string | null, variant: string | null): FileType {
  if (variant === 'mxmf') return TARGET_INFO.mxmf;
  const outermost = variant?.split('+').at(1) ?? format;
  if (!outermost || !isFormatName(outermost) || variant === 'ota-sms') return UNKNOWN;
  const { extensions, mediaTypes } = FORMAT_INFO[outermost];
  return { extension: extensions[0], mediaType: mediaTypes[0] };
}

export function extensionOf({ kind, options }: Recipe): string {
  if (kind === 'frame' || kind === 'thumbnail') return 'png';
  if ('to' in options) return TARGET_INFO[options.to].extension;
  if (kind === 'render') return AUDIO_FORMAT_INFO[options.format].extensions[0];
  return 'format' in options ? options.format : 'json';
}

/** Whether the result has a place for a cover. */
export function holdsArtwork({ kind, options }: Recipe): boolean {
  if (kind === 'convert') return TARGET_INFO[options.to].holdsArtwork ?? false;
  return kind === 'render' && options.format !== 'wav';
}

/** A name that any file system accepts, in whatever script it is written. */
export function fileNameFor(stem: string, extension: string): string {
  const safe = stem.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\:*?"<>|]+/gu, '_').replace(/^[\s.]+/, '');
  return `${clip(safe, LONGEST_STEM).trimEnd() || 'tone'}.${extension}`;
}
