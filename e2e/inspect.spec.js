import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { material } from '../electron/testing/material';
import { FREDERICK, freefare, TESS } from './support/cli';
import { test } from './support/window';

const saveFromMenu = (window, path, item) => window.saving(path, () => window.menu('Save', item));

test('a card is explained in words, then byte by byte', async ({ window, cli }) => {
  const page = await window.open();
  await window.useScheme('starter');
  await page.getByRole('checkbox', { name: 'Library' }).check();
  await window.field('Borrower number').fill('<i>L0042</i>');
  await window.fillHolder({ ...TESS, pin: '4821' });
  await window.toCheck();
  await window.button('See the bytes').click();
  await window.shows('CCDA › Free Access File');
  await window.goTo('Desk');
  await window.lay('ITSO');
  await window.button('Write this card').click();
  await window.written();
  await window.button('Open their record').click();
  await window.goTo('Inspect');
  await window.tab('Trace');
  await window.shows(/Issuing a card: \d+ exchanges/);
  await window.look('inspect-trace');
  expect(
    String(
      await window.saving(join(cli.folder, 'trace.txt'), () => window.button('Save for support').click()),
    ),
  ).toContain('ChangeKey: key 1');

  await window.button('Read the card').click();
  await window.shows('From the reader');
  await window.tab('Summary');
  await window.shows('No faults found in what could be read');
  await window.shows('<i>L0042</i>');
  await window.shows('633597000000000015, valid until 31 December 2035');
  await window.look('inspect-summary');
  await window.button('Open 2 locked items with the PIN').click();
  await window.field('PIN').fill('1111');
  await page.keyboard.press('Enter');
  await window.shows('did not accept that PIN');
  await window.field('PIN').fill('4821');
  await page.keyboard.press('Enter');
  await window.shows('ZZ1 1ZZ');

  await window.tab('Bytes');
  const explanation = page.getByRole('region', { name: 'Explanation' });
  const lit = page.getByRole('gridcell', { selected: true });
  await window.shows('Write: key 1');
  await page.getByRole('treeitem', { name: 'Forename' }).click();
  await expect(lit).toHaveText('DF 32 05 00 54 65 73 73'.split(' '));
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('ArrowDown');
  await expect(lit).toHaveText(['DF', '32']);
  await page.keyboard.press('Tab');
  await page.keyboard.press('ArrowDown');
  await expect(explanation).toContainText('Value: Testcard');
  await expect(page.getByRole('treeitem', { selected: true })).toHaveText('Value Testcard');
  await window.look('inspect-bytes');
  await page.getByRole('gridcell').last().click();
  await expect(explanation).toContainText('Standard 2.3.3');

  await window.field('Mask personal data').click();
  await expect(page.locator('main, header').filter({ hasText: /Tess|54\s*65\s*73/ })).toHaveCount(0);
  await window.tab('Summary');
  await expect(page.locator('main')).not.toContainText(/Tess|ZZ1|\b1980\b/);
  await window.field('Mask personal data').click();

  await window.tab('Memory');
  await window.button(/^CCDA/).click();
  await window.shows('The chip keeps a second copy of all 128 bytes');
  await window.look('inspect-memory');
  await window.tab('Compare');
  await window.button('The register').click();
  await window.shows('No differences from the register');
  await window.button('The card on the reader').click();
  await window.shows('No differences from the card that was on the reader');
  await window.lay('Blank');
  await expect(page.locator('main')).not.toContainText('No differences');

  await window.button('Remove card').click();
  await window.shows('From a card that is no longer on the reader');
  await window.tab('Summary');
  await expect(page.locator('main')).not.toContainText('Valid card');
  await window.lay('Blank');
  await window.shows('A blank DESFire');
  await window.lay('Tess');
  await window.shows('Valid card');
  await window.button('Remove card').click();
  await window.shows('Place a card on the reader, or drop a file here');
  await expect(page.locator('main')).not.toContainText(/Tess|From the reader/);
  await window.look('inspect-card-gone');

  const tray = join(cli.home, 'practice', 'tray');
  const path = readdirSync(tray)
    .map((name) => join(tray, name))
    .find((file) => readFileSync(file, 'utf8').includes('DF3309'));
  const sound = readFileSync(path, 'utf8');
  writeFileSync(path, sound.replace('DF3309', 'DF3348'));
  await window.goTo('Learn');
  await window.lay('Tess');
  await window.goTo('Inspect');
  await window.shows('Repair shows what this desk can put right');
  await window.look('inspect-damaged');
  await window.button('Repair').click();
  await window.shows('Surname cannot be read, and will be put back');
  await window.look('inspect-repair');
  await window.button('Repair the card').click();
  await window.shows('The card is repaired.');
  await window.shows('Valid card');
  expect(readFileSync(path, 'utf8')).toBe(sound);
  await window.button('Check for damage').click();
  await window.shows('Nothing of ours on this card is damaged');
  await expect(window.button('Repair the card')).toBeHidden();
  await window.look('inspect-undamaged');
});

