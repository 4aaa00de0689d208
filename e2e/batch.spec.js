import { join } from 'node:path';
import { expect } from '@playwright/test';
import { xlsxOf } from '../electron/testing/workbooks';
import { test } from './support/window';

const SHEET = [
  'Year 7 cards;;;;;',
  'First name;Last Name;Geboren;House no;Post code;Class',
  'Zoë;O’Madeup;21/07/2014;12b;zz99zz;7a',
  'Sam;Specimen;31/11/2014;3;ZZ2 4AB;7a',
  'Twin;O’Madeup;21/07/2014;12b;ZZ9 9ZZ;7b',
  'Tess;Testcard;29 Feb 2012;1;nowhere;7b',
].join('\r\n');

const HEADINGS = ['Forename', 'Surname', 'DOB', 'House', 'Address', 'Postcode', 'Borrower number'];
const pupil = (name, born, house) => [
  name,
  'Mockford',
  born,
  'Falcon',
  `${house} Mock Lane`,
  `ZZ${house} 1ZZ`,
  'N/A',
];
const WORKBOOK = xlsxOf({
  'Year 7': [
    HEADINGS,
    pupil('Una', '11/23/2014', 1),
    { cells: pupil('Ivo', '06/17/2014', 2), attributes: 'hidden="1"' },
  ],
  'Year 8': [HEADINGS, pupil('Mira', '04/03/2013', 3)],
  Leavers: { rows: [HEADINGS, pupil('Owen', '01/01/2008', 4)], state: 'hidden' },
});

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
  await window.tab('Columns');
  const columns = join(cli.folder, 'columns.json');
  await window.saving(columns, () => window.button('Save these columns').click());
  await window.field('Geboren').selectOption('');
  await window.choose('Use saved columns', columns);
  await expect(window.field('Geboren')).toHaveValue('dateOfBirth');
  await window.button('Import 3 people').click();
  await window.shows('1 row is not fixed yet');
  await window.look('batch-ask');
  await window.button('Import now').click();
  await window.shows('1 row to fix');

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
  await window.shows('Everyone has a card, but for 1 row still to fix');
  await window.lay('Blank');
  await expect(lane()).toContainText('Not needed');
  await window.look('batch-unfixed');
  await window.button('Remove card').click();
  await window.button('Fix row 6').click();
  await window.field('Post code').fill('ZZ1 1ZZ');
  await window.button('Check it again').click();
  await window.shows('3 of 4 cards made');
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

  // The corrected column is remembered, by the command line too, and only the rows that were fixed by hand differ.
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

  await window.choose('Import a spreadsheet', cli.file('school.xlsx', WORKBOOK));
  await window.shows('1 row is hidden');
  await window.look('batch-workbook');
  await window.button('Leave out hidden rows').click();
  await window.field('Read them').selectOption('month-first');
  await expect(window.button('Import 2 people')).toBeEnabled();
  await window.field('Leavers').click();
  await expect(window.button('Import 3 people')).toBeEnabled();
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
  const dryRun = (text, ...options) =>
    cli.run('import', cli.file('people.csv', text), '--scheme', 'example', '--dry-run', '--json', ...options);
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
  const columns = join(cli.folder, 'columns.json');
  expect((await dryRun(SHEET, '--map', 'Geboren=dob', '--save-mapping', columns)).json.holders).toEqual(
    json.holders,
  );
  expect((await dryRun(SHEET, '--mapping', columns)).json.holders).toEqual(json.holders);
  const chosen = await dryRun(WORKBOOK, '--sheet', 'year 7', '--skip-hidden', '--dates', 'month-first');
  expect(chosen.json.holders).toMatchObject([{ forename: 'Una', dateOfBirth: '2014-11-23' }]);
});
