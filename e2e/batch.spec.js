import { join } from 'node:path';
import { expect } from '@playwright/test';
import { test } from './support/window';

const SHEET = [
  'Year 7 cards;;;;;',
  'First name;Last Name;Geboren;House no;Post code;Class',
  'Zoë;O’Madeup;21/07/2014;12b;zz99zz;7a',
  'Sam;Specimen;31/11/2014;3;ZZ2 4AB;7a',
  'Twin;O’Madeup;21/07/2014;12b;ZZ9 9ZZ;7b',
  'Tess;Testcard;29 Feb 2012;1;nowhere;7b',
].join('\r\n');

test('a spreadsheet is matched, fixed and run, hands-free', async ({ window, cli }) => {
  let page = await window.open();
  const sheet = cli.file('year7.csv', SHEET);
  await window.goTo('Batch');
  await window.useScheme('starter');
  expect(
    String(
      await window.saving(join(cli.folder, 'template.csv'), () => window.button('Save a template').click()),
    ),
  ).toContain('Parking: Parking reference');
  await window.choose('Import a spreadsheet', sheet);
  await window.shows('Choose the column for Date of birth');
  await window.look('batch-columns');
  await window.field('Geboren').selectOption('dateOfBirth');
  await window.tab('Problems');
  await window.shows('must be a real date');
  await window.look('batch-problems');
  expect(
    String(
      await window.saving(join(cli.folder, 'mend.csv'), () =>
        window.button('Export them with their reasons').click(),
      ),
    ),
  ).toContain('nowhere,7b,6,"Postcode must');
  await window.button('Fix').first().click();
  await window.field('Geboren').fill('30/11/2014');
  await window.look('batch-mend');
  await window.button('Check it again').click();
  await window.tab('Likely duplicates');
  await window.shows('Like Zoë O’Madeup, in row 3');
  await window.button('Import 3 people').click();

  await page.evaluate(() => {
    const { start } = globalThis.OscillatorNode.prototype;
    globalThis.notes = [];
    globalThis.OscillatorNode.prototype.start = function (...args) {
      globalThis.notes.push(this.frequency.value);
      start.apply(this, args);
    };
  });
  await window.button('Start').click();
  const lane = () => window.status('Practice reader');
  await expect(lane()).toContainText('Place a blank card');
  await window.lay('Blank');
  await expect(lane()).toContainText('Done: remove itZoë O’Madeup');
  await window.lay('Blank');
  await expect(lane()).toContainText('Done: remove itSam Specimen');
  await window.shows(/cards an hour; about 1 minute left/);
  await window.look('batch-run');
  await window.goTo('Desk');
  await window.shows('A batch has the reader');
  await window.look('batch-elsewhere');
  await window.button('Go to the batch').click();
  await window.at('year7.csv');
  await expect(window.button('Go to the batch')).toBeHidden();
  await window.lay('Zoë');
  await expect(lane()).toContainText('Failed');
  expect(await page.evaluate(() => globalThis.notes)).toEqual([880, 1320, 880, 1320, 220, 220, 220]);
  await window.lay('Blank');
  await expect(lane().getByRole('progressbar')).not.toHaveAttribute('value', '0');
  await window.button('Remove card').click();
  await window.shows('It is damaged');
  await window.look('batch-failed');

  await window.close();
  page = await window.open();
  await window.goTo('Batch');
  await window.button('year7.csv').click();
  await window.button('Resume').click();
  await expect(lane()).toContainText('Place a blank card');
  await window.lay('Half-written');
  await window.shows('Everyone has a card');
  await window.button('All batches').click();
  await window.button('Pause the batch').click();
  await expect(window.status('Card')).not.toContainText('A batch is running');
  await window.button('year7.csv').click();
  for (const item of ['Letters as PDF', 'Cards as PDF']) {
    const pdf = await window.saving(join(cli.folder, `${item}.pdf`), () =>
      window.menu('Print', new RegExp(`^${item}`)),
    );
    expect(pdf.toString('latin1').match(/\/MediaBox/g)).toHaveLength(3);
  }

  // The corrected column is remembered, by the command line too, and only the row that was fixed by hand differs.
  const again = await cli.run('import', sheet, '--scheme', 'starter', '--practice', '--json');
  expect(again).toMatchObject({
    code: 0,
    json: {
      imported: 0,
      problems: [
        { row: 4, column: 'Geboren' },
        { row: 6, column: 'Post code' },
      ],
    },
  });
  await window.button('Close the batch').click();
  await window.button('Close it').click();
  await expect(page.getByRole('heading', { name: 'Import a spreadsheet, or drop one here' })).toBeVisible();
});

test('a long file shows its progress, and can be stopped', async ({ window, cli }) => {
  const page = await window.open();
  await window.goTo('Batch');
  const rows = 'Sam,Specimen,3/11/2014,3,ZZ2 4AB\n'.repeat(900_000);
  await window.choose(
    'Import a spreadsheet',
    cli.file('long.csv', `Forename,Surname,DOB,House,Postcode\n${rows}`),
  );
  await expect(page.getByRole('progressbar')).toBeVisible();
  await window.button('Stop').click();
  await window.shows('The import was stopped');
  await window.goTo('Desk');
  await window.goTo('Batch');
  await window.shows('Import a spreadsheet, or drop one here');
});

test('a dry run needs no sign-in, and stores nothing', async ({ cli }) => {
  const dryRun = (text) =>
    cli.run('import', cli.file('people.csv', text), '--scheme', 'example', '--dry-run', '--json');
  const { json } = await dryRun(SHEET.replace('Geboren', 'DOB'));
  expect(json.holders[0]).toEqual({
    forename: 'Zoë',
    surname: 'O’Madeup',
    dateOfBirth: '2014-07-21',
    houseNumber: '12b',
    postcode: 'ZZ9 9ZZ',
  });
  expect(await dryRun(SHEET)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no column for Date of birth'),
  });
});
