import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, it } from '@jest/globals';
import { zipSync } from 'fflate';
import { inspect } from '#formats';
import { convert } from '#transcode';
import { startStack, waitFor } from '../support/stack.js';
import { dropFile, launchBrowser, openPage, seriousFindings } from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const sample = (name) => readFileSync(new URL(`../../samples/${name}`, import.meta.url));

describe('the console', () => {
  let stack, browser, page, faults;
  const open = async (options, key = stack.key) =>
    ({ page, faults } = await openPage(browser, `${stack.url}/#key=${key}`, options));
  const button = (name) => page.getByRole('button', { name, exact: true });
  const link = (name) => page.getByRole('link', { name, exact: true });
  const position = async () => Number(await page.getByLabel('Position').inputValue());
  const picture = (name) => page.getByRole('img', { name }).evaluate((canvas) => canvas.toDataURL());
  const downloadBy = async (control) => {
    const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  };

  beforeAll(async () => {
    [stack, browser] = await Promise.all([startStack(), launchBrowser()]);
  });

  afterEach(async () => {
    expect(await seriousFindings(page)).toEqual([]);
    expect(faults).toEqual([]);
    await page.context().close();
  });

  afterAll(() => Promise.all([browser?.close(), stack?.stop()]));

  it('plays a dropped file, converts it, and switches to the result while playing', async () => {
    await open();
    await dropFile(page, 'greensleeves.mmf', sample('greensleeves.mmf'));
    expect(page.url()).not.toContain(stack.key);
    await page.getByRole('heading', { name: 'Greensleeves' }).waitFor();
    await page.getByLabel('Target').selectOption('gm-lite');
    await page.getByRole('img', { name: /gm-lite allows 16/ }).waitFor();
    await button('Convert').click();
    await page.getByText(/fidelity 0\.\d\d/).waitFor();
    expect(await page.getByRole('list', { name: 'Losses' }).textContent()).toMatch(/General MIDI/);

    const [roll, waveform] = [await picture('Piano roll'), await picture('Waveform')];
    await button('Play').click();
    await waitFor(async () => (await position()) > 500, 'playback');
    expect(await picture('Piano roll')).not.toBe(roll);
    expect(await picture('Waveform')).not.toBe(waveform);
    await button('Result').click();
    const switchedAt = await position();
    expect(switchedAt).toBeGreaterThan(500);
    await waitFor(async () => (await position()) > switchedAt, 'playback of the result');

    const { name, bytes } = await downloadBy(button('Download'));
    expect([name, inspect(bytes).noteCount]).toEqual(['greensleeves.mid', 82]);
    const [request] = await Promise.all([page.waitForRequest(/mute=1/), button('Mute Channel 2').click()]);
    expect((await request.response()).status()).toBe(200);
  });

  it('shows graphics and wiped lyrics with ruby in step with the audio, in the dark', async () => {
    await open({ colorScheme: 'dark' });
    await dropFile(page, 'sakura.mmf', (await convert(sample('sakura.mid'), 'smaf')).bytes);
    await button('Play').and(page.locator(':enabled')).waitFor();
    const before = await picture("The handset's screen");
    await page.getByLabel('Position').fill('9000');
    await waitFor(async () => (await picture("The handset's screen")) !== before, 'the screen to follow');
    await page.locator('.sung rt', { hasText: 'そら' }).waitFor();
    expect((await downloadBy(button('WebVTT'))).bytes.toString()).toContain('<rt>そら</rt>');
  });

  it('leads from a diagnostic to its byte, and keeps a title as text, on a phone', async () => {
    await open({ viewport: { width: 375, height: 700 } });
    const { bytes } = await convert(sample('ode-to-joy.mid'), 'smf', { metadata: { title: MARKUP } });
    await dropFile(page, 'cut.mid', bytes.subarray(0, -20));
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    const [{ offset }] = inspect(bytes.subarray(0, -20)).diagnostics;
    await button(`byte ${offset}`).first().click();
    expect(await page.locator('.bytes mark').first().textContent()).toBe(
      `${bytes[offset].toString(16).padStart(2, '0')} `,
    );
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  });

  it('says why it cannot open a file', async () => {
    await open();
    await dropFile(page, 'notes.mid', Buffer.from('%PDF-1.7 not music at all'));
    expect(await page.getByRole('alert').textContent()).toContain('PDF');
    // The browser logs every refused request.
    expect(faults.splice(0)).toEqual([expect.stringMatching(/status of 4\d\d/)]);
  });

  it('imports a ZIP, retries what was ambiguous, then finds, plays, edits and links a tone', async () => {
    await open();
    await link('Catalog').click();
    await page.getByText('The catalog is empty').waitFor();
    await link('Imports').click();
    await page.getByText('Nothing has been imported yet').waitFor();
    const manifest = 'File;Song;Available from\na.mid;Freude;\nb.mmf;Green Sleeves;03/04/2020\n';
    const files = {
      'list.csv': Buffer.from(manifest),
      'a.mid': sample('ode-to-joy.mid'),
      'b.mmf': sample('greensleeves.mmf'),
    };
    await dropFile(page, 'label.zip', zipSync(files));
    await page.getByRole('row', { name: 'Song title Freude' }).waitFor();
    await page.getByRole('row', { name: /b\.mmf.*rejected.*dateOrder/ }).waitFor();
    await page.getByLabel('Dates').selectOption('dmy');
    expect(await seriousFindings(page)).toEqual([]);
    await button('Retry the failures').click();
    await page.getByText(/^2 \(/).waitFor();

    await link('Show these tones in the catalog').click();
    await page.getByRole('searchbox').pressSequentially('green sleves');
    await button('Play Freude').waitFor({ state: 'detached' });
    await Promise.all([page.waitForResponse(/preview\.mp3/), button('Play Green Sleeves').click()]);
    expect(await seriousFindings(page)).toEqual([]);
    await page.getByRole('button', { name: /^Green Sleeves/ }).press('Enter');
    await page.getByRole('listitem', { name: 'smaf', exact: true }).getByText('Copy signed link').click();
    await page.getByText('Copied').waitFor();
    const signed = await fetch(await page.evaluate('navigator.clipboard.readText()'));
    expect(inspect(new Uint8Array(await signed.arrayBuffer())).metadata.title).toBe('Green Sleeves');
    await page.getByLabel('Artist', { exact: true }).fill(MARKUP);
    await button('Save').click();
    await page.getByText('Saved').waitFor();
    expect(await seriousFindings(page)).toEqual([]);
    await page.keyboard.press('Escape');
    await page.getByRole('list', { name: 'Tones' }).getByText(MARKUP).waitFor();
  });

  it('keeps only the rows in view of a long list, and pages as it scrolls', async () => {
    await open();
    const tone = (await stack.json('/v1/tones')).items[0];
    await page.route('**/v1/tones?*', (route) => {
      const from = Number(new URL(route.request().url()).searchParams.get('cursor'));
      const items = Array.from({ length: 10_000 }, (_, at) => ({
        ...tone,
        id: `${from + at}`,
        title: `Tone ${from + at}`,
        status: 'ready',
        renditions: [],
      }));
      return route.fulfill({ json: { items, nextCursor: from < 90_000 ? `${from + 10_000}` : null } });
    });
    await link('Catalog').click();
    await waitFor(async () => {
      await page.locator('.tones').evaluate((list) => list.scrollTo(0, list.scrollHeight));
      return button('Play Tone 99999').isVisible();
    }, 'the last tone');
    expect(await page.getByRole('listitem').count()).toBeLessThan(40);
  });

  it('manages keys, handsets and webhooks for an admin, and hides that from others', async () => {
    await open();
    await link('Admin').click();
    await page.getByLabel('Name').fill('Shop');
    await button('Create key').click();
    const key = await page.getByRole('status').locator('code').textContent();
    await link('Handsets').click();
    await button('Add a handset').click();
    await page.getByLabel('Name').fill('Brick');
    await page.getByLabel(/^User-Agent/).fill('Brick/*');
    await page.getByLabel(/^Targets/).fill('rtttl, mp3');
    await button('Save').click();
    await page.getByRole('row', { name: /Brick.*rtttl, mp3/ }).waitFor();
    for (const [section, text] of [
      ['Webhooks', 'No webhooks'],
      ['Ingest', 'smaf-ma3'],
      ['Queues', 'Waiting requests'],
    ]) {
      await link(section).click();
      await page.getByText(text).waitFor();
      expect(await seriousFindings(page)).toEqual([]);
    }

    await button('Sign out').click();
    expect(await seriousFindings(page)).toEqual([]);
    await page.getByLabel('API key').fill(key);
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Workbench' }).waitFor();
    expect(await link('Admin').count()).toBe(0);
  });
});
