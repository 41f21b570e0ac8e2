import { expect, it } from '@jest/globals';
import { gmInstrument, inspect, songToSmf, writeSmf } from '#formats';
import { convert } from '#transcode';
import { tonesOf } from '../../support/imports.js';
import { note, songOf } from '../../support/songs.js';
import { melodyFile } from '../../support/tones.js';
import {
  button,
  checkScreen,
  downloadBy,
  drop,
  expectRefusals,
  field,
  gone,
  link,
  LONG_NAME,
  MARKUP,
  page,
  region,
  sample,
  see,
  shared,
  tenant,
  until,
  visit,
} from './visit.js';

/** At 120 beats a minute, so that a bar is 2 s. */
const midiOf = (events, instruments) =>
  writeSmf(songToSmf(songOf(events, { timing: { ticksPerQuarter: 500, tempos: [], metrical: true }, instruments })));

const TUNE = [72, 76, 79, 77, 74, 71, 72, 84, 81, 79, 83, 84];
/** Eight seconds of a quiet bass, over which a loud flute comes in at the second bar. */
const DUET = midiOf(
  [
    ...TUNE.map((key, at) => note(2000 + 500 * at, key, 450, { velocity: 127 })),
    ...[0, 1, 2, 3].map((bar) => note(2000 * bar, 37, 2000, { part: 1, velocity: 35 })),
  ],
  [gmInstrument(73), gmInstrument(33)],
);

const position = async () => Number(await field('Position').inputValue());
const picture = (name) => page.getByRole('img', { name }).evaluate((canvas) => canvas.toDataURL());
const rendered = () => page.locator('[aria-label=Player][aria-busy=false]').waitFor();
const type = async (label, text) => {
  await field(label).fill(text);
  await field(label).press('Enter');
};

async function open(files, client = shared.stack, options = {}) {
  await visit(client, '/workbench', options);
  await drop(files);
  await rendered();
}

async function convertTo(choice) {
  await field('Phone or format').selectOption(choice);
  await Promise.all([page.waitForResponse(/losses/), button('Convert').click()]);
  await gone(page.getByText('Converting'));
}

/** Plays for a moment. `level` is that of the first second, as it leaves the page. */
async function listen() {
  await rendered();
  await button('Play').click();
  await button('Pause').click();
  return page.evaluate(() => {
    const { source, gain, offset } = globalThis.heard;
    const peak = source.buffer
      .getChannelData(0)
      .subarray(0, 48_000)
      .reduce((most, each) => Math.max(most, each), 0);
    return { level: 20 * Math.log10(peak * gain), seconds: source.buffer.duration, loops: source.loop, offset };
  });
}

/** The length of an MP3, and when its first sound comes. */
function measure({ bytes }) {
  return page.evaluate(async (base64) => {
    const { buffer } = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
    const audio = await new globalThis.OfflineAudioContext(1, 1, 8000).decodeAudioData(buffer);
    return { seconds: audio.duration, soundAt: audio.getChannelData(0).findIndex((each) => each > 0.01) / 8000 };
  }, bytes.toString('base64'));
}

