import { expect, test } from 'vitest';
import { example, TESS } from '../../../shared/testing/people';
import { chipNumber, issue, memoryIssuer } from '../../testing/bench';
import { xlsxOf } from '../../testing/workbooks';
import { matchList } from './match-list';

test('a list is read from every sheet in view, and what could not be checked is named', async () => {
  const issuer = await memoryIssuer();
  await issue(issuer, chipNumber(1), example, TESS);
  const headings = ['Forename', 'Surname', 'DOB', 'Postcode'];
  const book = xlsxOf({
    March: [headings, ['?ucja', 'Wi?niewska', '1/1/1940', 'ZZ3 3ZZ']],
    April: [headings.toReversed(), ['ZZ1 1ZZ', '29/02/1980', 'Testcard', 'Tess']],
    Old: { rows: [headings, ['Sam', 'Specimen', '3/11/1957', 'ZZ2 4AB']], state: 'hidden' },
  });
  expect(await matchList(issuer, book, 'deaths.xlsx')).toMatchObject({
    matches: [{ row: 2, sheet: 'April', isCertain: true }],
    unreadable: [{ row: 2, sheet: 'March', message: expect.stringContaining('lost letters') }],
    notices: [expect.stringContaining('Not read: “Old”')],
  });
});

test('a name as the chip spells it, or the wrong way round, is a doubtful match', async () => {
  const issuer = await memoryIssuer();
  const chipSpelling = { forename: 'Muhammad', surname: 'Madeup' };
  await issue(issuer, chipNumber(1), example, { ...TESS, forename: 'محمد', surname: 'علي', chipSpelling });
  for (const name of ['Muhammad,Madeup', 'Madeup,Muhammad']) {
    const list = Buffer.from(`Forename,Surname,DOB,Postcode\n${name},29/02/1980,ZZ1 1ZZ`);
    expect((await matchList(issuer, list, 'deaths.csv')).matches).toMatchObject([{ isCertain: false }]);
  }
});
