import { expect, it } from '@jest/globals';
import { unzipSync } from 'fflate';
import { shortTone, tonesOf } from '../../support/imports.js';
import { addTone, melodyFile } from '../../support/tones.js';
import {
  button,
  checkScreen,
  confirm,
  downloadBy,
  expectRefusals,
  field,
  gone,
  link,
  LONG_NAME,
  page,
  see,
  tenant,
  until,
  visit,
} from './visit.js';

const row = (name) => page.getByRole('listitem').filter({ hasText: name });

async function catalogOf(...tones) {
  const client = await tenant({ targets: [], previews: [] });
  await Promise.all(tones.map(({ name, ...metadata }, seed) => addTone(client, shortTone(seed), { name, metadata })));
  return client;
}

export function catalogTests() {
  it('keeps search, filters and the open tone in the URL, and offers genres and tags', async () => {
    const client = await catalogOf(
      { title: '100%25 Bells & more', genre: 'R&B', tags: ['loud'], sku: 'A-1', price: 2.5, currency: 'EUR' },
      { title: 'Waltz', artist: 'Strauss', genre: 'Folk', availableFrom: '2999-01-01' },
      { name: `${LONG_NAME}.mid` },
    );
    await visit(client, '/catalog');
    await see('2.50 EUR', row('Bells'));
    await see('scheduled', row('Waltz'));
    await button(`Play ${LONG_NAME}.mid`).waitFor();
    const offered = (name) => field(name).evaluate(({ list }) => [...list.options].map(({ value }) => value));
    await until(async () => (await offered('Tag')).length > 0 && (await offered('Genre')).length > 0, 'the values');
    expect([await offered('Genre'), await offered('Tag')]).toEqual([['Folk', 'R&B'], ['loud']]);
    await checkScreen('catalog');

    await field('Search').pressSequentially('100%25 bells');
    await field('Genre').fill('R&B');
    await gone(row('Waltz'));
    await page.getByRole('button', { name: /^100%25/ }).click();
    await page.reload();
    await page.getByRole('dialog', { name: '100%25 Bells & more' }).waitFor();
    await page.goBack();
    await gone(page.getByRole('dialog'));
    expect([await field('Search').inputValue(), await field('Genre').inputValue()]).toEqual(['100%25 bells', 'R&B']);
    await row('Bells').waitFor();
    expect(await page.getByRole('listitem').count()).toBe(1);
  });

  it('publishes and withdraws from the review queue, one tone for a double click', async () => {
    const client = await catalogOf(
      ...['A', 'B', 'C'].map((sku) => ({ sku, title: `Tone ${sku}`, publication: 'draft' })),
    );
    await visit(client, '/catalog/review');
    await row('Tone A').waitFor();
    await checkScreen('review');
    await button('Publish').first().dblclick({ delay: 150 });
    await until(async () => (await page.getByRole('listitem').count()) === 2, 'one tone to leave');
    await button('Withdraw').first().click();
    await until(async () => (await page.getByRole('listitem').count()) === 1, 'another to leave');
    const states = Object.values(await tonesOf(client)).map(({ publication }) => publication);
    expect(states.sort()).toEqual(['draft', 'published', 'withdrawn']);
  });

  it('edits and deletes many tones, restores one under another SKU, and exports', async () => {
    const client = await catalogOf(...['A', 'B', 'C'].map((sku) => ({ sku, title: `Tone ${sku}` })));
    await visit(client, '/catalog');
    await row('Tone A').waitFor();
    await field('Select all').check();
    await field('Select Tone C').uncheck();
    await button('Edit').click();
    await field('Price').fill('1,29');
    await field('Currency').fill('EUR');
    await checkScreen('bulk-edit');
    await button('Apply').click();
    await see('Of 2 tones: 2 changed');
    await see('1.29 EUR', row('Tone B'));
    expect((await tonesOf(client)).C.price).toBe(null);

    await field('Select Tone A').check();
    await checkScreen('bulk');
    await confirm('Delete');
    await gone(row('Tone A'));
    await addTone(client, shortTone(9), { metadata: { sku: 'A' } });
    await link('Deleted').click();
    await see('Tone A');
    await checkScreen('deleted');
    await button('Restore').click();
    await field('Another SKU, or none').fill('A2');
    await button('Restore with this SKU').click();
    await see('No deleted tone');
    expectRefusals(/409/);
    expect((await tonesOf(client)).A2).toMatchObject({ title: 'Tone A', price: 1.29 });

    await link('Exports').click();
    await field('Manifest').selectOption('csv');
    await button('Export the catalog').dblclick({ delay: 150 });
    const { bytes } = await downloadBy(page.getByRole('button', { name: /^4 tones/ }));
    expect(Object.keys(unzipSync(bytes)).filter((name) => name.endsWith('.csv'))).toHaveLength(1);
    expect((await client.json('/v1/exports')).items).toHaveLength(1);
    await checkScreen('exports');
  });

  it('charts downloads by period, and gives them as CSV', async () => {
    const client = await catalogOf({ title: 'Hit', label: 'Acme', price: 1.5, currency: 'EUR' });
    const [{ id }] = (await client.json('/v1/tones')).items;
    for (const expiresIn of [100, 200]) {
      await client.bytes(
        (await client.json(`/v1/tones/${id}/links`, { json: { target: 'original', expiresIn } })).url,
        { key: null },
      );
    }
    await until(async () => (await client.json('/v1/reports/downloads')).total.downloads === 2, 'the count');
    await visit(client, '/catalog/downloads');
    await see('2 downloads · 3 EUR');
    const bars = await page
      .getByRole('img', { name: 'Downloads by day' })
      .locator('rect')
      .evaluateAll((all) => all.map((bar) => Number(bar.getAttribute('height'))));
    expect([bars.length, bars.reduce((sum, height) => sum + height)]).toEqual([30, 2]);
    await link('Hit').waitFor();
    await checkScreen('downloads');
    await field('Period').selectOption('month');
    await field('By').selectOption('label');
    await page.getByRole('row', { name: 'Acme 2 3 EUR' }).waitFor();
    expect((await downloadBy(button('CSV'))).bytes.toString()).toMatch(/"\d{4}-\d\d","Acme",2/);
  });

  it('stops a tone that is filtered out or deleted', async () => {
    const client = await tenant({ targets: [] });
    await addTone(client, melodyFile([60, 62, 64], { title: 'Drone', noteMs: 9000 }));
    await visit(client, '/catalog');
    const sounds = (is) =>
      until(async () => (await page.evaluate('heard.elements.some((audio) => !audio.paused)')) === is, `sound ${is}`);
    await button('Play Drone').click();
    await sounds(true);
    await button('Stop playing').waitFor();
    await field('Search').fill('xylophone');
    await see('No tone matches');
    expect(await page.evaluate('heard.elements[0].paused && !heard.elements[0].ended')).toBe(true);

    await field('Search').fill('');
    await button('Play Drone').click();
    await sounds(true);
    await page.getByRole('button', { name: /^Drone/ }).click();
    await button('Delete').dblclick();
    await checkScreen('confirm');
    expect(Object.keys(await tonesOf(client))).toHaveLength(1);
    await button('Yes, delete').click();
    await see('The catalog is empty');
    expect(await page.evaluate('heard.elements[1].paused')).toBe(true);
    await link('Deleted').click();
    await confirm('Erase');
    await see('No deleted tone');
  });

  it('keeps only the rows in view of a long list, pages as it scrolls, and selects beyond them', async () => {
    const client = await catalogOf({});
    const [tone] = (await client.json('/v1/tones')).items;
    await visit(client);
    await page.route('**/v1/tones?*', (route) => {
      const from = Number(new URL(route.request().url()).searchParams.get('cursor'));
      const items = Array.from({ length: 5000 }, (_, at) => ({
        ...tone,
        id: `${from + at}`,
        title: `Tone ${from + at}`,
      }));
      return route.fulfill({ json: { items, nextCursor: from < 15_000 ? `${from + 5000}` : null } });
    });
    await link('Catalog').click();
    await row('Tone 0').waitFor();
    await field('Select all').check();
    await see('all 5,000+ matching tones');
    await until(async () => {
      await page.locator('.tones').evaluate((list) => list.scrollTo(0, list.scrollHeight));
      return field('Select Tone 19999').isVisible();
    }, 'the last tone');
    expect(await page.getByRole('listitem').count()).toBeLessThan(40);
    expect(await field('Select Tone 19999').isChecked()).toBe(true);
  });
}
