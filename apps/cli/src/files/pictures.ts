import type { Song } from '#formats';
import { type LyricFormat, lyricSheet } from '#render/pictures';
import { type Job, writeResult } from './output.js';
import type { Outcome } from './report.js';
import { plural } from './terminal.js';

export interface PictureFlags {
  frame?: number;
  scale?: number;
  thumbnail?: boolean;
  width?: number;
  height?: number;
  lyrics?: LyricFormat;
  start?: number;
}

async function draw(song: Song, { frame, scale, width, height, lyrics, start }: PictureFlags): Promise<Uint8Array> {
  if (lyrics) return Buffer.from(lyricSheet(song, { format: lyrics, start }));
  const { framePng, thumbnailPng } = await import('#render/png');
  return frame === undefined ? thumbnailPng(song, { width, height }) : framePng(song, { at: frame, scale });
}

export async function renderPicture(job: Job, song: Song, flags: PictureFlags): Promise<Outcome> {
  const { file, output } = job;
  const bytes = await draw(song, flags);
  await writeResult(job, (write) => write(bytes));
  return {
    json: { file, ok: true, output, bytes: bytes.length },
    lines: [`${file} -> ${output}: ${plural(bytes.length, 'byte')}`],
  };
}
