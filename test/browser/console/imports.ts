import { expect, it } from '@jest/globals';
import { deliver, shortTone, tonesOf, zipOf } from '../../support/imports.js';
import {
  button,
  checkScreen,
  confirm,
  drop,
  field,
  link,
  LONG_NAME,
  page,
  see,
  tenant,
  until,
  visit,
} from './visit.js';

const FILES = { 'a.mid': shortTone(1), [`${LONG_NAME}.mid`]: shortTone(2) };

export function importTests() {
  it('retries what was ambiguous in the words of the screen, and forgets a blanked option', async () => {
    const client = await tenant({ targets: [], previews: [] });
    await visit(client, '/imports');
    await see('Nothing has been imported yet');
    const manifest = `File;Song;Available from\na.mid;Freude;\n${LONG_NAME}.mid;Sleeves;03/04/2020\n`;
    await drop({ 'label.zip': zipOf({ 'list.csv': manifest, ...FILES }) });
    await see('set Dates to “Day first” for 2020-04-03 or Dates to “Month first”');
    await button('Retry the failures').waitFor();
    await checkScreen('import');
    await field('Dates').selectOption('dmy');
    await field('Currency').fill('EUR');
    await button('Retry the failures').click();
    await see(/^2 \(/);
    await field('Currency').fill('');
    await button('Read again').click();
    const latest = async () => (await client.json('/v1/imports')).items[0];
    await until(async () => !(await latest()).options.currency, 'the currency to be forgotten');
    expect((await latest()).options.dateOrder).toBe('dmy');
    await link('Show these tones in the catalog').click();
    await button('Play Sleeves').waitFor();
    await link('Imports').click();
    await link('label.zip').waitFor();
    await checkScreen('imports');
  });

  it("shows a dry run's changes, corrects a column though no row failed, imports and undoes", async () => {
    const client = await tenant({ targets: [], previews: [] });
    await deliver(client, {
      'list.csv': 'file,sku,title,price,currency\na.mid,A,Old,1,EUR\n',
      'a.mid': FILES['a.mid'],
    });
    await visit(client, '/imports');
    await page.getByLabel('Dry run').check();
    await drop({ 'prices.zip': zipOf({ 'list.csv': 'sku,price,currency,"Wer, bitte"\nA,2.5,EUR,Ada\n' }) });
    await see('Price: 1 → 2.5');
    await field('Meaning of Wer, bitte').selectOption({ label: 'Artist' });
    await field('Currency').fill('EUR');
    await link('All imports').click();
    await link('prices.zip').waitFor();
    await page.goBack();
    expect(await field('Currency').inputValue()).toBe('EUR');
    await button('Check again').click();
    await field('Show').selectOption('Changed tones');
    await see('Artist: none → Ada');
    await button('Import for real').waitFor();
    await checkScreen('dry-run');
    expect((await tonesOf(client)).A).toMatchObject({ price: 1, artist: null });

    await button('Import for real').click();
    await button('Undo').waitFor();
    expect((await tonesOf(client)).A).toMatchObject({ price: 2.5, artist: 'Ada' });
    await confirm('Undo');
    await see('0 removed, 1 reverted');
    expect((await tonesOf(client)).A).toMatchObject({ price: 1, artist: null });
  });
}
