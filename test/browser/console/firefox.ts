import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import puppeteer from 'puppeteer-core';
import { tonesOf } from '../../support/imports.js';
import { findProgram } from '../browser.js';
import { tenant, until } from './visit.js';

const SAMPLE = fileURLToPath(new URL('../../../samples/greensleeves.mmf', import.meta.url));

/** Firefox's audio clock stands still without a device, so it gets a sound server that plays into nothing. */
function silentLoudspeaker() {
  const env = { ...process.env };
  let folder, server;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'carillon-sound-'));
    const socket = join(folder, 'socket');
    const modules = ['module-null-sink', `module-native-protocol-unix auth-anonymous=1 socket=${socket}`];
    const flags = [
      '-n',
      '--exit-idle-time=-1',
      '--use-pid-file=no',
      '--disable-shm',
      ...modules.map((each) => `--load=${each}`),
    ];
    server = spawn(findProgram('PULSEAUDIO', ['pulseaudio']), flags, {
      env: { HOME: folder, XDG_RUNTIME_DIR: folder },
      stdio: 'ignore',
    });
    await until(() => existsSync(socket), 'the sound server');
    env.PULSE_SERVER = `unix:${socket}`;
  });
  afterAll(async () => {
    if (server?.kill()) await once(server, 'exit');
    rmSync(folder, { recursive: true, force: true });
  });
  return env;
}

/** Playwright drives only a Firefox of its own, so this goes through WebDriver BiDi. */
export function firefoxTests() {
  const env = silentLoudspeaker();

  it('opens, cuts, plays and converts a tone, adds it to the catalog, prices and publishes it', async () => {
    const client = await tenant();
    const executablePath = findProgram('FIREFOX', ['firefox-esr', 'firefox']);
    const browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath,
      env,
      defaultViewport: { width: 1280, height: 900 },
    });
    try {
      const page = await browser.newPage();
      const faults = [];
      page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      page.on('pageerror', (error) => faults.push(error.message));
      const find = (xpath) => page.waitForSelector(`xpath/${xpath}`);
      const press = async (name) =>
        (
          await find(
            `//*[self::button or self::a][not(@disabled)][normalize-space()="${name}" or @aria-label="${name}"]`,
          )
        ).click();
      const field = (label) => find(`//label[.="${label}"]/following-sibling::*`);
      const type = async (label, text) => {
        const input = await field(label);
        await input.evaluate((element) => (element.focus(), element.select()));
        await input.type(text);
        await input.press('Enter');
      };
      const rendered = () => find('//*[@aria-label="Player"][@aria-busy="false"]');
      const position = () => page.$eval('.position', ({ value }) => Number(value));

      await page.goto(`${client.url}/#key=${client.key}`);
      await (await find('//input[@type="file"]')).uploadFile(SAMPLE);
      await find('//label[.="Snap to bars"]');
      await type('To (s)', '6');
      await (await field('Phone or format')).select('smaf-ma3');
      await press('Convert');
      await press('Result');
      await rendered();
      await press('Play');
      await until(async () => (await position()) > 200, 'playback');

      await press('Add to the catalog');
      await press('Add');
      await press('Show it in the catalog');
      await type('Price', '2,50');
      await find('//*[.="Saved"]');
      await press('Publish');
      await find('//*[@aria-label="Summary"]//*[.="on sale"]');
      const [tone] = Object.values(await tonesOf(client));
      expect(tone).toMatchObject({ title: 'Greensleeves', format: 'smaf', price: 2.5, publication: 'published' });
      expect(tone.durationMs).toBeLessThan(9000);
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
    }
  });
}
