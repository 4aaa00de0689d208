import { expect } from '@playwright/test';
import { TESS } from './support/cli';
import { test } from './support/window';

test('a newcomer issues a practice card in five clicks', async ({ window }) => {
  const page = await window.open();
  await window.at('Issue a card');
  await expect(page.getByText('Practice', { exact: true })).toBeVisible();
  await window.look('desk-first-run');
  await window.button('Fill in a made-up person').click();
  await window.toCheck();
  await window.button('Place a blank from the tray').click();
  await window.button('Write this card').click();
  await window.at('Writing Tess Testcard’s card');
  await window.at('Print the card and letter');
  await window.look('desk-print');
  await window.written();
  await window.shows('6337 1000 0000 0001');
  await window.look('desk-done');

  await window.button('Remove card').click();
  await window.lay('Tess Testcard');
  await window.at('Tess Testcard');
  await window.look('cardholder');
  await window.lay('Blank');
  await window.at('Issue a card');
  await expect(window.field('Forename')).toHaveValue('');
});

test('the form forgives, explains and loses nothing', async ({ window }) => {
  const page = await window.open();
  await window.useScheme('starter');
  await window.fillHolder({
    ...TESS,
    forename: ' Zoë ',
    surname: '<b>O’Madeup</b>',
    postcode: 'zz1',
    dateOfBirth: '1981-02-29',
  });
  await page.getByRole('checkbox', { name: 'Library' }).check();
  await page.getByRole('checkbox', { name: 'Leisure' }).check();
  await window.button('Continue').click();
  await expect(page.locator('.error-summary')).toBeFocused();
  await expect(page.locator('.error-summary li')).toHaveText([
    /real date/,
    /full UK postcode/,
    'Enter the borrower number',
    'Enter the PIN',
  ]);
  await window.look('desk-errors');
  await window.button('Enter the borrower number').click();
  await page.keyboard.type('L0042');
  await window.look('desk-services');
  await window.fillHolder({ dateOfBirth: '1981-feb-28', postcode: 'zz11zz', pin: '4821' });
  await window.field('PIN again').fill('4812');

  await window.goTo('Settings');
  await window.goTo('Desk');
  await window.button('Continue').click();
  await window.button('The two PINs must be the same').click();
  await window.field('PIN again').fill('4821');
  await page.keyboard.press('Enter');
  await window.button('Skip the photo').click();
  await window.at('Check the details');
  await window.shows('“Zoë” goes on the chip as “Zoe”');
  await expect(page.getByRole('row', { name: 'Surname' })).toContainText('<b>O’Madeup</b>');
  await expect(page.getByRole('row', { name: 'Postcode' })).toContainText('ZZ1 1ZZ With the PIN');
  await window.lay('EV1 4K + ITSO');
  await window.shows('travel pass will be left');
  await window.look('desk-check');

  await window.button('Change Surname').click();
  await expect(window.field('Surname')).toBeFocused();
  await page.getByRole('checkbox', { name: 'Parking' }).check();
  await window.toCheck();
  await window.lay('EV1 2K');
  await window.shows('too little memory');
  await expect(window.button('Write this card')).toBeDisabled();
  await window.lay('D40');
  await window.button('Write this card').click();
  await window.shows('Directory and card number');
  await page.screenshot({ path: 'test-results/screens/desk-writing-light.png' });
  await window.written();
  await window.shows('Library, Leisure and Parking');
});

test('a card removed too early is finished, even after a restart', async ({ window }) => {
  const page = await window.open();
  await window.lay('Blank');
  await window.fillHolder(TESS);
  await window.toCheck();
  await window.button('Write this card').click();
  await window.shows('Securing the card');
  await window.button('Remove card').click();
  await window.at('The card is not finished');
  await window.lay('Half-written');
  await window.shows('half-written for Tess Testcard');
  await window.look('desk-interrupted');
  await window.button('Finish this card').click();
  await expect(page.locator('.stages li')).not.toHaveCount(1);
  await window.button('Stop').click();
  await window.shows('You stopped it');

  await window.close();
  await window.open();
  await window.goTo('Cardholders');
  await window.shows('Half-written: place each');
  await window.look('cardholders');
  await window.lay('Half-written');
  await window.button('Finish this card').click();
  await window.written();
  await window.shows('6337 1000 0000 0001');
});

test('a card is issued by keyboard alone', async ({ window }) => {
  const { keyboard } = await window.open();
  const tabTo = async (target) => {
    for (
      let presses = 0;
      presses < 60 && !(await target.evaluate((element) => element.matches(':focus')));
      presses++
    )
      await keyboard.press('Tab');
    await expect(target).toBeFocused();
  };
  await tabTo(window.field('Forename'));
  for (const text of ['Tess', 'Testcard', '29', '2', '1980']) {
    await keyboard.type(text);
    await keyboard.press('Tab');
  }
  await tabTo(window.field('House name or number'));
  await keyboard.type('1');
  await tabTo(window.field('Postcode'));
  await keyboard.type('zz1 1zz\n');
  await window.at('Take their photo');
  await keyboard.press('Enter');
  await tabTo(window.button('Place a blank from the tray'));
  await keyboard.press('Enter');
  await expect(window.button('Write this card')).toBeEnabled();
  await keyboard.press('Enter');
  await expect(window.button('Continue')).toBeVisible();
  await keyboard.press('Enter');
  await window.at('Hand over the card');
  await keyboard.press('Enter');
  await expect(window.field('Forename')).toBeFocused();
});

test('a half-written card is given up for another blank', async ({ window }) => {
  await window.open();
  await window.lay('Blank');
  await window.fillHolder(TESS);
  await window.toCheck();
  await window.button('Write this card').click();
  await window.shows('Securing the card');
  await window.button('Remove card').click();
  await window.button('Use another blank').click();
  await expect(window.button('Give it up')).not.toBeFocused();
  await window.look('desk-give-up');
  await window.button('Give it up').click();
  await window.button('Place a blank from the tray').click();
  await window.button('Write this card').click();
  await window.written();
  await window.shows('6337 1000 0000 0002');
});
