import { expect } from '@playwright/test';
import { onEachDriver, test, VIRTUAL_READER } from './support/pcscd';

test('an old card is read, and moved to a DESFire', async ({ window }) => {
  const page = await window.open();
  await window.fill({ Surname: 'Halftyped' });
  await window.button('Add a practice card').click();
  await window.field('Chip').selectOption('classic-1k');
  await window.button('Add to the tray').click();
  await window.goTo('Inspect');
  await window.lay('Older card');
  await window.shows('An older citizen card, on a MIFARE Classic 1K');
  await page.getByText('The UID as door').click();
  await window.look('classic-summary');
  await window.tab('Sectors');
  await expect(window.button(/^Sector 9 /)).toContainText('Not read');
  await window.look('classic-sectors');
  await window.button(/^Sector 0 /).click();
  await expect(page.getByRole('grid').getByRole('row').last()).toContainText(
    '••••••••••••787788C1••••••••••••',
  );
  await window.look('classic-bytes');
  await window.tab('Summary');
  await window.button('Move to DESFire').click();
  await window.look('classic-move');
  await window.button('Fill in the form').click();
  await expect(window.field('Borrower number')).toHaveValue('L0007');
  await window.toCheck();
  await window.lay('Blank');
  await window.button('Write this card').click();
  await window.written();
  await window.shows('Olive Oldcard');
});

onEachDriver(() => {
  test('a Classic 4K is read through pcscd, with and without the scheme’s key', async ({ cli, pcscd }) => {
    await pcscd.lay(await cli.card('old.json', 'classic-4k', '--sample'));
    const inspect = async (...args) =>
      (await cli.run('inspect', '--reader', `pcsc:${VIRTUAL_READER}`, '--json', ...args)).json;
    const keyless = await inspect();
    expect([keyless.chip, keyless.mad.length, keyless.citizen]).toEqual(['classic-4k', 38, undefined]);
    const { citizen, sectors } = await inspect(
      '--classic-keys',
      cli.file('keys.txt', '1-39 A 505241435443\r\n'),
    );
    expect(citizen.cardNumber).toBe('6337100000009901');
    expect(sectors.filter(({ state }) => state !== 'read')).toMatchObject([{ sector: 9 }]);
  });
});
