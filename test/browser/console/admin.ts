import { expect, it } from '@jest/globals';
import { button, checkScreen, expectRefusals, field, gone, link, page, see, tenant, until, visit } from './visit.js';

/** Slow enough for a quick request to end between the clicks. */
const SLOWLY = { delay: 120 };

/** Neither a double click nor a second Enter confirms. */
async function removeOnlyWhenConfirmed(label, row, count) {
  const before = await count();
  await button(label, row).dblclick();
  await button('Cancel').click();
  await button(label, row).press('Enter');
  await page.getByRole('dialog').waitFor();
  await page.keyboard.press('Enter');
  await gone(page.getByRole('dialog'));
  expect(await count()).toBe(before);
  await button(label, row).click();
  await page.getByRole('button', { name: /^Yes/ }).click();
  await until(async () => (await count()) === before - 1, 'the removal');
}

export function adminTests() {
  it('makes one key, handset and webhook for a double click, and removes none without a yes', async () => {
    const client = await tenant();
    const named = async (path, text) =>
      (await client.json(path)).items.filter((item) => !item.revokedAt && JSON.stringify(item).includes(text)).length;
    const checkAndRemove = async (path, text, label) => {
      const row = page.getByRole('row', { name: text });
      await row.waitFor();
      await checkScreen(path.replace('/v1/', 'admin-'));
      expect(await named(path, text)).toBe(1);
      await removeOnlyWhenConfirmed(label, row, () => named(path, text));
    };
    await visit(client, '/admin');
    await field('Name').fill('Shop');
    await page.getByLabel('read').uncheck();
    await button('Create key').click();
    await see('Scopes: choose at least one');
    expectRefusals(/400/);
    await page.getByLabel('read').check();
    await button('Create key').dblclick();
    await checkAndRemove('/v1/keys', 'Shop', 'Revoke');

    await link('Handsets').click();
    await button('Add a handset').click();
    await field('Name').fill('Brick');
    await page.getByLabel(/^User-Agent/).fill('Brick/*');
    await field('Best format').selectOption('rtttl');
    await field('Choice 2').selectOption('mp3');
    await field('Forward lock').check();
    await checkScreen('admin-handset');
    await button('Save').dblclick(SLOWLY);
    await page.getByRole('row', { name: /Brick.*rtttl, mp3/ }).waitFor();
    expect(await named('/v1/handsets', '"forwardLock":true')).toBe(1);
    await checkAndRemove('/v1/handsets', 'Brick', 'Remove');

    await link('Webhooks').click();
    await field('URL').fill('https://shop.example/hooks');
    await button('Add webhook').dblclick(SLOWLY);
    await checkAndRemove('/v1/webhooks', 'shop.example', 'Remove');
  });

  it('turns on review, and shows the queues', async () => {
    const client = await tenant();
    await visit(client, '/admin/ingest');
    await page.getByLabel('New tones wait for review').check();
    await button('Save').click();
    await see('Saved');
    expect((await client.json('/v1/me')).tenant).toMatchObject({ requireReview: true, targets: ['smf'] });
    await checkScreen('admin-ingest');
    await link('Queues').click();
    await see('Waiting requests');
    await checkScreen('admin-queues');
  });

  it('hides what a key may not do, and signs out one that is revoked', async () => {
    const client = await tenant();
    const { id, secret } = await client.json('/v1/keys', { json: { name: 'Reader', scopes: ['read'] } });
    await visit(client, '/catalog');
    await button('Sign out').click();
    await field('API key').fill(secret);
    await page.keyboard.press('Enter');
    await see('The catalog is empty');
    expect([await link('Admin').count(), await page.getByText('Add tones').count()]).toEqual([0, 0]);

    await client.bytes(`/v1/keys/${id}`, { method: 'DELETE' });
    await until(async () => (await client.fetch('/v1/me', { key: secret })).status === 401, 'the revocation');
    await link('Imports').click();
    await see('has been revoked');
    expect(await page.getByRole('navigation').count()).toBe(0);
    expectRefusals(/401/);
    await checkScreen('sign-in');
  });
}
