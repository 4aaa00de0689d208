import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TESS } from './support/cli';
import { test } from './support/window';

const ZOE = { ...TESS, forename: 'Zoë', surname: 'O’Madeup', dateOfBirth: '2004-07-21' };

async function search(window, text) {
  await window.goTo('Cardholders');
  await window.field('Search').fill(text);
}

test('a cardholder is found, changed, replaced and erased', async ({ window, cli }) => {
  const page = await window.open();
  await window.issue(ZOE);
  await window.button('Next cardholder').click();
  await window.fillHolder({ ...ZOE, forename: 'Zoe', postcode: 'ZZ2 2ZZ' });
  await window.toCheck();
  await window.shows('may be in the register already');
  await window.look('desk-duplicate');
  await window.button('Back').click();
  await search(window, 'omade ZOE');
  await window.shows('1 person');
  await window.look('cardholders-search');
  await window.button('Zoë O’Madeup').click();

  await window.button('Edit details').click();
  await expect(window.field('Surname')).toHaveValue('O’Madeup');
  await window
    .field('House name or number')
    .fill('The Old Fictional Rectory, Little Example on the Wold, Madeupshire');
  await page.getByRole('checkbox', { name: 'Library' }).check();
  await window.field('Borrower number').fill('L0042');
  await window.button('Continue').click();
  await window.shows('so it gets a file of its own');
  await window.look('amend-check');
  await window.button('Save and update the card').click();
  await window.shows('Directory and card number');
  await window.button('Remove card').click();
  await window.lay('Half-written');
  await window.button('Finish this card').click();
  await window.at('Card updated');
  // The form that was put by for the amendment is still there.
  await window.button('Next cardholder').click();
  await expect(window.field('Postcode')).toHaveValue('ZZ2 2ZZ');

  await window.button('Remove card').click();
  await window.lay('Zoë');
  await window.shows('L0042');
  await window.button('Replace').click();
  await window.field('Reason').selectOption('stolen');
  await window.button('Continue').click();
  await window.lay('Blank');
  await window.button('Write this card').click();
  await window.written();
  await window.lay('Cancelled');
  await window.shows(/The card on the reader was cancelled on .*: stolen/);
  await window.look('cardholder-cancelled');
  await window.button('Wipe it for use again').click();
  await expect(window.button('Wipe it')).toBeDisabled();
  await window.field('This card has been handed back').check();
  await window.look('cardholder-wipe');
  await window.button('Wipe it').click();
  await window.shows('The card is blank again');
  await expect(window.status('Card')).toContainText('Blank card');

  const held = JSON.parse(
    await window.saving(join(cli.folder, 'zoe.json'), () => window.menu('More', 'Export their data')),
  );
  expect(held).toMatchObject({
    details: { forename: 'Zoë' },
    cards: [{ status: 'issued' }, { status: 'blanked' }],
  });
  await window.button('Cancel card').click();
  await window.button('Cancel card', page.getByRole('dialog')).click();
  await window.shows('No valid card');
  await window.menu('More', 'Erase');
  await window.field('I understand that this cannot be undone').check();
  await window.button('Erase the record').click();
  await window.shows('Nobody matches');
  await window.button('Dismiss').click();

  await window.tab('Hotlist');
  await window.look('cardholders-hotlist');
  expect(
    String(
      await window.saving(join(cli.folder, 'hotlist.csv'), () =>
        window.menu('Export all', 'For a spreadsheet'),
      ),
    ),
  ).toMatch(/0002,.*Lost\r\n6337 1000 0000 0001,,.*Stolen/);
  await window.tab('Reports');
  await expect(page.locator('.tiles strong')).toHaveText(['1', '1', '1', '0']);
  await window.look('cardholders-figures');
  await window.tab('Audit log');
  await window.button('Verify').click();
  await window.shows('The log is whole');
  await window.shows('Could not write a card: it left the reader');
  await window.look('cardholders-audit');
  await window.field('Action').selectOption('erased');
  await expect(page.getByRole('row')).toHaveCount(2);
  expect(
    String(await window.saving(join(cli.folder, 'audit.csv'), () => window.button('Export as CSV').click()))
      .trim()
      .split('\n'),
  ).toHaveLength(2);
});

