import { describe, expect, it } from '@jest/globals';
import { createCanvas } from '@napi-rs/canvas';
import { BLACK, block, BLUE, chunk, GREEN, override, rectangle, RED, screen, show, track } from './testing/screens.js';

const EMPTY = '........';
/** Two by two, set on the diagonal. */
const DIAGONAL = [0x00, 0x00, 0x20, 0x02, 0b1001_0000];
const SOLID = [0x00, 0x00, 0x20, 0x02, 0b1111_0000];
const BITMAPS = chunk('Gimd', chunk('Gbm\x01', DIAGONAL));
/** Shift-JIS codes of the file's own characters. */
const [SLASH, SQUARE] = [
  [0x87, 0x9f],
  [0x87, 0xa0],
];
const FONT = chunk('Gftd', chunk('Ge\x00\x02', 2, SLASH, 5, DIAGONAL, SQUARE, 5, SOLID));
const text = (...characters) => block(0x01, ...characters);

/** Red on the left and green on the right. */
function image(type, width, height) {
  const pen = createCanvas(width, height).getContext('2d');
  for (const [index, color] of ['#f00', '#0f0'].entries()) {
    pen.fillStyle = color;
    pen.fillRect((index * width) / 2, 0, width / 2, height);
  }
  return chunk('Gimd', chunk('Gig\x01', [...pen.canvas.encodeSync(type)]));
}

describe('objects', () => {
  it('draws a rectangle for its lifetime alone', async () => {
    const graphics = track([show([rectangle(3, 2)], { wait: 10, life: 20, at: [1, 1] })]);
    expect(await screen(graphics, 99)).toEqual([EMPTY, EMPTY, EMPTY, EMPTY]);
    expect(await screen(graphics, 100)).toEqual([EMPTY, '.RRR....', '.RRR....', EMPTY]);
    expect((await screen(graphics, 300))[1]).toBe(EMPTY);
  });

  it('erases an object at the end of the track', async () => {
    const graphics = track([show([rectangle(1, 1)], { life: 127 })]);
    expect([(await screen(graphics, 1199))[0], (await screen(graphics, 1200))[0]]).toEqual(['R.......', EMPTY]);
  });

  it('draws a bitmap in the font and back colours, less the transparent one', async () => {
    const events = [show([block(0x02, 1)]), show([block(0x02, 1), override(0x31, BLUE, 0x32, 1)], { at: [3, 0] })];
    expect(await screen(track(events, { more: BITMAPS, height: 2 }))).toEqual(['RB.R....', 'BR..R...']);
  });

  it('draws a PNG, less its transparent colour', async () => {
    const events = [show([block(0x03, 1)]), show([block(0x03, 1), override(0x31, RED, 0x32, 1)], { at: [0, 1] })];
    expect(await screen(track(events, { more: image('png', 4, 1), height: 2 }))).toEqual(['RRGG....', '..GG....']);
  });

  it('draws a JPEG, at the size that its header gives', async () => {
    const events = [show([block(0x03, 1), override(0x31, RED, 0x32, 1)], { at: [0xf5, 0, 0] })];
    const rows = await screen(track(events, { more: image('jpeg', 32, 16), width: 40, height: 17 }));
    expect(rows[0]).toMatch(/^\.{40}$/);
    expect(rows[8]).toMatch(/^\.{22}.{4}[G?]{14}$/);
  });

  it('tiles an image from its phase, over its area', async () => {
    const graphics = track([show([block(0x06, 1, 7, 2, 1, 0)])], { more: image('png', 4, 1), height: 3 });
    expect(await screen(graphics)).toEqual(['GRRGGRR.', 'GRRGGRR.', EMPTY]);
  });

  it('tiles a bitmap over the screen where its size is 0', async () => {
    const graphics = track([show([block(0x07, 1, 0, 0, 0, 0)])], { more: BITMAPS, height: 3 });
    expect(await screen(graphics)).toEqual(['RBRBRBRB', 'BRBRBRBR', 'RBRBRBRB']);
  });

  it("draws the file's own characters, and a space for one that is missing", async () => {
    const graphics = track([show([text(SLASH, [0x87, 0xa1], SQUARE, 0, SLASH)])], { more: FONT, height: 2 });
    expect(await screen(graphics)).toEqual(['RBBBRR..', 'BRBBRR..']);
  });

  it('draws the characters of a Unicode font', async () => {
    const more = chunk('Gftd', chunk('Gu\x00\x02', 1, 4, [0xff, 0xfe, 0x00, 0xe0], 5, DIAGONAL));
    expect(await screen(track([show([text(0xe0, 0x00)])], { more, encoding: 0x24, height: 2 }))).toEqual([
      'RB......',
      'BR......',
    ]);
  });

  it('draws Japanese text in square cells and Latin text in half ones', async () => {
    // 一 is one stroke across the middle, where a missing glyph would be a box.
    const events = [show([text(0x88, 0xea, 0x49), override(0x02, 32)])];
    const rows = await screen(track(events, { width: 50, height: 32 }));
    const stroked = rows.flatMap((row, y) => (/[R?]{24}/.test(row.slice(0, 32)) ? [y] : []));
    expect(stroked.length).toBeGreaterThan(0);
    expect(stroked.every((y) => y > 11 && y < 20)).toBe(true);
    expect(rows[8]).toMatch(/^B{32}B+[R?]+B+\.\.$/);
  });

  it('cuts a character out of its background when the font colour is transparent', async () => {
    const events = [show([text(0x88, 0xea), override(0x02, 32, 0x31, RED, 0x32, 1)])];
    expect((await screen(track(events, { width: 32, height: 32 }))).join('\n')).toMatch(/^B{32}\n[^]*\.{24}/);
  });

  it('wraps, centres and right-aligns a text block, with line space in its own colour', async () => {
    const lines = [SQUARE, SQUARE, SQUARE, SQUARE, 0x0a, 0x09, SQUARE, 0x0a, 0x09, 0x09, SQUARE];
    const graphics = track([show([block(0x05, [0xef, 0xfe], 1, BLACK, ...lines)])], { more: FONT, height: 12 });
    const rows = await screen(graphics);
    expect([0, 2, 3, 6, 9, 11].map((y) => rows[y])).toEqual([
      'RRRRRR..',
      'KKKKKK..',
      'RRKKKK..',
      'KKRRKK..',
      'KKKKRR..',
      EMPTY,
    ]);
  });

  it('sets vertical text in columns from the right', async () => {
    const graphics = track([show([block(0x05, 4, 0, BLACK, SQUARE, SLASH, SQUARE), override(0x03, 1)])], {
      more: FONT,
    });
    expect(await screen(graphics)).toEqual(['RRRR....', 'RRRR....', 'KKRB....', 'KKBR....']);
  });
});

