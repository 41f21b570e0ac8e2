import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { readSong } from '#formats';
import { AUDIO_FORMATS, renderPcm } from '#render';
import { TARGET_NAMES } from '#transcode';
import { ROOT } from '../support/processes.js';
import { launchBrowser, openPage } from './browser.js';

const TITLE = '着信メロディ';
const TITLE_IN_SHIFT_JIS = Buffer.from('9285904d8381838d83668342', 'hex');
const tone = [...readFileSync(join(ROOT, 'samples/ode-to-joy.mid'))];

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser?.close());

describe.each([
  ['@carillon', 'rolldown'],
  ['carillon', 'vite'],
])('%s/* bundled by %s', (scope, bundler) => {
  let folder, server, page, faults;

  beforeAll(async () => {
    // Inside the checkout, where the packages' own dependencies are installed.
    mkdirSync(join(ROOT, '.cache'), { recursive: true });
    folder = mkdtempSync(join(ROOT, '.cache/bundle-'));
    const names = ['formats', 'render', 'transcode', 'render/pictures'];
    const lines = names.map((name, index) => `import * as m${index} from '${scope}/${name}';`);
    writeFileSync(
      join(folder, 'main.js'),
      `${lines.join('\n')}\nglobalThis.carillon = { ...m0, ...m1, ...m2, ...m3 };`,
    );
    execFileSync(process.execPath, [join(ROOT, 'test/browser/bundle.mjs'), bundler, folder]);
    const output = join(folder, 'out');
    server = createServer(({ url }, response) => {
      const isScript = url.endsWith('.js');
      response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
      response.end(isScript ? readFileSync(join(output, url)) : '<script type="module" src="/main.js"></script>');
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    ({ page, faults } = await openPage(browser, `http://127.0.0.1:${server.address().port}/`));
    expect(faults).toEqual([]);
  });

  afterAll(async () => {
    await page?.close();
    server?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  const converted = async (target, options = {}) =>
    Buffer.from(
      await page.evaluate(
        async ([tone, target, options]) => [...(await carillon.convert(new Uint8Array(tone), target, options)).bytes],
        [tone, target, options],
      ),
    );

  it('writes and detects Shift-JIS', async () => {
    const bytes = await converted('smaf-ma2', { metadata: { title: TITLE } });
    expect(bytes.includes(TITLE_IN_SHIFT_JIS)).toBe(true);
    expect(await page.evaluate((text) => carillon.decodeText(new Uint8Array(text)), [...TITLE_IN_SHIFT_JIS])).toBe(
      TITLE,
    );
  });

  it('records smaf-audio without a bank', async () => {
    const [signal] = (await renderPcm(readSong(await converted('smaf-audio')), { channels: 1 })).channels;
    expect(signal.some((sample) => Math.abs(sample) > 0.1)).toBe(true);
  });

  it('makes every target', async () => {
    for (const target of TARGET_NAMES.filter((name) => name !== 'amr'))
      expect([target, (await converted(target, { duration: 2 })).length > 20]).toEqual([target, true]);
    await expect(converted('amr')).rejects.toThrow('needs ffmpeg');
  });

  it('encodes Opus that the browser decodes to the sound of the WAV', async () => {
    const likeness = await page.evaluate(async (tone) => {
      const [opus, wav] = await Promise.all(
        ['opus', 'wav'].map(async (format) => {
          const options = { format, rate: 48000, duration: 1 };
          const { bytes } = await carillon.renderAudio(carillon.readSong(new Uint8Array(tone)), options);
          const audio = await new OfflineAudioContext(2, 1, 48000).decodeAudioData(bytes.slice().buffer);
          return audio.getChannelData(0);
        }),
      );
      const dot = (a, b) => a.reduce((sum, sample, index) => sum + sample * (b[index] ?? 0), 0);
      return dot(opus, wav) / Math.sqrt(dot(opus, opus) * dot(wav, wav));
    }, tone);
    expect(likeness).toBeGreaterThan(0.95);
  });

  it.each(AUDIO_FORMATS)('renders %s', async (format) => {
    const seconds = await page.evaluate(
      async ([tone, format]) => {
        const { bytes } = await carillon.renderAudio(carillon.readSong(new Uint8Array(tone)), { format, duration: 1 });
        return (await new OfflineAudioContext(2, 1, 44100).decodeAudioData(bytes.slice().buffer)).duration;
      },
      [tone, format],
    );
    expect(seconds).toBeCloseTo(1, 0);
    expect(faults).toEqual([]);
  });
});
