import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { ROOT, TESS } from './support/cli';
import { test } from './support/window';

// Left to itself, the decoder would be fetched from the web.
const decoder = createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm');
prepareZXingModule({ overrides: { wasmBinary: readFileSync(decoder) } });

const textOf = (pdf, ...area) => String(execFileSync('pdftotext', ['-q', ...area, pdf, '-']));
const points = (mm) => String(Math.round((mm * 72) / 25.4));

/** What shows through the window of a DL envelope. */
const addressOf = (pdf) =>
  textOf(pdf, '-l', '1', '-x', points(20), '-y', points(48), '-W', points(90), '-H', points(38)).trim();

/** As a scanner sees the first page, printed at a card printer's 300 dpi. */
async function barcodesOf(pdf) {
  const found = await readBarcodes(execFileSync('pdftoppm', ['-q', '-png', '-r', '300', '-l', '1', pdf]));
  return found.map(({ format, text }) => [format, text]);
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
  await window.useScheme('starter');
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
  expect(await barcodesOf(card)).toEqual([['Code128', '6337100000000001']]);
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
  expect(await barcodesOf(again)).toEqual([['Codabar', 'A6337100000000001A']]);
});