function playing() {
  it('plays a dropped file, converts it, and switches to the result while playing', async () => {
    await visit();
    await checkScreen('workbench-empty');
    await drop({ 'greensleeves.mmf': sample('greensleeves.mmf') });
    expect(page.url()).not.toContain(shared.stack.key);
    await page.getByRole('heading', { name: 'Greensleeves' }).waitFor();
    await convertTo('gm-lite');
    await page.getByRole('img', { name: /gm-lite allows 16/ }).waitFor();
    await see(/Fidelity 0\.\d\d of 1: \w+/);
    expect(await page.getByRole('list', { name: 'Losses' }).textContent()).toMatch(/General MIDI/);

    await rendered();
    const [roll, waveform] = [await picture('Piano roll'), await picture('Waveform')];
    await button('Play').click();
    await until(async () => (await position()) > 500, 'playback');
    expect(await picture('Piano roll')).not.toBe(roll);
    expect(await picture('Waveform')).not.toBe(waveform);
    await button('Result').click();
    await rendered();
    const switchedAt = await position();
    expect(switchedAt).toBeGreaterThan(500);
    await until(async () => (await position()) > switchedAt, 'playback of the result');
    await button('Pause').click();
    const { name, bytes } = await downloadBy(button('Download'));
    expect([name, inspect(bytes).noteCount]).toEqual(['greensleeves.mid', 82]);
    await checkScreen('workbench');
  });

  it('shows graphics and wiped lyrics with ruby in step with the audio', async () => {
    await open({ 'sakura.mmf': (await convert(sample('sakura.mid'), 'smaf', { duration: 12 })).bytes });
    const before = await picture("The handset's screen");
    await field('Position').fill('9000');
    await until(async () => (await picture("The handset's screen")) !== before, 'the screen to follow');
    await page.locator('.sung rt', { hasText: 'そら' }).waitFor();
    expect((await downloadBy(button('WebVTT'))).bytes.toString()).toContain('<rt>そら</rt>');
    await checkScreen('workbench-lyrics');
  });

  it('keeps a part at its level when another is muted, and downloads what is heard', async () => {
    await open({ 'duet.mid': DUET });
    expect(await region('Parts').textContent()).toMatch(/Flute.*Fingered Bass/);
    expect(await region('Convert').textContent()).not.toMatch(/breaks|differs/);
    const together = await listen();
    await button('Mute Channel 1').click();
    expect(Math.abs((await listen()).level - together.level)).toBeLessThan(1);

    await button('Mute Channel 1').click();
    await button('Solo Channel 1').click();
    const solo = await downloadBy(button('MP3'));
    expect((await measure(solo)).soundAt).toBeCloseTo(2, 0);
    await field('Handset speaker').check();
    expect((await downloadBy(button('MP3'))).bytes.equals(solo.bytes)).toBe(false);
  });

  it('keeps downloaded lyrics in step with the MP3, in a section and at another speed too', async () => {
    const song = songOf([note(3000, 72, 900), note(5000, 76, 900)], {
      timing: { ticksPerQuarter: 500, tempos: [], metrical: true },
      lyrics: [{ tick: 3000, text: 'Ring' }],
    });
    await open({ 'late.mid': writeSmf(songToSmf(song)) });
    const times = async () => [
      Number(/\[00:([\d.]+)\]/.exec((await downloadBy(button('LRC'))).bytes.toString())[1]),
      (await measure(await downloadBy(button('MP3')))).soundAt,
    ];
    expect(await times()).toEqual([3, expect.closeTo(3, 0.7)]);
    await type('From (s)', '2');
    await type('Speed (×)', '2');
    expect(await times()).toEqual([0.5, expect.closeTo(0.5, 0.7)]);
  });

  it('plays a melody in step with the original, and shows and downloads the result that is heard', async () => {
    await open({ 'duet.mid': DUET });
    await field('Position').fill('3000');
    const original = await picture('Piano roll');
    await button('Solo Channel 1').click();
    await convertTo('rtttl');
    const { notes } = inspect((await downloadBy(button('Download'))).bytes, { notes: true });
    await button('Result').click();
    await rendered();
    // The third note of the tune is due.
    expect((await listen()).offset).toBeCloseTo(notes[2].startMs / 1000, 1);
    const melody = await picture('Piano roll');
    expect(melody).not.toBe(original);

    await type('To (s)', '4');
    await see('It was made before your last edit');
    await convertTo('smf');
    await button('Result').click();
    await rendered();
    await see('/ 0:0');
    expect(await picture('Piano roll')).not.toBe(melody);
    expect((await downloadBy(button('Download'))).name).toBe('duet.mid');
    expect((await measure(await downloadBy(button('MP3')))).seconds).toBeLessThan(6.5);
  });

  it('can be paused after a failed rendering, and tries it again', async () => {
    await open({ 'duet.mid': DUET });
    await field('Loop').check();
    await button('Play').click();
    await page.route('**/v1/render?*', (route) => route.fulfill({ status: 422, json: { detail: 'No sound today' } }), {
      times: 1,
    });
    await button('Mute Channel 2').click();
    await see('No sound today');
    await button('Pause').click();
    await button('Try again').click();
    await gone(page.getByText('No sound today'));
    expect((await listen()).level).toBeLessThan(-70);
    expectRefusals(/422/);
  });

  it('seeks by arrow keys in a short tone', async () => {
    await open({ 'short.mid': melodyFile([72, 74]) });
    for (const key of ['ArrowRight', 'ArrowRight', 'ArrowRight']) await field('Position').press(key);
    const forward = await position();
    await field('Position').press('ArrowLeft');
    expect(forward).toBeGreaterThan(100);
    expect(await position()).toBeCloseTo((forward * 2) / 3, -2);
  });
}