test('a faulty image is found out, compared and reported on', async ({ window, cli }) => {
  const card = await cli.card('card.json');
  await cli.issue(`sim:${card}`);
  await cli.run('inspect', card, '--save', 'good.json');
  const good = join(cli.folder, 'good.json');
  const bad = cli.file(
    'bad.json',
    readFileSync(good, 'utf8')
      .replace('DF3308', 'DF3348')
      .replace('"EFFF"', '"EEEE"')
      .replace('"settings": 11', '"settings": 15'),
  );

  const page = await window.open();
  await window.goTo('Inspect');
  await window.choose('Open a file', bad);
  await window.shows('This card has 3 faults');
  await window.button('See 4 findings').click();
  await window.look('inspect-conformance');
  await page
    .getByRole('listitem')
    .filter({ hasText: 'tlv-lengths' })
    .getByRole('button', { name: 'Show the bytes' })
    .click();
  await window.shows('Reading stopped at byte 34: tag DF33 claims 72 bytes');
  await window.look('inspect-broken');
  await window.tab('Compare');
  await window.choose('A file', good);
  await expect(page.getByRole('row', { name: 'Surname' })).toContainText('Not thereYeulett');
  await window.look('inspect-compare');

  const report = JSON.parse(await saveFromMenu(window, join(cli.folder, 'report.json'), 'Report as JSON'));
  expect(report).toEqual({ ...(await cli.run('inspect', bad, '--json')).json, source: undefined });
  expect(String(await saveFromMenu(window, join(cli.folder, 'report.pdf'), 'Report as PDF'))).toMatch(
    /^%PDF/,
  );
  expect(JSON.parse(await saveFromMenu(window, join(cli.folder, 'again.json'), 'Card image'))).toEqual(
    JSON.parse(readFileSync(bad, 'utf8')),
  );
});

test('dropped files and pasted hex are opened, or refused with the cause', async ({ window, cli }) => {
  const page = await window.open();
  const drop = async (name, text) => {
    const dataTransfer = await page.evaluateHandle(
      ([fileName, content]) => {
        const transfer = new globalThis.DataTransfer();
        transfer.items.add(new File([content], fileName));
        return transfer;
      },
      [name, text],
    );
    await page.locator('main').dispatchEvent('drop', { dataTransfer });
  };
  await drop('letter.txt', 'Dear Sir');
  await window.shows('letter.txt is not a card dump');
  await window.choose('Open a file', cli.file('huge.nfc', Buffer.alloc(6_000_000)));
  await window.shows('huge.nfc is too large');
  await drop('blank.json', readFileSync(await cli.card('blank.json', 'd40'), 'utf8'));
  await window.shows('A blank DESFire MF3ICD40');

  const farebot = material('samples/dumps/farebot-7-cards.json');
  if (farebot) {
    await window.choose('Open a file', farebot);
    await window.field('Card in the file').selectOption('2');
    await window.shows('EF2014');
    await window.look('inspect-other-card');
  }

  await window.button('Paste hex').click();
  await window.field('Hex').fill('e0 07 5');
  await window.button('Decode').click();
  await window.shows('each byte needs two');
  await window.look('inspect-paste');
  await window.field('Hex').fill('0xE0,0x0C\n50:05:00:43:43:44:41 DF7F0209AB');
  await window.button('Decode').click();
  await expect(page.getByRole('treeitem', { name: /Service label|Tag DF7F/ })).toHaveText([
    'Service label CCDA',
    'Tag DF7F AB',
  ]);
});

test('a card that is not ours opens in Inspect when it is placed on the reader', async ({ window, cli }) => {
  await window.open();
  const card = join(cli.home, 'practice', 'tray', '1.json');
  const state = JSON.parse(readFileSync(card, 'utf8'));
  state.applications.push({ aid: 'F40111', keySettings: 15, keyType: '3des', keys: [], files: [] });
  cli.file(join('home', 'practice', 'tray', '1.json'), state);
  await window.lay('EV1 4K');
  await window.at('Inspect');
  await window.shows('This card has 3 faults');
});

test('inspect on the command line needs no keys, and exits 0 whenever it can report', async ({ cli }) => {
  const card = await cli.card('card.json', 'ev1-4k', '--uid', '04782E21801D80');
  expect(await cli.run('inspect', '--reader', `sim:${card}`, '--json')).toMatchObject({
    code: 0,
    json: { applications: [], summary: { verdict: 'blank' } },
  });
  await cli.issue(`sim:${card}`, { ...FREDERICK, pin: '4821' }, 'starter');
  const { json } = await cli.run('inspect', '--reader', `tcp:${await cli.serve(card)}`, '--json');
  expect(json).toMatchObject({
    chip: 'ev1-4k',
    uid: '04782E21801D80',
    findings: [],
    citizen: { cardNumber: FREDERICK.cardNumber, expiry: FREDERICK.expiry },
  });
  expect(json.citizen.services[0].items.at(-1)).toEqual({
    tag: 'DF57',
    name: 'Postcode',
    file: 3,
    locked: true,
  });
  expect(
    (await cli.run('inspect', '--reader', `sim:${card}`, '--practice', '--pin-stdin', { input: '4821\n' }))
      .stdout,
  ).toContain('Postcode: PE15 9LX');
  const repair = async (...more) =>
    (await cli.run('repair', '--reader', `sim:${card}`, '--practice', '--json', ...more)).json;
  writeFileSync(card, readFileSync(card, 'utf8').replace('DF3308', 'DF3348'));
  expect((await repair('--dry-run')).rewrites).toMatchObject([
    { what: expect.stringContaining('layout') },
    { erases: expect.stringMatching(/^DF3348/) },
    { what: expect.stringContaining('Surname') },
  ]);
  expect(await repair()).toMatchObject({ outcome: 'repaired', beyond: [] });
  expect(await cli.run('inspect')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('either a file or --reader'),
  });
});

if (freefare) {
  test('the card that libfreefare encodes is read as the standard’s example', async ({ cli }) => {
    const port = await cli.serve(await cli.card('card.json'));
    await freefare(port, 'encode');
    const { summary } = (await cli.run('inspect', '--reader', `tcp:${port}`, '--json')).json;
    expect(summary).toMatchObject({ verdict: 'sound', holderName: 'Frederick Yeulett' });
  });
}
