import { ByteReader, tagAt } from '../core/index.js';
import {
  type Blink,
  type Fill,
  type GraphicContent,
  type GraphicObject,
  type Graphics,
  type Position,
  SHUTTERS,
  type Size,
  type Travel,
} from '../song/index.js';
import type { GraphicsContext } from './codes.js';
import {
  type Coordinates,
  type GraphicsChunk,
  type GraphicsEvent,
  type GraphicsTrack,
  type Parameter,
  PARAMETER_IDS,
  type ParameterName,
  PLACEMENT_MODES,
  type SubBlock,
  TIME_BASES,
} from './document.js';
import { type Resources, resourcesOf } from './resources.js';
import { decodeGraphicText, glyphsIn } from './text.js';

type Settings = Record<ParameterName, number>;
type Block<Type extends SubBlock['type']> = SubBlock & { type: Type };

/** What authoring tools write as the defaults, for files that give none. */
export const USUAL_SETTINGS: Readonly<Settings> = {
  fontType: 0,
  fontSize: 12,
  direction: 0,
  attribute: 0,
  fontColor0: 0x00,
  fontColor1: 0xe0,
  edgeColor0: 0xff,
  edgeColor1: 0xff,
  backColor0: 0xff,
  backColor1: 0xff,
  coordinates: 0xf0,
  backDropColor: 0xff,
  transparentColor: 0x00,
  transparentEnable: 0,
};

const PARAMETER_NAMES = new Map(Object.entries(PARAMETER_IDS).map(([name, id]) => [id as number, name]));
const USUAL_SCREEN: Size = { width: 240, height: 240 };
const LARGEST_SCREEN_SIDE = 2048;
const UNSPECIFIED_MODE = 3;

function settingsOf(...layers: (readonly Parameter[] | undefined)[]): Settings {
  const given = layers
    .flatMap((layer) => layer ?? [])
    .map(({ id, value }) => [PARAMETER_NAMES.get(id), value] as const);
  return { ...USUAL_SETTINGS, ...(Object.fromEntries(given.filter(([name]) => name)) as Partial<Settings>) };
}

/** Real files state their screen in the header's options, as `RS`, a length of 4, width and height. */
function screenOf(options: Uint8Array = new Uint8Array()): Size {
  if (tagAt(options, 0, 3) !== 'RS\x04' || options.length < 7) return USUAL_SCREEN;
  const reader = new ByteReader(options.subarray(3));
  const screen = { width: reader.u16be(), height: reader.u16be() };
  return Object.values(screen).every((side) => side > 0 && side <= LARGEST_SCREEN_SIDE) ? screen : USUAL_SCREEN;
}

/** SMAF 6.3.2: an axis that a format leaves unspecified keeps the mode that was in force. */
function formatAfter(inForce: number, { format = inForce }: Coordinates): number {
  const axis = (shift: number): number => {
    const mode = (format >> shift) & 3;
    return (mode === UNSPECIFIED_MODE ? (inForce >> shift) & 3 : mode) << shift;
  };
  return axis(2) | axis(0);
}

function positionOf(at: Coordinates, inForce: number): Position {
  const format = formatAfter(inForce, at);
  return {
    x: { mode: PLACEMENT_MODES[format >> 2] ?? 'near', value: at.x.value },
    y: { mode: PLACEMENT_MODES[format & 3] ?? 'near', value: at.y.value },
  };
}

/** `missing` where the block names a picture that is not there; nothing where it is no primary block, or is empty. */
function contentOf(block: SubBlock, settings: Settings, resources: Resources): GraphicContent | 'missing' | undefined {
  if ('text' in block) {
    const font = resources.fonts.get(String.fromCharCode(settings.fontType, settings.fontSize));
    const glyphs = glyphsIn(decodeGraphicText(block.text, resources.encoding), font);
    if (glyphs.length === 0) return undefined;
    if (block.type === 'text') return { kind: 'text', glyphs };
    const { blockWidth, lineSpace, backColor } = block;
    return { kind: 'textBlock', glyphs, span: blockWidth.value, lineSpace, backColor };
  }
  if (block.type === 'rectangle') {
    const { width, height, color } = block;
    return width > 0 && height > 0 ? { kind: 'rectangle', width, height, color } : undefined;
  }
  if (!('number' in block)) return undefined;
  const tiled = 'phase' in block && {
    tiling: { width: block.width, height: block.height, phase: positionOf(block.phase, settings.coordinates) },
  };
  const [image, bitmap] = [resources.images.get(block.number), resources.bitmaps.get(block.number)];
  if (block.type.startsWith('image')) return image ? { kind: 'image', image, ...tiled } : 'missing';
  return bitmap ? { kind: 'bitmap', bitmap, ...tiled } : 'missing';
}

function travelOf({ step, entries, legs }: Block<'travelSeq'>, eventFormat: number, unitMs: number): Travel {
  let format = eventFormat;
  const stated = legs.slice(0, entries).map(({ to, time }) => {
    format = formatAfter(format, to);
    return { to: positionOf(to, format), ms: time * unitMs };
  });
  // SMAF 6.3.6: of several jumps in a row, only the first counts.
  return { stepMs: step * unitMs, legs: stated.filter(({ ms }, index) => ms > 0 || stated[index - 1]?.ms !== 0) };
}

function blinkOf({ onTime, offTime, refrain }: Block<'blinkSeq' | 'colorBlinkSeq'>, unitMs: number): Blink | undefined {
  return onTime > 0 && offTime > 0 ? { onMs: onTime * unitMs, offMs: offTime * unitMs, changes: refrain } : undefined;
}