/** Red on the left and blue on the right as stored, with a note to turn it a quarter clockwise: so red is on top. */
async function sidewaysJpeg(page, width = 900, height = 700) {
  const url = await page.evaluate(
    (size) => {
      const canvas = Object.assign(globalThis.document.createElement('canvas'), size);
      ['red', 'blue'].forEach((fillStyle, half) =>
        Object.assign(canvas.getContext('2d'), { fillStyle }).fillRect(450 * half, 0, 450, 700),
      );
      return canvas.toDataURL('image/jpeg');
    },
    { width, height },
  );
  const exif = Buffer.from(
    'FFE10022457869660000' + '4D4D002A00000008' + '0001011200030000000100060000' + '00000000',
    'hex',
  );
  const jpeg = Buffer.from(url.split(',')[1], 'base64');
  return Buffer.concat([jpeg.subarray(0, 2), exif, jpeg.subarray(2)]);
}

test('a card face gets its colours, logo and photo, and prints at true size', async ({ window, cli }) => {
  const page = await window.open();
  const picture = cli.file('photo.jpg', await sidewaysJpeg(page));
  await window.goTo('Scheme');
  await window.field('Name').fill('Exampleshire card');
  await window.tab('Card and letters');
  await window.fill({
    Background: '#4a2a6b',
  });
  await window.choose('Choose a logo', picture);
  await expect(page.locator('.card-face-top img')).toBeVisible();
  await window.look('scheme-face');
  await window.button('Publish').click();
  await window.button('Publish it').click();
  await window.button('Dismiss').click();
  await window.goTo('Desk');
  await window.issue(ZOE);
  await window.button('Open their record').click();

  await window.button('Add a photo').click();
  await window.choose('Choose a file', cli.file('huge.jpg', Buffer.alloc(21 * 1024 * 1024)));
  await window.shows('the limit for a picture is 20 MB');
  await window.choose('Choose a file', cli.file('letter.jpg', 'Dear Sir'));
  await window.shows('letter.jpg is not a picture');
  await window.choose('Choose a file', cli.file('phone.jpg', '\0\0\0\x18ftypheic\0\0\0\0mif1heic'));
  await window.shows('HEIC');
  await window.choose('Choose a file', cli.file('cut.jpg', readFileSync(picture).subarray(0, 200)));
  await window.shows('damaged or incomplete');
  await window.choose('Choose a file', cli.file('tiny.jpg', await sidewaysJpeg(page, 45, 35)));
  await window.shows('will print blurred');
  await window.choose('Choose a file', picture);
  const crop = page.locator('.crop canvas');
  const redAt = (...points) =>
    crop.evaluate(
      (canvas, all) => all.map(([x, y]) => canvas.getContext('2d').getImageData(x, y, 1, 1).data[0] > 128),
      points,
    );
  await expect.poll(() => redAt([400, 20], [20, 520])).toEqual([true, false]);
  await expect(crop).toBeFocused();
  for (const key of [...Array(12).fill('+'), ...Array(16).fill('ArrowDown')]) await page.keyboard.press(key);
  await expect.poll(() => redAt([20, 520])).toEqual([true]);

  await window.button('Rotate').click();
  await expect.poll(() => redAt([400, 520], [20, 20])).toEqual([true, false]);

  await window.button('Use the camera').click();
  await expect.poll(() => page.locator('video').evaluate((video) => video.readyState)).toBe(4);
  await window.button('Take the photo').click();
  await expect.poll(() => redAt([20, 520])).toEqual([false]);
  await window.look('photo');
  await window.button('Use this photo').click();
  await expect(page.locator('.card-face-photo')).toBeVisible();
  await window.look('cardholder-face');

  const pagesOf = async (name, item) => {
    const pdf = (await window.saving(join(cli.folder, name), () => window.menu('Print', item))).toString(
      'latin1',
    );
    return [...pdf.matchAll(/MediaBox \[0 0 ([\d.]+) ([\d.]+)/g)].map((box) =>
      box.slice(1).map((points) => Math.round((points * 25.4) / 72)),
    );
  };
  expect(await pagesOf('face.pdf', 'Save the card as PDF')).toEqual([[86, 54]]);
  expect(await pagesOf('letter.pdf', 'Save the letter as PDF')).toEqual([[210, 297]]);

  // There is no printer here, so this sees only what the system's would be asked for.
  await window.app.evaluate(
    ({ BrowserWindow }) =>
      (BrowserWindow.getAllWindows()[0].webContents.print = (options, done) =>
        done(false, JSON.stringify(options.pageSize))),
  );
  await window.menu('Print', 'Print the card');
  await window.shows('did not take it ({"width":85600,"height":53980})');
});
