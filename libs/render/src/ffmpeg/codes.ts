import type { CodeTable } from '#formats';

export const FFMPEG_ERRORS = {
  'missing-ffmpeg': 'Reading M4A and writing AMR need ffmpeg, which is not installed or lacks the codec.',
  'ffmpeg-failed': 'ffmpeg refused the audio. The message gives its reason.',
} as const satisfies CodeTable;
