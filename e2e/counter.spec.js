import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TESS } from './support/cli';
import { test } from './support/window';

test('someone who rings up is helped with no card, which catches up at its next tap', async ({ window }) => {
  const page = await window.open();
  await window.useScheme('starter');
  await window.fill({ 'Street (optional)': 'Example Road', 'Phone (optional)': '07700 900123' });
  await window.issue({ ...TESS, pin: '4821' });
  await window.button('Remove card').click();

  await window.goTo('Cardholders');
  await window.field('Search').fill('07700900123');
  await page.keyboard.press('Enter');
  await window.button('Edit details').click();
  await window.fill({ Surname: 'Newname', Postcode: 'ZZ9 9ZZ' });
  await window.button('Continue').click();
  await window.shows('will be updated when it is next presented');
  await window.look('edit-without-card');
  await window.button('Save').click();
  await window.shows('Their card does not have the latest details');
  await expect(page.getByRole('main')).toContainText(/Testcard.*Newname/);
  await window.look('cardholder-behind');

  await window.lay('Tess');
  await window.at('Card updated');
  await window.shows('What is printed on the card is out of date');
  await window.button('Open their record').click();
  await window.button('Reset PIN').click();
  await window.fill({ 'New PIN': '1357', 'New PIN again': '1357' });
  await window.look('reset-pin');
  await window.button('Set the new PIN').click();
  await window.shows('The new PIN is on the card');

  await window.button('Suspend').click();
  await window.shows('Suspended card');
  await expect(page.locator(':focus')).toContainText('Suspended card');
  await window.look('cardholder-suspended');
  await window.button(/reinstate it/).click();
  await window.shows('Valid card');

  await window.button('Remove card').click();
  await window.button('Replace').click();
  await window.button('Continue').click();
  await window.lay('Blank');
  await window.button('Write this card').click();
  await window.button('Continue').click();
  await window.shows('Go on without the PIN letter?');
  await window.button('Go back').click();

  await window.goTo('Cardholders');
  await window.button('Edit details').click();
  await window.shows('First finish with Tess Newname’s PIN letter');
  await window.goTo('Cardholders');
  await window.menu('More', 'Erase');
  await window.field('I understand that this cannot be undone').check();
  await window.button('Erase the record').click();
  await window.shows('Nobody matches');
  await window.goTo('Desk');
  await window.at('Issue a card');
});

test('a list of deaths is reviewed, applied and undone, and other systems are told', async ({
  window,
  cli,
}) => {
  await window.open();
  await window.issue(TESS);
  await window.goTo('Cardholders');
  await window.tab('Deaths and moves');
  await window.choose(
    'Choose the list',
    cli.file(
      'deaths.csv',
      'Forename,Surname,DOB,Postcode\nTess,Testcard,29/2/1980,ZZ8 8ZZ\nNo,Body,1/1/1930,ZZ1 1ZZ',
    ),
  );
  await window.shows('Possible matches');
  await expect(window.button('Close 0 records')).toBeDisabled();
  await window.page.getByRole('checkbox', { name: 'Tess Testcard' }).check();
  await window.look('list-review');
  await window.button('Close 1 record').click();
  await window.button('Close them').click();
  await window.shows('1 record closed');

  await window.tab('Find');
  await window.field('Search').fill('Mrs Testcard');
  await window.button('Tess Testcard').click();
  await window.button('Replace').click();
  await window.lay('Blank');
  await window.shows('ready to issue');
  await window.shows('This record is closed: deceased');
  await expect(window.button('Write this card')).toBeDisabled();
  await window.look('check-closed-record');

  await window.goTo('Cardholders');
  await window.button('All cardholders').click();
  await window.tab('Hotlist');
  const hotlist = await window.saving(join(cli.folder, 'hotlist.txt'), () =>
    window.menu('Export all', 'card numbers'),
  );
  expect(String(hotlist).trim()).toBe('6337100000000001');
  await window.tab('Deaths and moves');
  await window.button(/^Undo/).click();
  await window.button('Undo it').click();
  await window.shows('1 record reopened');

  await window.tab('Other systems');
  await window.field('Format').selectOption('koha');
  await window.look('other-systems');
  await window.field('Format').selectOption('csv');
  const feed = await window.saving(join(cli.folder, 'changes.csv'), () => window.button('Export').click());
  expect(String(feed)).toContain('Testcard');
  await window.shows('Changes');
  await expect(window.field('Changes')).toHaveValue('since');
});