describe('the screen', () => {
  it('puts higher planes and later objects in front, over a changing backdrop', async () => {
    const lower = chunk('Gsq\x10', show([rectangle(6, 1, GREEN)], { wait: 1 }), 0, 0, 0, 0);
    const backdrop = chunk('Gsq\x00', 50, block(0x20, BLACK), 0, 0, 0, 0);
    const graphics = track([show([rectangle(4, 1)]), show([rectangle(2, 1, BLUE)])], { more: [...lower, ...backdrop] });
    expect([(await screen(graphics, 10))[0], (await screen(graphics, 500))[0]]).toEqual(['BBRRGG..', 'BBRRGGKK']);
  });

  it('places by the near edges, the far edges and layout, each axis by itself', async () => {
    const at = (...position) => show([rectangle(2, 1)], { at: position });
    const graphics = track([at(0xef, 0xff, 0), at(0xf5, 1, 0), at(0xf8, 63, 1), at(0xfa, 127, 0)]);
    expect(await screen(graphics)).toEqual(['R.....RR', '...RR...', EMPTY, '.....RR.']);
  });

  it('moves the edges, but not layout, with an offset origin, until it is reset', async () => {
    const dot = (color, ...at) => show([rectangle(1, 1, color)], { at });
    const offset = [0, ...block(0x21, 0xf0, 2, 1, 4, 2)];
    const graphics = track([
      offset,
      dot(RED, 0, 0),
      dot(GREEN, 0xf5, 0, 0),
      dot(BLUE, 0xfa, 127, 127),
      [0, 0x01],
      dot(BLACK, 0, 0),
    ]);
    expect(await screen(graphics)).toEqual(['K.......', '..R.....', '.....G..', '.......B']);
  });

  it("takes parameters from the event's type, under its own overrides", async () => {
    const events = [
      show([block(0x02, 1)], { type: 0x41 }),
      show([block(0x02, 1), override(0x10, BLACK, 0x20, 0xf0)], { type: 0x41 }),
    ];
    const graphics = track(events, { more: BITMAPS, records: [[0x41, 0x10, GREEN, 0x20, 0xf4]] });
    expect((await screen(graphics))[0]).toBe('KB....GB');
  });

  it('looks colours up in a palette', async () => {
    const setup = chunk('Gcpd', [0, 0, 255], [0, 255, 0]);
    const graphics = track([show([rectangle(1, 1, 1)]), show([rectangle(1, 1, 0)], { at: [1, 0] })], {
      setup,
      colorType: 1,
    });
    expect((await screen(graphics))[0]).toBe('GBKKKKKK');
  });
});