function making() {
  it('selects bars, transposes, speeds up and loops them, for a phone and for the catalog', async () => {
    const client = await tenant();
    await open({ 'duet.mid': DUET }, client);
    await field('Snap to bars').waitFor();
    await button('Find the chorus').click();
    await see('It lasts 0:0');
    await button('Reset').click();
    await rendered();
    const { x, y, width } = await page.getByRole('img', { name: 'Waveform' }).boundingBox();
    const pixelsASecond = (1000 * width) / Number(await field('Position').getAttribute('max'));
    await page.mouse.move(x + 2.4 * pixelsASecond, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + 4.5 * pixelsASecond, y + 20, { steps: 3 });
    await page.mouse.up();
    expect([await field('From (s)').inputValue(), await field('To (s)').inputValue()]).toEqual(['2', '4']);
    await type('Semitones', '-2');
    await type('Speed (×)', '1,25');
    await type('Times', '2');
    await button('Mute Channel 2').click();
    await field('Loop').check();
    expect(await listen()).toMatchObject({ seconds: expect.closeTo(3.2, 1), loops: true });

    await convertTo('smf');
    const { notes } = inspect((await downloadBy(button('Download'))).bytes, { notes: true });
    expect(notes.map(({ key }) => key)).toEqual([70, 74, 77, 75, 70, 74, 77, 75]);
    expect(notes[7].startMs - notes[0].startMs).toBeCloseTo(2800, -1);
    await checkScreen('workbench-section');
    for (const [label, name] of [
      ['iPhone (.m4r)', 'duet.m4r'],
      ['Android 5 and later (.ogg)', 'duet.ogg'],
    ]) {
      await convertTo({ label });
      expect((await downloadBy(button('Download'))).name).toBe(name);
    }

    await button('Add to the catalog').click();
    await field('Title').fill('Hook');
    await checkScreen('workbench-add');
    await button('Add').dblclick();
    await link('Show it in the catalog').click();
    await page.getByRole('dialog', { name: 'Hook' }).waitFor();
    expect(Object.values(await tonesOf(client))).toMatchObject([{ title: 'Hook', publication: 'draft' }]);
  });

  it('opens several files and a recording, and keeps the work through other pages and a refusal', async () => {
    const recording = await shared.stack.bytes('/v1/render?format=mp3', { body: DUET });
    await open({ 'duet.mid': DUET, 'master.mp3': recording });
    await button('Mute Channel 2').click();
    await convertTo('smf');
    await field('At most (KiB)').fill('0,02');
    await button('Convert').click();
    await see(/cannot fit in 0\.02 KiB: the smallest possible is 0\.\d+ KiB/);
    expectRefusals(/422/);

    await button('master.mp3').click();
    await see('A recording keeps its pitch and speed');
    await type('From (s)', '2,5');
    await type('To (s)', '4');
    expect((await listen()).seconds).toBeCloseTo(1.5, 1);
    await checkScreen('workbench-recording');
    await link('Imports').click();
    await link('Workbench').click();
    expect(await field('From (s)').inputValue()).toBe('2.5');
    await button('Close master.mp3').click();
    expect(await button('Mute Channel 2').getAttribute('aria-pressed')).toBe('true');
    expect(inspect((await downloadBy(button('Download'))).bytes).noteCount).toBe(TUNE.length);
  });
}

function telling() {
  it('says on the first screen of a phone that a file is damaged, and leads to the byte', async () => {
    const { bytes } = await convert(sample('ode-to-joy.mid'), 'smf0', { metadata: { title: MARKUP }, duration: 8 });
    const half = bytes.subarray(0, bytes.length >> 1);
    await open({ 'cut.mid': half }, shared.stack, { viewport: { width: 320, height: 568 } });
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    for (const control of [page.getByRole('alert').getByText('The file is damaged'), button('Play')]) {
      const { y, height } = await control.boundingBox();
      expect(y + height).toBeLessThan(568);
    }
    await convertTo('smf');
    await see('It lacks what could not be read');
    await gone(page.getByText('Checking'));
    expect(await region('Convert').textContent()).not.toMatch(/already valid|Nothing was lost/);
    const [{ offset }] = inspect(half).diagnostics;
    await button(`byte ${offset}`).first().click();
    expect(await page.locator('.bytes mark').first().textContent()).toBe(
      `${half[offset].toString(16).padStart(2, '0')} `,
    );
    await checkScreen('workbench-damaged');
  });

  it('says why it cannot open a file, and where', async () => {
    const body = Buffer.from('MThd\0\0\0\x06\0');
    const { detail, offset } = await (await shared.stack.fetch('/v1/inspect', { body })).json();
    await visit();
    await drop({ [`${LONG_NAME}.mid`]: body });
    await see(`${detail} (at byte ${offset})`);
    expectRefusals(/status of 4\d\d/);
    await checkScreen('workbench-refused');
  });

  it('says that a song is cut at ten minutes, and lists every part', async () => {
    const instruments = Array.from({ length: 15 }, (_, program) => gmInstrument(program));
    const notes = instruments.map((_, part) => note(part * 47_000, 60, 3000, { part }));
    await visit();
    await page.route('**/v1/render?*', () => undefined);
    await drop({ 'long.mid': midiOf(notes, instruments) });
    await see('Only the first 10:00 of 11:01 are played');
    const [last, card] = [await button('Solo Channel 16').boundingBox(), await region('Parts').boundingBox()];
    expect(last.y).toBeLessThan(card.y + card.height);
  });
}

export function workbenchTests() {
  playing();
  making();
  telling();
}
