import { TARGET_INFO, type TargetInfo } from '#transcode/names';
import { clip } from '../indexing/folding.js';
import type { Recipe } from './recipes.js';

type FileType = Pick<TargetInfo, 'extension' | 'mediaType'>;

const LONGEST_STEM = 80;
const UNKNOWN: FileType = { extension: 'bin', mediaType: 'application/octet-stream' };

const TYPE_OF_FORMAT: Readonly<Record<string, FileType | undefined>> = {
  ...TARGET_INFO,
  wav: { extension: 'wav', mediaType: 'audio/wav' },
};

/** What an upload is served as: by its content, never by the name or type that it came with. */
export function typeOfOriginal(format: string | null, variant: string | null): FileType {
  if (format === 'xmf' && /mobile|mxmf/i.test(variant ?? '')) return TARGET_INFO.mxmf;
  return TYPE_OF_FORMAT[format ?? ''] ?? UNKNOWN;
}

export function extensionOf({ kind, options }: Recipe): string {
  if (kind === 'frame' || kind === 'thumbnail') return 'png';
  if ('to' in options) return TARGET_INFO[options.to].extension;
  return 'format' in options ? options.format : 'json';
}

/** A name that any file system accepts, in whatever script it is written. */
export function fileNameFor(stem: string, extension: string): string {
  const safe = stem.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\:*?"<>|]+/gu, '_').replace(/^[\s.]+/, '');
  return `${clip(safe, LONGEST_STEM).trimEnd() || 'tone'}.${extension}`;
}
