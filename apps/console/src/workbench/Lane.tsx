import { type PointerEvent, type ReactNode, useEffect, useRef } from 'react';
import type { Section } from './edits.js';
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
  section?: Section;
  /** Hears of a drag as it goes, and once more when it ends. */
  onDrag?: (fromMs: number, toMs: number, hasEnded: boolean) => void;
  draw: (view: View) => void;
}

const PLAYHEAD_SHARE = 0.3;
const LEAST_DRAG_PIXELS = 5;

function drawSection(view: View, { fromMs, toMs }: Section): void {
  const { pen, width, height } = view;
  const [left, right] = [view.xOf(fromMs), view.xOf(toMs)];
  pen.fillStyle = 'rgb(8 9 14 / 62%)';
  pen.fillRect(0, 0, Math.max(0, left), height);
  pen.fillRect(right, 0, Math.max(0, width - right), height);
  pen.fillStyle = '#f5b041';
  for (const x of [left, right - 2]) pen.fillRect(x, 0, 2, height);
}

/** A canvas over time. A click moves the playhead and a drag selects; the keyboard has fields for both. */
export function Lane({
  name,
  label,
  player,
  durationMs,
  windowMs = Infinity,
  section,
  onDrag,
  draw,
}: LaneProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const press = useRef<{ x: number; ms: number; firstMs: number; isDrag: boolean }>(undefined);
  const spanMs = Math.max(1, Math.min(durationMs, windowMs));
  // The lane stands still under a finger.
  const firstMs = (): number =>
    press.current?.firstMs ?? Math.max(0, Math.min(durationMs - spanMs, player.ms - spanMs * PLAYHEAD_SHARE));
  const msAt = ({ clientX, currentTarget }: PointerEvent): number => {
    const { left, width } = currentTarget.getBoundingClientRect();
    return firstMs() + ((clientX - left) / width) * spanMs;
  };
  const follow = (event: PointerEvent, hasEnded: boolean): void => {
    const pressed = press.current;
    if (!pressed) return;
    const ms = msAt(event);
    pressed.isDrag ||= onDrag !== undefined && Math.abs(event.clientX - pressed.x) >= LEAST_DRAG_PIXELS;
    if (hasEnded) press.current = undefined;
    if (pressed.isDrag) onDrag?.(pressed.ms, ms, hasEnded);
    else if (hasEnded) player.seek(ms);
  };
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
      const view = { pen, width, height, fromMs, toMs: fromMs + spanMs, nowMs: player.ms, xOf };
      draw(view);
      pen.globalAlpha = 1;
      if (section) drawSection(view, section);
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
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        press.current = { x: event.clientX, ms: msAt(event), firstMs: firstMs(), isDrag: false };
      }}
      onPointerMove={(event) => follow(event, false)}
      onPointerUp={(event) => follow(event, true)}
      onPointerCancel={() => (press.current = undefined)}
    />
  );
}
