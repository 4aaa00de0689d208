import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import zxing from '@zxing/library';
import { ROOT, TESS } from './support/cli';
import { test } from './support/window';

const textOf = (pdf, ...area) => String(execFileSync('pdftotext', [...area, pdf, '-']));
const points = (mm) => String(Math.round((mm * 72) / 25.4));

/** What shows through the window of a DL envelope. */
const addressOf = (pdf) =>
  textOf(pdf, '-l', '1', '-x', points(20), '-y', points(48), '-W', points(90), '-H', points(38)).trim();

/** As a scanner sees the first page, printed at a card printer's 300 dpi. */
function barcodeOf(pdf, reader) {
  const pgm = execFileSync('pdftoppm', ['-gray', '-r', '300', '-l', '1', pdf]);
  const [, width, height] = pgm.toString('latin1', 0, 20).split(/\s/).map(Number);
  const pixels = new zxing.RGBLuminanceSource(
    new Uint8ClampedArray(pgm.subarray(-width * height)),
    width,
    height,
  );
  const hints = new Map([[zxing.DecodeHintType.TRY_HARDER, true]]);
  return reader.decode(new zxing.BinaryBitmap(new zxing.HybridBinarizer(pixels)), hints).getText();
}

test('letters can be posted, in either language, and barcodes can be scanned', async ({ window }) => {
  const page = await window.open();
  const saved = async (name, act) => {
    const path = join(ROOT, 'test-results', `paper-${name}.pdf`);
    await window.saving(path, act);
    return path;
  };
  const publish = async () => {
    await window.button('Publish').click();
    await window.button('Publish it').click();
    await window.button('Dismiss').click();
  };
  await window.field('Scheme').selectOption('starter');
  await window.goTo('Scheme');
  await window.field('Name').fill('Cyngor Bwrdeistref Sirol Enghraifft / Exampleshire County Borough');
  await window.tab('Record');
  await window.look('scheme-record');
  await window.tab('Card and letters');
  await window.field('Print the back of the card too').check();
  await window.fill({
    'Who letters are from': 'Exampleshire Council',
    'Your postal address': 'County Hall\nExampleton\nZZ0 0ZZ',
    'How to contact you': '01632 960000',
  });
  await publish();

  await window.goTo('Desk');
  await window.fillHolder({ ...TESS, forename: 'Thị Diễm Hường', surname: 'Đặng-Madeup' });
  await window.fill({
    'Title (optional)': 'Dr',
    'Street (optional)': 'Example Road',
    'Town or city (optional)': 'Exampleton',
  });
  await window.field('Language (optional)').selectOption('both');
  await page.getByLabel('Choose one for them').check();
  await window.button('Continue').click();
  await window.look('desk-photo');
  await window.button('Skip the photo').click();
  await window.lay('Blank');
  await window.button('Write this card').click();
  const [card, letter, pinLetter] = [
    await saved('card', () => window.button('Save the card as PDF').click()),
    await saved('letter', () => window.button('Save the letter as PDF').click()),
    await saved('pin', () => window.button('Save the PIN letter as PDF').click()),
  ];
  const number = barcodeOf(card, new zxing.Code128Reader());
  expect(number).toMatch(/^\d{16}$/);
  expect(textOf(card).replaceAll(' ', '')).toContain(number);
  expect(textOf(card)).toMatch(/Daw i ben.*If you find this card/s);
  expect(addressOf(letter).split(/\n+/)).toEqual([
    'Dr Thị Diễm Hường Đặng-Madeup',
    '1 Example Road',
    'Exampleton',
    'ZZ1 1ZZ',
  ]);
  expect(textOf(letter)).toMatch(/County Hall.*Annwyl.*Dear.*separate letter.*Yours sincerely/s);
  const [pin] = /^\d{4}$/m.exec(textOf(pinLetter).replace(/(?<=\d) (?=\d)/g, ''));
  expect(textOf(letter)).not.toMatch(new RegExp(`^${pin}$`, 'm'));
  await window.written();

  await window.goTo('Scheme');
  await window.field('Barcode').selectOption('codabar');
  await publish();
  await window.goTo('Desk');
  await window.button('Open their record').click();
  const again = await saved('codabar', () => window.menu('Print', 'Save the card as PDF'));
  expect(barcodeOf(again, new zxing.CodaBarReader())).toContain(number);
});
