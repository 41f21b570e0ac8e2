import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { ByteReader, createReadContext, LossLog } from '../core/index.js';
import { createSong, glyphsOf, lyricsOfGraphics, millisecondTiming, SHUTTERS } from '../song/index.js';
import { graphicsEvents } from './describe.js';
import { coordval, duration } from './fields.js';
import { graphicsTrackFor } from './from-graphics.js';
import { unpackBitmap } from './pictures.js';
import { graphicsOf } from './to-graphics.js';
import { readGraphicsTrack, writeGraphicsTrack } from './track.js';

const SEEDED = { seed: 7, numRuns: 150 };

const bytesOf = (song) => writeGraphicsTrack(graphicsTrackFor(song, new LossLog()));

function reread(song) {
  const context = createReadContext();
  return graphicsOf([readGraphicsTrack(bytesOf(song), 0, context)], context);
}

const color = fc.nat(255);
const ms = fc.integer({ min: 1, max: 16_000 });
const side = fc.integer({ min: 1, max: 500 });
const placement = fc.oneof(
  fc.record({ mode: fc.constantFrom('near', 'far'), value: fc.integer({ min: -2048, max: 2047 }) }),
  fc.record({ mode: fc.constant('layout'), value: fc.nat(127) }),
);
const position = fc.record({ x: placement, y: placement });
const bitmap = { width: 4, height: 2, bits: Uint8Array.of(0xa5) };
const glyphs = fc.constantFrom('表示', 'Grüße\n\t한국', 'a\\b').map(glyphsOf);
const blink = fc.record({ onMs: ms, offMs: ms, changes: fc.nat(200) });
const shutter = fc.constantFrom(...SHUTTERS);
const required = {
  plane: fc.constant(2),
  startMs: fc.nat(100_000),
  lifeMs: ms,
  position,
  content: fc.oneof(
    fc.record({ kind: fc.constant('text'), glyphs }),
    fc.constant({ kind: 'text', glyphs: [{ text: '\ue000', bitmap }] }),
    fc.record({
      kind: fc.constant('textBlock'),
      glyphs,
      span: fc.integer({ min: -9, max: 300 }),
      lineSpace: side,
      backColor: color,
    }),
    fc.record({ kind: fc.constant('rectangle'), width: side, height: side, color }),
    fc.record({
      kind: fc.constant('bitmap'),
      bitmap: fc.constant(bitmap),
      tiling: fc.record({ width: side, height: side, phase: position }),
    }),
  ),
  fontSize: fc.integer({ min: 1, max: 48 }),
  vertical: fc.boolean(),
  ink: fc.record({ font: color, back: color }),
  wipedInk: fc.record({ font: color, back: color }),
};
const flags = {
  vertical: fc.boolean(),
  reverse: fc.boolean(),
  repeatsBefore: fc.boolean(),
  repeatsAfter: fc.boolean(),
};
const graphicObject = fc.record(
  {
    ...required,
    origin: fc.record({ position, width: side, height: side }),
    transparentColor: color,
    wipeMs: ms,
    wipeSequenceMs: fc.array(ms).map((times) => times.sort((a, b) => a - b)),
    banner: fc.record({ ...flags, backColor: color, window: side, period: side, start: side, distance: side, ms }),
    travel: fc.record({ stepMs: fc.nat(255), legs: fc.array(fc.record({ to: position, ms })) }),
    blink,
    colorBlink: blink,
    fill: fc.record({ opening: shutter, closing: shutter, openMs: ms, keepMs: ms, closeMs: ms }),
  },
  { requiredKeys: Object.keys(required) },
);
const graphics = fc.array(graphicObject, { minLength: 1, maxLength: 4 }).map((objects) => ({
  screen: { width: 176, height: 220 },
  backdrops: [
    { ms: 0, color: 3 },
    { ms: 40_000, color: 9 },
  ],
  objects: objects.sort((a, b) => a.startMs - b.startMs),
  durationMs: 126_000,
}));

describe('the graphics track', () => {
  it("reads the specification's durations and coordinates", () => {
    const read = (field, ...bytes) => field.read(new ByteReader(Uint8Array.from(bytes)));
    expect([[0x7f], [0x80, 0x00], [0x81, 0x00], [0xff, 0x7f]].map((bytes) => read(duration, ...bytes))).toEqual([
      127, 128, 256, 16_511,
    ]);
    const coordinates = [[0xdf], [0xe8, 0x00], [0xef, 0xff], [0xe7, 0xff]].map(
      (bytes) => read(coordval, ...bytes).value,
    );
    expect(coordinates).toEqual([223, -2048, -1, 2047]);
  });

  it("expands the specification's run-length example", () => {
    const stored = { compression: 1, width: 8, height: 9, data: Uint8Array.of(0xfc, 0, 0xff, 5, 1, 1, 2) };
    expect([...unpackBitmap(stored, createReadContext()).bits]).toEqual([0, 0, 0, 0, 0, 5, 5, 1, 2]);
  });

  it('does not unpack a picture past the limit', () => {
    const stored = { compression: 1, width: 4095, height: 4095, data: Uint8Array.of() };
    expect(unpackBitmap(stored, createReadContext({ limits: { maxUnpackedBytes: 2 ** 20 } }))).toBeUndefined();
  });

  it('keeps any graphics through writing and reading', () => {
    fc.assert(
      fc.property(graphics, (value) => void expect(reread(createSong({ graphics: value }))).toEqual(value)),
      SEEDED,
    );
  });

  it('writes back whatever it has read, however damaged', () => {
    const damage = fc.array(fc.tuple(fc.nat(), color), { maxLength: 6 });
    const property = fc.property(graphics, damage, (value, edits) => {
      const bytes = bytesOf(createSong({ graphics: value }));
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      const context = createReadContext();
      const track = readGraphicsTrack(bytes, 0, context);
      graphicsOf([track], context);
      expect(Buffer.from(writeGraphicsTrack(track)).toString('hex')).toBe(Buffer.from(bytes).toString('hex'));
    });
    fc.assert(property, { ...SEEDED, numRuns: 400 });
  });

  const lyrics = [
    { tick: 1003, text: '弥', ruby: 'や', starts: 'line' },
    { tick: 1500, text: '生', ruby: 'よい' },
    { tick: 2001, text: 'の 表' },
    { tick: 30_000, text: 'Sec', starts: 'line' },
    { tick: 30_250, text: 'ond' },
    { tick: 30_500, text: 'Sec', starts: 'line' },
  ];
  const karaoke = createSong({ timing: millisecondTiming(), lyrics, endTick: 40_000 });

  it('carries lyrics, with their times, lines and ruby', () => {
    expect(lyricsOfGraphics(reread(karaoke), (time) => time)).toEqual(lyrics);
  });

  it('lists events with their text decoded', () => {
    const [first] = graphicsEvents(graphicsTrackFor(karaoke, new LossLog()), 'GTR 00');
    expect(first).toMatchObject({ track: 'GTR 00 Gsq 20', type: 'display' });
    expect(first.blocks[0]).toEqual({ type: 'text', text: '弥生の 表' });
  });
});
