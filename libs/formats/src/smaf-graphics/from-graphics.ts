import { ByteWriter, type LossLog } from '../core/index.js';
import {
  type Bitmap,
  type Blink,
  type EncodedImage,
  type Glyph,
  type GraphicObject,
  type Graphics,
  karaokeGraphics,
  type Position,
  SHUTTERS,
  type Song,
} from '../song/index.js';
import { canEncode, encodeText } from '../text/index.js';
import type { GRAPHICS_LOSSES } from './codes.js';
import {
  type Coordinates,
  type EventFields,
  type GraphicsChunk,
  type GraphicsEvent,
  type GraphicsTrack,
  type Parameter,
  PARAMETER_IDS,
  type ParameterName,
  PLACEMENT_MODES,
  type SubBlock,
  TEXT_ENCODINGS,
  TIME_BASES,
} from './document.js';
import { FIRST_DISPLAY_CODE } from './events.js';
import { LONGEST_DURATION } from './fields.js';
import { packBitmap } from './pictures.js';
import { ownCharacterCode } from './text.js';
import { USUAL_SETTINGS } from './to-graphics.js';

type Losses = LossLog<keyof typeof GRAPHICS_LOSSES>;
type Timed = [ms: number, event: EventFields];

const [SHIFT_JIS, UTF_8] = [0x00, 0x23];
const END_OF_SEQUENCE = new Uint8Array(4);
/** Leaves room for a wipe of every character within the largest event. */
const MOST_GLYPHS = 2000;

function timesOf(object: GraphicObject): number[] {
  const { startMs, lifeMs, wipeMs, wipeSequenceMs = [], banner, travel, blink, colorBlink, fill } = object;
  const blinks = [blink, colorBlink].flatMap((cycle) => [cycle?.onMs, cycle?.offMs]);
  const effects = [wipeMs, banner?.ms, travel?.stepMs, fill?.openMs, fill?.keepMs, fill?.closeMs, ...blinks];
  const legs = travel?.legs.map(({ ms }) => ms) ?? [];
  return [startMs, lifeMs, ...wipeSequenceMs, ...legs, ...effects.map((ms) => ms ?? 0)];
}

/** The coarsest time base that keeps every time, unless some object would then outlast the longest duration. */
function timeBaseFor({ objects, backdrops }: Graphics): [code: number, ms: number] {
  const times = [...objects.flatMap(timesOf), ...backdrops.map(({ ms }) => ms)];
  const longest = objects.reduce((most, { lifeMs }) => Math.max(most, lifeMs), 0);
  const roomy = [...TIME_BASES].filter(([, ms]) => longest <= ms * LONGEST_DURATION);
  return roomy.findLast(([, ms]) => times.every((time) => time % ms === 0)) ?? roomy[0] ?? [0x18, 100];
}

function coordinatesOf({ x, y }: Position): Coordinates {
  const format = 0xf0 | (PLACEMENT_MODES.indexOf(x.mode) << 2) | PLACEMENT_MODES.indexOf(y.mode);
  return { format, x: { value: x.value }, y: { value: y.value } };
}

function settingsOf({
  fontSize,
  vertical,
  ink,
  wipedInk,
  transparentColor,
}: GraphicObject): Partial<Record<ParameterName, number>> {
  return {
    fontSize,
    direction: Number(vertical),
    fontColor0: ink.font,
    fontColor1: wipedInk.font,
    backColor0: ink.back,
    backColor1: wipedInk.back,
    transparentColor: transparentColor ?? 0,
    transparentEnable: Number(transparentColor !== undefined),
  };
}

function parametersOf(settings: Partial<Record<ParameterName, number>>, unless: typeof settings = {}): Parameter[] {
  const given = Object.entries(settings) as [ParameterName, number][];
  return given.flatMap(([name, value]) => (value === unless[name] ? [] : [{ id: PARAMETER_IDS[name], value }]));
}

class TrackBuilder {
  private readonly pictures = new Map<Bitmap | EncodedImage, number>();
  private readonly fonts = new Map<number, Map<Bitmap, Uint8Array>>();
  private readonly timeBase: [code: number, ms: number];
  private readonly textEncodeType: number;
  private readonly encoding: string;
  private readonly defaults: Record<ParameterName, number>;

  constructor(
    private readonly graphics: Graphics,
    private readonly losses: Losses,
  ) {
    const { objects, backdrops } = graphics;
    const glyphs = objects.flatMap(({ content }) => ('glyphs' in content ? content.glyphs : []));
    const text = glyphs.map(({ text, bitmap }) => (bitmap ? '' : text)).join('');
    this.textEncodeType = canEncode(text, 'shift_jis') ? SHIFT_JIS : UTF_8;
    this.encoding = TEXT_ENCODINGS.get(this.textEncodeType) ?? 'utf-8';
    this.timeBase = timeBaseFor(graphics);
    this.defaults = { ...USUAL_SETTINGS, ...(objects[0] && settingsOf(objects[0])), backDropColor: backdrops[0].color };
  }

