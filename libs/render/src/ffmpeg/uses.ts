import { CarillonError } from '#formats';
import type { FFMPEG_ERRORS } from './codes.js';

/** Something for which no library serves. */
export interface FfmpegUse {
  what: string;
  /** The codec that it needs, and the list of ffmpeg's in which to look for it. */
  codec: string;
  list: '-decoders' | '-encoders';
  remedy: string;
}

export const FFMPEG_USES = {
  readMp4: {
    what: 'Playing M4A',
    codec: 'aac',
    list: '-decoders',
    remedy: 'Install ffmpeg on the PATH (Debian: apt-get install ffmpeg)',
  },
  writeAmr: {
    what: 'Writing AMR',
    codec: 'libopencore_amrnb',
    list: '-encoders',
    remedy: 'Install ffmpeg with its AMR encoder on the PATH (Debian: apt-get install ffmpeg libavcodec-extra)',
  },
} as const satisfies Record<string, FfmpegUse>;

export function missingFfmpeg({ what, remedy }: FfmpegUse): CarillonError<keyof typeof FFMPEG_ERRORS> {
  return new CarillonError('missing-ffmpeg', `${what} needs ffmpeg. ${remedy}`);
}
