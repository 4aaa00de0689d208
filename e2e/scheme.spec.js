import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TESS } from './support/cli';
import { test } from './support/window';

test('a scheme is edited, budgeted and published, and the desk’s form follows', async ({ window, cli }) => {
  let page = await window.open();
  await window.goTo('Scheme');
  const glance = (chip) => page.getByRole('group', { name: chip, exact: true });
  await expect(glance('EV1 2K')).toContainText('768 to spareFits');
  await window.field('Name').fill('Exampleshire card');
  await window.field('Keep room for ITSO').check();
  await expect(glance('EV1 2K')).toContainText('992 shortDoes not fit');
  await window.button('Add a file').click();
  await window.field('Contents').fill('EXAMPLESHIRE');
  await window.field('Name').focus();
  await window.look('scheme-general');

  await window.tab('Services');
  await window.button('Add a service').click();
  await expect(window.field('Name')).toBeFocused();
  await expect(window.button('Publish')).toBeDisabled();
  await page.keyboard.type('Swimming');
  await expect(window.field('Label on the chip')).toHaveValue('Swimming');
  await window.field('Name in files').fill('swimming');
  await window.field('Label on the chip').fill('Swim');
  await window.field('Name').fill('');
  await window.field('Name').pressSequentially('Swimming');
  await expect(window.field('Label on the chip')).toHaveValue('Swim');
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
  await window.shows('You use EV1 2K and D40, which are too small');
  await expect(page.getByRole('heading', { name: 'Buy EV1 4K or larger' })).toBeVisible();
  await expect(page.getByRole('row', { name: 'EV1 4K' })).toContainText('8 services5 services');
  await window.look('scheme-budget');
  await window.button(/^Library/).press('Enter');
  await window.shows('The chip keeps a second copy');
  await window.lay('ITSO');
  await window.button('Measure the card on the reader').click();
  await window.shows('The card had 3,104 bytes free');
  await window.look('scheme-budget-chosen');
  await window.button(/Apply.*Stop keeping room for ITSO/).click();
  await window.button('Change the draft').click();
  await expect(glance('D40')).toContainText('Fits');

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

  await window.tab('Services');
  await window.button('Cardholder details').click();
  for (const name of ['Nickname', 'Ward']) {
    await window.button('Add an item').click();
    await expect(window.field('Name on the form').last()).toBeFocused();
    await expect(window.field('Name on the form').last()).toBeInViewport();
    await page.keyboard.type(name);
  }
  await window.shows('CCDA: Index is full');
  await window.look('scheme-findings');
  await window.button('Give it 9 records').click();
  await expect(page.getByText('Index is full')).toBeHidden();
  await window.button('Swimming').click();
  await window.button('Remove this service').click();
  await window.button('Publish').click();
  await window.shows('They touch 3 of its 3 cards in use');
  await expect(window.button('Publish it')).toBeDisabled();
  await window.look('scheme-publish');
  await window.field('Remove Swimming').check();
  await window.button('Publish it').click();
  await window.shows('version 2, as published');
});