  build(): GraphicsTrack {
    const { screen, palette } = this.graphics;
    const setup: GraphicsChunk[] = [
      { id: 'Gdpd', type: 'parameters', records: [{ eventType: 0, parameters: parametersOf(this.defaults) }] },
    ];
    const triples = palette?.flatMap((color) => [color >> 16, color >> 8, color]);
    if (triples) setup.push({ id: 'Gcpd', type: 'palette', bytes: Uint8Array.from(triples) });
    // Writing the sequences collects the fonts and pictures.
    const sequences = this.sequences();
    const container = (id: string, chunks: GraphicsChunk[]): GraphicsChunk[] =>
      chunks.length > 0 ? [{ id, type: 'container', chunks }] : [];
    return {
      header: {
        formatType: 0,
        playerType: 0,
        textEncodeType: this.textEncodeType,
        colorType: Number(palette !== undefined),
        timeBase: this.timeBase[0],
        options: new ByteWriter().tag('RS\x04').u16be(screen.width).u16be(screen.height).finish(),
      },
      chunks: [
        ...container('Gtsu', setup),
        ...sequences,
        ...container('Gftd', this.fontChunks()),
        ...container('Gimd', this.pictureChunks()),
      ],
    };
  }

  private sequences(): GraphicsChunk[] {
    const { backdrops, objects } = this.graphics;
    const changes = backdrops.slice(1).map(({ ms, color }): Timed => [ms, { type: 'backDropColor', color }]);
    const planes = [...new Set(objects.map(({ plane }) => plane))].sort((a, b) => a - b);
    return [
      ...(changes.length > 0 || planes.length === 0 ? [this.sequence(0, changes)] : []),
      ...planes.map((plane) => this.sequence(plane, this.planeEvents(objects.filter((one) => one.plane === plane)))),
    ];
  }

  private planeEvents(objects: GraphicObject[]): Timed[] {
    objects.sort((a, b) => a.startMs - b.startMs);
    return objects.flatMap((object, index) => {
      const { startMs, origin } = object;
      const events: EventFields[] = [];
      if (origin !== objects[index - 1]?.origin) {
        const area = origin && { at: coordinatesOf(origin.position), width: origin.width, height: origin.height };
        events.push(area ? { type: 'offsetOrigin', ...area } : { type: 'resetOrigin' });
      }
      const overrides = parametersOf(settingsOf(object), this.defaults);
      const primary = this.primaryBlock(object);
      const blocks = this.effectBlocks(object);
      if (overrides.length > 0) blocks.unshift({ type: 'parameterOverride', parameters: overrides });
      const display = {
        code: FIRST_DISPLAY_CODE,
        lifeTime: this.time(object.lifeMs),
        at: coordinatesOf(object.position),
      };
      if (primary) events.push({ type: 'display', ...display, blocks: [primary, ...blocks] });
      return events.map((event): Timed => [startMs, event]);
    });
  }

  private sequence(plane: number, timed: Timed[]): GraphicsChunk {
    const events: GraphicsEvent[] = [];
    let now = 0;
    const waitUntil = (step: number): number => {
      for (; step - now > LONGEST_DURATION; now += LONGEST_DURATION) {
        events.push({ type: 'nop', duration: LONGEST_DURATION });
      }
      const wait = Math.max(0, step - now);
      now += wait;
      return wait;
    };
    for (const [ms, event] of timed) {
      const duration = waitUntil(Math.round(ms / this.timeBase[1]));
      events.push({ ...event, duration });
    }
    const lastDuration = waitUntil(Math.ceil(this.graphics.durationMs / this.timeBase[1]));
    const id = `Gsq${String.fromCharCode(Math.round(plane * 16))}`;
    return { id, type: 'sequence', events, lastDuration, surplus: END_OF_SEQUENCE };
  }

  private time(ms: number): number {
    const steps = Math.max(0, Math.round(ms / this.timeBase[1]));
    if (steps > LONGEST_DURATION) this.losses.add('graphics-approximated', 'Times in the graphics were shortened');
    return Math.min(steps, LONGEST_DURATION);
  }

  private text(glyphs: readonly Glyph[], fontSize: number): Uint8Array {
    const writer = new ByteWriter();
    if (glyphs.length > MOST_GLYPHS) this.losses.add('graphics-approximated', 'Texts in the graphics were shortened');
    for (const { text, bitmap } of glyphs.slice(0, MOST_GLYPHS)) {
      writer.bytes(bitmap ? this.ownCharacter(bitmap, fontSize) : encodeText(text, this.encoding));
    }
    return writer.finish();
  }

