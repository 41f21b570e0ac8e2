import { CarillonError } from '#formats';
import type { FfmpegUse } from './uses.js';

export function runFfmpeg({ use }: { use: FfmpegUse }): Promise<void> {
  return Promise.reject(new CarillonError('missing-ffmpeg', `${use.what} needs ffmpeg, which a browser cannot run`));
}

export const MAY_START_AHEAD: boolean = false;

export function startFfmpeg(): Promise<undefined> {
  return Promise.resolve(undefined);
}