function fillOf({ shutterType, inTime, keepTime, outTime }: Block<'fillInOutSeq'>, unitMs: number): Fill {
  const shutter = (code: number, time: number): Fill['opening'] => (time > 0 ? (SHUTTERS[code] ?? 'none') : 'none');
  return {
    opening: shutter(shutterType >> 4, inTime),
    closing: shutter(shutterType & 15, outTime),
    openMs: inTime * unitMs,
    keepMs: keepTime * unitMs,
    closeMs: outTime * unitMs,
  };
}

function effectOf(block: SubBlock, format: number, unitMs: number): Partial<GraphicObject> {
  switch (block.type) {
    case 'wipeTiming':
      return { wipeMs: block.time * unitMs };
    case 'wipeSeq': {
      let ms = 0;
      return { wipeSequenceMs: block.times.slice(0, block.entries).map((time) => (ms += time * unitMs)) };
    }
    case 'bannerInfo': {
      const { bannerType, backColor, windowSpan: window, effectiveSpan: period, travel: distance, time } = block;
      const [vertical, reverse, repeatsBefore, repeatsAfter] = [8, 4, 2, 1].map((bit) => (bannerType & bit) !== 0);
      const motion = { start: block.initialPosition.value, distance, ms: time * unitMs };
      const banner = { vertical, reverse, repeatsBefore, repeatsAfter, backColor, window, period, ...motion };
      return window > 0 && time > 0 ? { banner } : {};
    }
    case 'travelSeq':
      return { travel: travelOf(block, format, unitMs) };
    case 'blinkSeq':
      return { blink: blinkOf(block, unitMs) };
    case 'colorBlinkSeq':
      return { colorBlink: blinkOf(block, unitMs) };
    case 'fillInOutSeq':
      return { fill: fillOf(block, unitMs) };
    default:
      return {};
  }
}

/** Plays the sequences of one track into `graphics`. */
class TrackPlayer {
  private readonly unitMs: number;

  constructor(
    track: GraphicsTrack,
    private readonly resources: Resources,
    private readonly graphics: Graphics,
    private readonly context: GraphicsContext,
  ) {
    this.unitMs = TIME_BASES.get(track.header?.timeBase ?? 0) ?? 1;
  }

  play({ id, events, lastDuration = 0 }: GraphicsChunk & { type: 'sequence' }): void {
    const plane = id.charCodeAt(3) / 16;
    let [ms, origin] = [0, undefined as GraphicObject['origin']];
    for (const event of events) {
      ms += event.duration * this.unitMs;
      if (event.type === 'backDropColor' && plane === 0) this.graphics.backdrops.push({ ms, color: event.color });
      if (event.type === 'resetOrigin') origin = undefined;
      if (event.type === 'offsetOrigin') {
        origin = { position: positionOf(event.at, 0), width: event.width || 1, height: event.height || 1 };
      }
      if (event.type === 'display' && plane > 0) this.show(event, { plane, startMs: ms, ...(origin && { origin }) });
    }
    this.graphics.durationMs = Math.max(this.graphics.durationMs, ms + lastDuration * this.unitMs);
  }

  private show(event: GraphicsEvent & { type: 'display' }, place: Pick<GraphicObject, 'plane' | 'startMs'>): void {
    const { resources, unitMs } = this;
    const { code, blocks, at, offset = 0 } = event;
    const overrides = blocks.flatMap((block) => (block.type === 'parameterOverride' ? block.parameters : []));
    const settings = settingsOf(resources.parameters.get(0), resources.parameters.get(code), overrides);
    settings.coordinates = formatAfter(settings.coordinates, at);
    const content = blocks.map((block) => contentOf(block, settings, resources)).find(Boolean);
    if (content === 'missing') {
      this.context.diagnostics.report('info', 'graphics-missing-picture', offset, 'A picture to be shown is missing');
    }
    if (!content || content === 'missing') return;
    const object: GraphicObject = {
      ...place,
      lifeMs: event.lifeTime * unitMs,
      position: positionOf(at, settings.coordinates),
      content,
      fontSize: settings.fontSize || USUAL_SETTINGS.fontSize,
      vertical: settings.direction !== 0,
      ink: { font: settings.fontColor0, back: settings.backColor0 },
      wipedInk: { font: settings.fontColor1, back: settings.backColor1 },
      ...(settings.transparentEnable !== 0 && { transparentColor: settings.transparentColor }),
    };
    for (const block of blocks) Object.assign(object, effectOf(block, settings.coordinates, unitMs));
    this.graphics.objects.push(object);
  }
}

/** What a file's graphics show. SMAF 5.1: a handset has one screen, and plays the first track. */
export function graphicsOf(tracks: readonly GraphicsTrack[], context: GraphicsContext): Graphics | undefined {
  const track = tracks.find(({ chunks }) => chunks.some(({ type }) => type === 'sequence'));
  if (!track) return undefined;
  const resources = resourcesOf(track, context);
  const graphics: Graphics = {
    screen: screenOf(track.header?.options),
    ...(resources.palette && { palette: resources.palette }),
    backdrops: [{ ms: 0, color: settingsOf(resources.parameters.get(0)).backDropColor }],
    objects: [],
    durationMs: 0,
  };
  const player = new TrackPlayer(track, resources, graphics, context);
  for (const chunk of track.chunks) if (chunk.type === 'sequence') player.play(chunk);
  graphics.objects.sort((a, b) => a.plane - b.plane);
  graphics.backdrops.sort((a, b) => a.ms - b.ms);
  return graphics;
}