  private ownCharacter(bitmap: Bitmap, fontSize: number): Uint8Array {
    const font = this.fonts.get(fontSize) ?? new Map<Bitmap, Uint8Array>();
    const code = font.get(bitmap) ?? ownCharacterCode(font.size, this.encoding);
    if (code) this.fonts.set(fontSize, font.set(bitmap, code));
    else this.losses.add('graphics-approximated', "Characters of the file's own were left out");
    return code ?? encodeText('\u3000', this.encoding);
  }

  private primaryBlock({ content, fontSize }: GraphicObject): SubBlock | undefined {
    if (content.kind === 'text') return { type: 'text', text: this.text(content.glyphs, fontSize) };
    if (content.kind === 'rectangle') return { ...content, type: 'rectangle' };
    if (content.kind === 'textBlock') {
      const { span, lineSpace, backColor, glyphs } = content;
      return {
        type: 'textBlock',
        blockWidth: { value: span },
        lineSpace,
        backColor,
        text: this.text(glyphs, fontSize),
      };
    }
    const picture = content.kind === 'image' ? content.image : content.bitmap;
    const number = this.pictures.get(picture) ?? this.pictures.size;
    if (number > 0xff) return void this.losses.add('graphics-approximated', 'Pictures past the 256th were left out');
    this.pictures.set(picture, number);
    const { kind, tiling } = content;
    return tiling
      ? { ...tiling, type: `${kind}Tile`, number, phase: coordinatesOf(tiling.phase) }
      : { type: kind, number };
  }

  private effectBlocks({ wipeMs, wipeSequenceMs, banner, travel, blink, colorBlink, fill }: GraphicObject): SubBlock[] {
    const blocks: SubBlock[] = [];
    const addBlink = (type: 'blinkSeq' | 'colorBlinkSeq', { onMs, offMs, changes }: Blink): number =>
      blocks.push({ type, onTime: this.time(onMs), offTime: this.time(offMs), refrain: changes });
    if (wipeMs !== undefined) blocks.push({ type: 'wipeTiming', time: this.time(wipeMs) });
    if (wipeSequenceMs) {
      const steps = wipeSequenceMs.slice(0, MOST_GLYPHS).map((ms) => this.time(ms));
      const times = steps.map((step, index) => Math.max(0, step - (steps[index - 1] ?? 0)));
      blocks.push({ type: 'wipeSeq', entries: times.length, times });
    }
    if (banner) {
      const flags = [banner.vertical, banner.reverse, banner.repeatsBefore, banner.repeatsAfter];
      blocks.push({
        type: 'bannerInfo',
        bannerType: flags.reduce((bits, flag) => 2 * bits + Number(flag), 0),
        backColor: banner.backColor,
        windowSpan: banner.window,
        effectiveSpan: banner.period,
        initialPosition: { value: banner.start },
        travel: banner.distance,
        time: this.time(banner.ms),
      });
    }
    if (travel) {
      const legs = travel.legs.map(({ to, ms }) => ({ to: coordinatesOf(to), time: this.time(ms) }));
      blocks.push({ type: 'travelSeq', step: Math.min(0xff, this.time(travel.stepMs)), entries: legs.length, legs });
    }
    if (blink) addBlink('blinkSeq', blink);
    if (colorBlink) addBlink('colorBlinkSeq', colorBlink);
    if (fill) {
      const shutterType = (SHUTTERS.indexOf(fill.opening) << 4) | SHUTTERS.indexOf(fill.closing);
      const [inTime, keepTime, outTime] = [fill.openMs, fill.keepMs, fill.closeMs].map((ms) => this.time(ms));
      blocks.push({ type: 'fillInOutSeq', shutterType, inTime, keepTime, outTime });
    }
    return blocks;
  }

  private fontChunks(): GraphicsChunk[] {
    return [...this.fonts].map(([fontSize, font]) => ({
      id: `${this.textEncodeType === UTF_8 ? 'Gu' : 'Ge'}${String.fromCharCode(0, fontSize)}`,
      type: 'font',
      glyphs: [...font].map(([bitmap, code]) => ({ code, bitmap: packBitmap(bitmap) })),
    }));
  }

  private pictureChunks(): GraphicsChunk[] {
    return [...this.pictures].map(([picture, number]) =>
      'bits' in picture
        ? { id: `Gbm${String.fromCharCode(number)}`, type: 'bitmap', bitmap: packBitmap(picture) }
        : { id: `Gig${String.fromCharCode(number)}`, type: 'image', bytes: picture.bytes },
    );
  }
}

/** The track for a song's graphics, or else a karaoke screen for its lyrics. */
export function graphicsTrackFor(song: Song, losses: Losses): GraphicsTrack | undefined {
  const graphics = song.graphics ?? karaokeGraphics(song);
  return graphics && new TrackBuilder(graphics, losses).build();
}
