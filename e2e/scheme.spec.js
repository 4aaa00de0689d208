import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TESS } from './support/cli';
import { test } from './support/window';

test('a scheme is edited, budgeted and published, and the desk’s form follows', async ({ window, cli }) => {
  let page = await window.open();
  await window.goTo('Scheme');
  const glance = (chip) => page.getByRole('group', { name: chip, exact: true });
  await expect(glance('EV1 2K')).toContainText('1,376 of 2,304Fits');
  await window.field('Name').fill('Exampleshire card');
  await window.field('Keep room for ITSO').check();
  await expect(glance('EV1 2K')).toContainText('3,136 of 2,304Does not fit');
  await window.button('Add a file').click();
  await window.field('Contents').fill('EXAMPLESHIRE');
  await window.field('Name').focus();
  await window.look('scheme-general');

  await window.tab('Services');
  await window.button('Add a service').click();
  await window.field('Name').fill('Swimming');
  await window.field('Name in files').fill('swimming');
  await window.field('Label on the chip').fill('Swim');
  await window.field('Name on the form').fill('Locker');
  await window.field('Kept in').selectOption('pin');
  await window.look('scheme-items');
  await window.field('Written under').selectOption('proprietary');
  await window.button('Add a value file').click();
  await window.button('Add a data file').click();
  await window.field('Size in bytes').fill('48');
  await window.look('scheme-provider-files');
  await window.field('USID').fill('');
  await window.field('USID').pressSequentially('0002');
  await window.field('Cipher').selectOption('aes');
  await expect(window.field('USID')).toHaveAccessibleDescription(/Clashes with Library/);
  await expect(window.field('Cipher')).toHaveAccessibleDescription(/A D40 has no AES/);
  await expect(window.button('Publish')).toBeDisabled();
  await window.look('scheme-services');
  await window.button('Undo').click();
  await page.keyboard.press('Control+z');
  await expect(window.field('USID')).toHaveValue('8001');
  await window.button('Redo').click();
  await expect(window.field('USID')).toHaveValue('0002');

  // The draft, problems and all, outlives the window.
  await window.close();
  page = await window.open();
  await window.goTo('Scheme');
  await window.button('Swimming, USID: clashes with Library').click();
  await expect(window.field('USID')).toBeFocused();
  await window.field('USID').fill('80ff');

  await window.tab('Bytes');
  await expect(page.getByRole('treeitem', { name: 'Swim' })).toBeVisible();
  await window.tab('Memory budget');
  await expect(page.getByRole('region', { name: 'EV1 4K' })).toContainText(
    'Table 28 services… with ITSO5 services',
  );
  await page.getByRole('region', { name: 'EV1 4K' }).locator('.block-map .part-backup').nth(1).hover();
  await window.shows('The chip keeps a second copy');
  await window.look('scheme-budget');
  await window.lay('ITSO');
  await window.button('Measure the card on the reader').click();
  await expect(page.getByRole('region', { name: 'This card' })).toContainText('Free now3,104');
  await window.button(/Apply.*Stop keeping room for ITSO/).click();
  await window.look('scheme-savings');

  await window.button('Publish').click();
  await window.button('Publish it').click();
  await window.shows('Exampleshire card, version 1, as published');
  const exported = join(cli.folder, 'scheme.json');
  await window.saving(exported, () => window.button('Export').click());
  const sheet = (name, as) =>
    window.saving(join(cli.folder, name), () => window.menu('Integrator sheet', as));
  expect(String(await sheet('sheet.pdf', 'As PDF'))).toMatch(/^%PDF/);
  expect(
    JSON.parse(await sheet('sheet.json', 'As JSON'))
      .applications.at(-1)
      .files.at(-2),
  ).toMatchObject({ type: 'value', communication: 'enciphered' });
  await window.choose('Import', cli.file('wrong.json', TESS));
  await window.shows('wrong.json is not a Cardwright scheme');
  await window.button('Dismiss').click();

  await window.goTo('Desk');
  await page.getByRole('checkbox', { name: 'Swimming' }).check();
  await window.field('Locker (optional)').fill('42');
  await window.issue({ ...TESS, pin: '4821' });
  await window.goTo('Scheme');
  await window.tab('Versions');
  await expect(page.getByRole('row', { name: 'Library and Swimming' }).getByRole('cell').nth(2)).toHaveText(
    '1',
  );
  await window.look('scheme-versions');

  for (const scheme of ['exampleshire-card', exported]) {
    const holder = { ...TESS, pin: '4821', services: { swimming: { DF01: '7' } } };
    expect(
      await cli.issue(`sim:${await cli.card('card.json', 'd40', '--force')}`, holder, scheme),
    ).toMatchObject({ code: 0 });
  }
});
