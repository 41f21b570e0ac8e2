import { type ReactNode, useEffect, useRef } from 'react';
import type { Player } from './player.js';

/** The part of the song that a lane shows, on a canvas of this size. */
export interface View {
  pen: CanvasRenderingContext2D;
  width: number;
  height: number;
  fromMs: number;
  toMs: number;
  nowMs: number;
  xOf(ms: number): number;
}

interface LaneProps {
  name: string;
  label: string;
  player: Player;
  durationMs: number;
  /** Shows only this much, and scrolls to follow playback. */
  windowMs?: number;
  draw: (view: View) => void;
}

const PLAYHEAD_SHARE = 0.3;

/** A canvas over time, with a playhead. A click moves that; the keyboard has the position slider. */
export function Lane({ name, label, player, durationMs, windowMs = Infinity, draw }: LaneProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const spanMs = Math.max(1, Math.min(durationMs, windowMs));
  const firstMs = (): number => Math.max(0, Math.min(durationMs - spanMs, player.ms - spanMs * PLAYHEAD_SHARE));
  useEffect(() => {
    const element = canvas.current;
    const pen = element?.getContext('2d');
    if (!element || !pen) return undefined;
    const paint = (): void => {
      const { clientWidth: width, clientHeight: height } = element;
      Object.assign(element, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      pen.scale(devicePixelRatio, devicePixelRatio);
      const fromMs = firstMs();
      const xOf = (ms: number): number => ((ms - fromMs) * width) / spanMs;
      draw({ pen, width, height, fromMs, toMs: fromMs + spanMs, nowMs: player.ms, xOf });
      pen.globalAlpha = 1;
      pen.fillStyle = '#fff';
      pen.fillRect(Math.round(xOf(player.ms)), 0, 1.5, height);
    };
    const resizes = new ResizeObserver(paint);
    resizes.observe(element);
    const unsubscribe = player.subscribe(paint);
    return () => {
      resizes.disconnect();
      unsubscribe();
    };
  });
  return (
    <canvas
      ref={canvas}
      className={`lane ${name}`}
      role="img"
      aria-label={label}
      onClick={({ nativeEvent, currentTarget }) =>
        player.seek(firstMs() + (nativeEvent.offsetX / currentTarget.clientWidth) * spanMs)
      }
    />
  );
}
