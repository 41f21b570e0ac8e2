import { type ReactNode, useEffect, useRef, useState } from 'react';
import { readSong } from '#formats';
import { type CanvasHost, displayListAt, Painter, startPointMs } from '#render/pictures';
import { Failure } from '../ui/states.js';
import type { Player } from './player.js';

const LONGEST_SIDE = 720;

const BROWSER: CanvasHost = {
  fontFamily: '"Noto Sans JP", "Carillon Japanese", sans-serif',
  createPen: (width, height) =>
    new OffscreenCanvas(width, height).getContext('2d') as OffscreenCanvasRenderingContext2D,
  decodeImage: ({ bytes }) => createImageBitmap(new Blob([bytes.slice()])),
};

/** Prepares a canvas for a file's graphics, and gives what paints them at a time. */
async function prepare(file: Blob, canvas: HTMLCanvasElement): Promise<(ms: number) => void> {
  const song = readSong(new Uint8Array(await file.arrayBuffer()));
  const [{ graphics }, pen] = [song, canvas.getContext('2d')];
  if (!graphics || !pen) throw new Error('This browser cannot draw the graphics');
  const painter = new Painter(BROWSER);
  const text = song.lyrics.map((lyric) => lyric.text).join('');
  await Promise.all([painter.load(graphics), document.fonts.load(`12px ${BROWSER.fontFamily}`, text)]);
  const { width, height } = graphics.screen;
  const scale = Math.ceil(LONGEST_SIDE / Math.max(width, height));
  Object.assign(canvas, { width: width * scale, height: height * scale });
  const startMs = startPointMs(song);
  return (ms) => painter.paint(pen, displayListAt(graphics, startMs + ms));
}

/** The handset's screen, in step with the audio. */
export default function Screen({ file, player }: { file: Blob; player: Player }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [paint, setPaint] = useState<(ms: number) => void>();
  const [error, setError] = useState<Error | null>(null);
  useEffect(() => {
    if (canvas.current) prepare(file, canvas.current).then((prepared) => setPaint(() => prepared), setError);
  }, [file]);
  useEffect(() => {
    paint?.(player.ms);
    return player.subscribe(() => paint?.(player.ms));
  }, [paint, player]);
  return error ? (
    <Failure error={error} />
  ) : (
    <canvas ref={canvas} className="screen" role="img" aria-label="The handset's screen" />
  );
}
