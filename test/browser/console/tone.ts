import { expect, it } from '@jest/globals';
import { inspect } from '#formats';
import { editTone } from '../../support/imports.js';
import { pictureOf } from '../../support/pictures.js';
import { addTone, melodyFile } from '../../support/tones.js';
import {
  button,
  checkScreen,
  confirm,
  expectRefusals,
  field,
  gone,
  MARKUP,
  page,
  region,
  see,
  tenant,
  until,
  visit,
} from './visit.js';

async function openTone(metadata = {}) {
  const client = await tenant();
  const tone = await addTone(client, melodyFile([72, 76]), {
    name: 'bells.mid',
    metadata: { title: 'Bells', ...metadata },
  });
  await visit(client, `/catalog?tone=${tone.id}`);
  await region('Details').waitFor();
  return { client, tone, stored: () => client.json(`/v1/tones/${tone.id}`) };
}

const detail = (name) => field(name, region('Details'));

async function save(form) {
  await button(`Save ${form.toLowerCase()}`).click();
  await see(/^Saved$/, region(form));
}

export function toneTests() {
  it('adds a field of your own with Enter', async () => {
    const { stored } = await openTone();
    await detail('A field of your own').fill('Mood');
    await page.keyboard.press('Enter');
    await detail('Mood').fill('glad');
    await save('Details');
    expect((await stored()).custom).toEqual({ Mood: 'glad' });
  });

  it('saves an edit that the list keeps, gets its renditions back, and restores the version before', async () => {
    const { stored } = await openTone({ custom: { Mood: 'calm' } });
    await detail('Title').fill(MARKUP);
    await detail('Mood').fill('wild');
    await save('Details');
    await see(/smf \d+ B/, region('Files'));
    await until(async () => (await stored()).remaking.length === 0, 'the renditions');
    await gone(page.getByText('being updated').first());
    await see(/preview\.mp3 [\d.]+ KiB/, region('Files'));
    expect((await stored()).custom).toEqual({ Mood: 'wild' });
    await checkScreen('tone');
    await page.keyboard.press('Escape');
    await page.getByRole('button', { name: /^<img/ }).click();

    await see(`Title: Bells → ${MARKUP}`, region('History'));
    await confirm('Restore', field('Version 1'));
    await page.getByRole('dialog', { name: 'Bells' }).waitFor();
    expect(await detail('Title').inputValue()).toBe('Bells');
  });

  it('reads 2,50 as two and a half, asks about 1,250, and keeps the hours of an untouched date', async () => {
    const availableFrom = '2020-01-01T09:30:00.000Z';
    const { stored } = await openTone({ availableFrom });
    await field('Price').pressSequentially('1,250');
    await button('Save offers').click();
    await see('can be read in two ways');
    await field('Price').fill('2,50');
    await field('Currency').fill('eur');
    await button('Add an offer').click();
    await field('Countries or regions', field('Offer 2')).fill('Japan');
    await field('Price', field('Offer 2')).fill('200');
    await field('Currency', field('Offer 2')).fill('Y');
    await button('Save offers').click();
    await see('Offers, no. 2, Currency: Must be');
    expectRefusals(/400/);
    await field('Currency', field('Offer 2')).fill('JPY');
    await save('Offers');
    expect((await stored()).offers).toMatchObject([
      { price: 2.5, currency: 'EUR', availableFrom },
      { price: 200, territories: ['JP'] },
    ]);
  });

  it("keeps what was typed through an outage, a closed drawer and a colleague's edit", async () => {
    const { client, tone, stored } = await openTone();
    await detail('Artist').fill('Mine');
    await page.route('**/v1/**', (route) => route.fulfill({ status: 429, json: { detail: 'Not now' } }));
    await button('Save details').click();
    await see('Not now', region('Details'));
    await button('Try again').first().waitFor();
    expect(await detail('Artist').inputValue()).toBe('Mine');
    await page.unroute('**/v1/**');
    await page.keyboard.press('Escape');
    await page.getByRole('button', { name: /^Bells/ }).click();

    await editTone(client, tone, { genre: 'Folk', artist: 'Theirs' });
    await button('Save details').click();
    await see('Someone else has changed Artist to “Theirs”');
    expect([await detail('Artist').inputValue(), await detail('Genre').inputValue()]).toEqual(['Mine', 'Folk']);
    await save('Details');
    expect(await stored()).toMatchObject({ artist: 'Mine', genre: 'Folk' });
    expectRefusals(/429/);
  });

  it('copies a link for as long as was chosen, and none that would be refused', async () => {
    await openTone({ territories: ['DE'] });
    const links = region('Link for a customer');
    await field('File', links).selectOption('smf');
    await field('Lasts').selectOption({ label: 'A week' });
    const [answer] = await Promise.all([page.waitForResponse(/\/links$/), button('Copy signed link').click()]);
    await see(/Copied\. It works until/);
    expect((Date.parse((await answer.json()).expiresAt) - Date.now()) / 86_400_000).toBeCloseTo(7, 1);
    const signed = await fetch(await page.evaluate('navigator.clipboard.readText()'));
    expect(inspect(new Uint8Array(await signed.arrayBuffer())).metadata.title).toBe('Bells');

    await field('Country', links).fill('FR');
    await button('Copy signed link').click();
    await see('no current offer covers FR');
    expectRefusals(/403/);
    await button('Withdraw').click();
    await button('Publish').waitFor();
    await button('Copy signed link').click();
    await see('not on sale (withdrawn)');
    expect(await links.textContent()).not.toContain('Copied');
  });

  it('takes artwork and a new file', async () => {
    const { stored } = await openTone();
    await page
      .getByLabel('Choose a picture')
      .setInputFiles({ name: 'cover.png', mimeType: 'image/png', buffer: pictureOf(320, 320, 'teal') });
    await until(() => page.getByAltText('Artwork').evaluate(({ naturalWidth }) => naturalWidth === 300), 'the picture');
    await checkScreen('artwork');
    await confirm('Remove', region('Artwork'));
    await see('None', region('Artwork'));
    expect((await stored()).artwork).toBe(null);

    await page
      .getByLabel('Replace the original')
      .setInputFiles({ name: 'new.mid', mimeType: 'audio/midi', buffer: melodyFile([60, 62, 64]) });
    await see('3 notes', region('Summary'));
  });
}
