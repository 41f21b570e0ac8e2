import type { Banner, Blink, Fill, GraphicObject, Shutter, Size } from '#formats';
import { type Area, type Drawing, fillOf, type Layer, type Point } from './display-list.js';
import { place } from './placement.js';

/** Whether a blink is in its second state: hidden, or in the other colours. */
export function isBlinked(blink: Blink | undefined, ms: number): boolean {
  if (!blink) return false;
  const { onMs, offMs, changes } = blink;
  const passed = 2 * Math.floor(ms / (onMs + offMs)) + Number(ms % (onMs + offMs) >= onMs);
  return Math.min(passed, changes || Infinity) % 2 === 1;
}

/** Where an object of `size` is, `ms` into its life. */
export function positionAt({ position, origin, travel }: GraphicObject, size: Size, screen: Size, ms: number): Point {
  let from = place(position, size, screen, origin);
  let left = travel?.stepMs ? ms - (ms % travel.stepMs) : ms;
  for (const leg of travel?.legs ?? []) {
    const to = place(leg.to, size, screen, origin);
    if (left < leg.ms) {
      const between = (start: number, end: number): number => Math.round(start + ((end - start) * left) / leg.ms);
      return { x: between(from.x, to.x), y: between(from.y, to.y) };
    }
    left -= leg.ms;
    from = to;
  }
  return from;
}

/** The share of each axis that a shutter keeps to when it is nearly shut; none where it does not move. */
const SHUTTER_ANCHORS: Readonly<Record<Shutter, Partial<Point>>> = {
  none: {},
  left: { x: 0 },
  right: { x: 1 },
  centerHorizontal: { x: 0.5 },
  top: { y: 0 },
  bottom: { y: 1 },
  centerVertical: { y: 0.5 },
  topLeft: { x: 0, y: 0 },
  bottomLeft: { x: 0, y: 1 },
  topRight: { x: 1, y: 0 },
  bottomRight: { x: 1, y: 1 },
  center: { x: 0.5, y: 0.5 },
};

/** The part of `area` that a fill-in or fill-out leaves open. */
export function openPart(area: Area, fill: Fill | undefined, ms: number): Area {
  if (!fill) return area;
  const isOpening = ms < fill.openMs;
  const closed = Math.max(0, ms - fill.openMs - fill.keepMs) / (fill.closeMs || 1);
  const share = isOpening ? ms / fill.openMs : Math.max(0, 1 - closed);
  const anchor = SHUTTER_ANCHORS[isOpening ? fill.opening : fill.closing];
  const width = anchor.x === undefined ? area.width : Math.round(area.width * share);
  const height = anchor.y === undefined ? area.height : Math.round(area.height * share);
  return {
    x: area.x + Math.floor((area.width - width) * (anchor.x ?? 0)),
    y: area.y + Math.floor((area.height - height) * (anchor.y ?? 0)),
    width,
    height,
  };
}

/** The size of what an object shows: its banner's window, if it has one. */
export function shownSize({ width, height }: Size, banner: Banner | undefined): Size {
  if (!banner) return { width, height };
  return banner.vertical ? { width, height: banner.window } : { width: banner.window, height };
}

const ENDLESS_BANNER_DOTS = 100;

/** The copies of a drawing that are in a banner's window, which is at `corner`, and the gaps between them. */
export function bannerLayers(
  drawing: Drawing,
  banner: Banner,
  view: { corner: Point; clip: Area; gapColor?: number },
  ms: number,
): Layer[] {
  const { corner, clip, gapColor } = view;
  const [axis, extent] = banner.vertical ? (['y', 'height'] as const) : (['x', 'width'] as const);
  const moved =
    banner.distance > 0 ? banner.distance * Math.min(1, ms / banner.ms) : (ENDLESS_BANNER_DOTS * ms) / banner.ms;
  const first = corner[axis] - banner.start - (banner.reverse ? -1 : 1) * Math.floor(moved);
  const period = Math.max(banner.period, drawing[extent], 1);
  const end = clip[axis] + clip[extent];
  const layers: Layer[] = [];
  for (let copy = Math.floor((clip[axis] - first) / period); first + copy * period < end; copy++) {
    const isShown = copy === 0 || (copy < 0 ? banner.repeatsBefore : banner.repeatsAfter);
    const used = isShown ? drawing[extent] : 0;
    const gap = { x: 0, y: 0, width: drawing.width, height: drawing.height, [axis]: used, [extent]: period - used };
    const offset = { ...corner, [axis]: first + copy * period };
    layers.push(
      { clip, offset, shapes: fillOf(gap, gapColor) },
      { clip, offset, shapes: isShown ? drawing.shapes : [] },
    );
  }
  return layers;
}