describe('auxiliary sequences', () => {
  const topRows = (blocks, times, more = FONT) => {
    const graphics = track([show(blocks)], { more });
    return Promise.all(times.map(async (ms) => (await screen(graphics, ms))[0]));
  };

  it('wipes all at once', async () => {
    expect(await topRows([text(SLASH, SLASH), block(0x81, 20)], [199, 200])).toEqual(['RBRB....', 'GKGK....']);
  });

  it('wipes character by character, as far as its entries go', async () => {
    const blocks = [text(SQUARE, SQUARE, SQUARE, SQUARE), block(0x82, 3, 10, 10, 0, 10)];
    expect(await topRows(blocks, [99, 100, 200, 900])).toEqual(['RRRRRRRR', 'GGRRRRRR', 'GGGGGGRR', 'GGGGGGRR']);
  });

  it('scrolls a banner through its window, and stops', async () => {
    const blocks = [text(SQUARE), block(0x83, 0b0000, BLACK, 6, 0, [0xef, 0xfa], 5, 50)];
    expect(await topRows(blocks, [0, 300, 900])).toEqual(['BBBBBB..', 'BBBRRB..', 'BRRBBB..']);
  });

  it('repeats an endless banner in reverse, at its effective span', async () => {
    const blocks = [block(0x03, 1), block(0x83, 0b0111, BLACK, 8, 3, 0, 0, 100)];
    expect(await topRows(blocks, [0, 10], image('png', 2, 1))).toEqual(['RGKRGKRG', 'KRGKRGKR']);
  });

  it('scrolls a vertical banner upwards', async () => {
    const graphics = track([show([rectangle(1, 2), block(0x83, 0b1000, BLACK, 3, 0, 0, 1, 10)])]);
    expect((await screen(graphics, 100)).map((row) => row[0]).join('')).toBe('RKK.');
  });

  it('travels between points, and jumps', async () => {
    const blocks = [rectangle(1, 1), block(0x84, 0, 3, [4, 0, 40], [0xf4, 0, 0, 0], [5, 0, 0])];
    expect(await topRows(blocks, [0, 100, 300, 400])).toEqual(['R.......', '.R......', '...R....', '.......R']);
  });

  it('travels in steps', async () => {
    expect(await topRows([rectangle(1, 1), block(0x84, 20, 1, [4, 0, 40])], [190, 200])).toEqual([
      'R.......',
      '..R.....',
    ]);
  });

  it('blinks as often as it is told', async () => {
    const rows = await topRows([rectangle(1, 1), block(0x85, 10, 5, 3)], [0, 100, 150, 250, 300]);
    expect(rows.map((row) => row[0]).join('')).toBe('R.R..');
  });

  it('blinks in colour without end', async () => {
    const rows = await topRows([text(SLASH), block(0x86, 10, 10, 0)], [0, 100, 800, 900]);
    expect(rows.map((row) => row.slice(0, 2))).toEqual(['RB', 'GK', 'RB', 'GK']);
  });

  it.each([
    [1, 'RR..|RR..|RR..|RR..'],
    [2, '..RR|..RR|..RR|..RR'],
    [3, '.RR.|.RR.|.RR.|.RR.'],
    [4, 'RRRR|RRRR|....|....'],
    [5, '....|....|RRRR|RRRR'],
    [6, '....|RRRR|RRRR|....'],
    [7, 'RR..|RR..|....|....'],
    [8, '....|....|RR..|RR..'],
    [9, '..RR|..RR|....|....'],
    [10, '....|....|..RR|..RR'],
    [11, '....|.RR.|.RR.|....'],
  ])('fills in and out with shutter %i', async (shutter, halfOpen) => {
    const graphics = track([show([rectangle(4, 4), block(0x87, shutter * 0x11, 20, 10, 40)])], { width: 4 });
    const frames = await Promise.all([100, 250, 500, 700].map(async (ms) => (await screen(graphics, ms)).join('|')));
    expect(frames).toEqual([halfOpen, 'RRRR|RRRR|RRRR|RRRR', halfOpen, '....|....|....|....']);
  });
});
