import type { GraphicObject, Placement, Position, Size } from '#formats';
import type { Area, Point } from './display-list.js';

const FULL_LAYOUT = 127;

/** SMAF 6.3.2: 0 to 127 is 0 to 100%. No value is exactly half, and files use either neighbour for the centre. */
function layoutShare(value: number): number {
  return Math.abs(value - FULL_LAYOUT / 2) < 1 ? 0.5 : Math.min(value, FULL_LAYOUT) / FULL_LAYOUT;
}

function along({ mode, value }: Placement, length: number, whole: number, from: number, span: number): number {
  if (mode === 'layout') return Math.round((whole - length) * layoutShare(value));
  return mode === 'near' ? from + value : from + span - value - length;
}

/** The top left of something of `size`. SMAF 6.3.5: an offset origin moves the edges, and leaves layout alone. */
export function place({ x, y }: Position, size: Size, screen: Size, origin?: GraphicObject['origin']): Point {
  const edges: Area = origin ? { ...origin, ...place(origin.position, origin, screen) } : { x: 0, y: 0, ...screen };
  return {
    x: along(x, size.width, screen.width, edges.x, edges.width),
    y: along(y, size.height, screen.height, edges.y, edges.height),
  };
}
