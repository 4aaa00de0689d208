import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { example, starter, TESS } from '../../../shared/testing/people';
import { chipNumber, issue, memoryIssuer } from '../../testing/bench';
import { problemsCsv, recheck, stage, storeBatch, templateCsv } from './importing';
import { pageOf, problemsOf } from './views';

const HEADINGS = 'First name,Last Name,D.O.B.,House no,Post code';
const CLEAN = `${HEADINGS}\nZoë,O’Madeup,21/07/2004,12b,ZZ9 9ZZ\nSam,Specimen,03/11/1957,"Flat 1, The Mews",ZZ2 4AB\n`;
const PEOPLE = [
  {
    forename: 'Zoë',
    surname: 'O’Madeup',
    dateOfBirth: '2004-07-21',
    houseNumber: '12b',
    postcode: 'ZZ9 9ZZ',
    services: {},
  },
  {
    forename: 'Sam',
    surname: 'Specimen',
    dateOfBirth: '1957-11-03',
    houseNumber: 'Flat 1, The Mews',
    postcode: 'ZZ2 4AB',
    services: {},
  },
];
const withDelimiter = (delimiter) => CLEAN.replace(/,(?! The)/g, delimiter).replaceAll('"', '');
const xlsx = (rows) => writeXlsx(rows, { dateFormat: 'dd/mm/yyyy' }).toBuffer();

async function staged(content, scheme = example, issuer) {
  const on = issuer ?? (await memoryIssuer());
  const staging = await stage(Buffer.from(await content), 'people', scheme, on);
  await recheck(staging, on);
  return staging;
}
const holdersOf = async (...args) => (await staged(...args)).importable.map(({ holder }) => holder);

test.each([
  ['UTF-8', CLEAN],
  ['UTF-8 with a mark, and Windows line ends', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with tabs', Buffer.from(`\uFEFF${withDelimiter('\t')}`, 'utf16le')],
  ['Windows-1252', Buffer.from(CLEAN.replace('’', '\x92'), 'latin1')],
  ['semicolons', withDelimiter(';')],
  ['a sep= line', `sep=;\n${withDelimiter(';')}`],
  [
    'a title, empty rows and a repeated header',
    `Year 7, autumn,,,\n\n${CLEAN.replace('\nSam', `\n,,,,\n${HEADINGS}\nSam`)},,,,\n`,
  ],
  [
    'stray spaces',
    CLEAN.replace(/,(?! The)/g, ', ')
      .replace('ZZ9 9ZZ', 'zz9\u00A09zz\u00A0')
      .replace('ZZ2 4AB', 'zz24ab'),
  ],
  ['other dates', CLEAN.replace('21/07/2004', '21-Jul-04').replace('03/11/1957', '3/11/57 00:00')],
  [
    'other headings, in another order',
    'POSTCODE,Class,Surename,"Date of birth (dd/mm/yyyy)",Pupil’s forename,house_number\nZZ9 9ZZ,7a,O’Madeup,38189,Zoë,12b\nZZ2 4AB,7b,Specimen,3 Nov 1957,Sam,"Flat 1, The Mews"',
  ],
  [
    'xlsx, with a title and real dates',
    xlsx([
      ['Year 7'],
      [],
      HEADINGS.split(','),
      ...PEOPLE.map((person) => [
        person.forename,
        person.surname,
        new Date(person.dateOfBirth),
        person.houseNumber,
        person.postcode,
      ]),
    ]),
  ],
])('%s gives the same people', async (_, content) => expect(await holdersOf(content)).toEqual(PEOPLE));

test('services are chosen by a yes, or by their details', async () => {
  const row = (name, rest) => `${name},Testcard,29/02/1980,1,ZZ1 1ZZ,${rest}`;
  const text = [
    `${HEADINGS},Library,Parking,Leisure: Concession`,
    row('Ann', 'L1,yes,'),
    row('Bob', 'no,N,Senior'),
  ].join('\n');
  expect((await holdersOf(text, starter)).map(({ services }) => services)).toEqual([
    { library: { DF01: 'L1' }, parking: {} },
    { leisure: { DF06: 'Senior' } },
  ]);
});

test('the template’s own headings are all recognised', async () => {
  expect((await staged(templateCsv(starter), starter)).mapping).not.toContain(undefined);
});

test('what is ambiguous or ruined is named by row and column', async () => {
  const rows = [
    'A,One,05/16/1990,1,ZZ1 1ZZ,',
    'B,Two,01/02/1990,1,ZZ1 1ZZ,',
    '',
    'C,Three,16/05/20,01-Feb,ZZ1 1ZZ,6.3371E+15',
    'D,Four,25/12/1990,Flat 1, The Mews,ZZ1 1ZZ,x',
    'E,Five,25/12/1990,1,ZZ1 1ZZ,="6337100000041301"',
  ];
  const staging = await staged(`Title\n${HEADINGS},Card No\n${rows.join('\n')}`);
  expect(
    problemsOf(staging)
      .slice(0, 6)
      .map(({ row, column, message }) => `${row} ${column}: ${message}`),
  ).toEqual([
    expect.stringMatching(/^3 D.O.B.: .*day before the month/),
    expect.stringMatching(/^4 D.O.B.: .*other dates in this column have the month first/),
    expect.stringMatching(/^6 D.O.B.: .*could be 1920 or 2020/),
    expect.stringMatching(/^6 House no: .*turned it into a date/),
    expect.stringMatching(/^6 Card No: .*rounded it/),
    expect.stringMatching(/^7 : .*more cells than there are headings/),
  ]);
  expect(staging.importable.map(({ holder }) => holder.cardNumber)).toEqual(['6337100000041301']);
  expect(await holdersOf(problemsCsv(staging).replace('05/16/1990', '16/05/1990'))).toHaveLength(2);
});

test('a card number that Excel held as a number is not believed', async () => {
  const staging = await staged(
    xlsx([
      [...HEADINGS.split(','), 'Card number'],
      ['A', 'One', '1/1/1990', new Date('2026-02-01'), 'ZZ1 1ZZ', 6337100000041300],
    ]),
  );
  expect(problemsOf(staging)).toMatchObject([
    { row: 2, column: 'House no' },
    { row: 2, column: 'Card number', message: expect.stringContaining('rounded') },
  ]);
});

test.each([
  ['', 'is empty'],
  ['Dear Sir', 'no row of headings'],
  [`${HEADINGS}\nA,"One,1/1/1990,1,ZZ1 1ZZ\n`, 'from row 2 on: a quotation mark'],
  [`${HEADINGS}\n${'a,b\n'.repeat(1_000_001)}`, 'more than 1,000,000 rows'],
  [Buffer.from('D0CF11E0A1B11AE1', 'hex'), 'old Excel file'],
  [Buffer.from('PK\x03\x04 and no more'), 'is damaged'],
  [
    xlsx([['a', 'b']]).then((zip) => (zip.writeUInt32LE(300_000_000, zip.indexOf('PK\x01\x02') + 24), zip)),
    'unpacked, is too large',
  ],
])('bad file %# is refused with its cause', (content, reason) =>
  expect(staged(content)).rejects.toThrow(reason),
);

test('an error in a workbook’s cell is not taken for a blank', async () => {
  const files = unzipSync(
    await xlsx([
      [...HEADINGS.split(','), 'Borrower number'],
      ['A', 'One', '1/1/1990', '1', 'ZZ1 1ZZ', 777],
    ]),
  );
  const sheet = 'xl/worksheets/sheet1.xml';
  files[sheet] = strToU8(
    strFromU8(files[sheet]).replace(/<c r="F2".*?<\/c>/, '<c r="F2" t="e"><v>#N/A</v></c>'),
  );
  expect(problemsOf(await staged(zipSync(files)))).toMatchObject([
    { row: 2, column: 'Borrower number', message: expect.stringContaining('#N/A') },
  ]);
});

test('importing twice makes no duplicates, and a card that is running out is renewed', async () => {
  const issuer = await memoryIssuer();
  await issue(issuer, chipNumber(1), example, { ...PEOPLE[0], expiry: '2026-02-01' });
  await issue(issuer, chipNumber(2), example, TESS);
  const text = `${CLEAN}SAM,Specimen,3/11/1957,"Flat 1, The Mews",zz24ab\nTess,Testcard,29/2/1980,1,ZZ1 1ZZ\nTwin,Testcard,29/2/1980,1,ZZ1 1ZZ`;
  const first = await staged(text, example, issuer);
  expect(first.rows.map(({ kind }) => kind)).toEqual(['renewal', 'good', 'known', 'known', 'duplicate']);
  await storeBatch(first, issuer);
  expect(await storeBatch(await staged(text, example, issuer), issuer)).toBeUndefined();
  expect(await issuer.register.batches.summaries()).toMatchObject([{ total: 3 }]);
});

test('an import that is stopped while it is stored leaves nothing, and can be stored after all', async () => {
  const issuer = await memoryIssuer();
  const rows = Array.from({ length: 3000 }, (_, n) => `Sam,Specimen,03/11/1957,${n + 1},ZZ2 4AB`);
  const staging = await staged([HEADINGS, ...rows].join('\n'), example, issuer);
  const stopHalfWay = (stage, fraction) => {
    if (stage === 'storing' && fraction > 0) throw new Error('stopped');
  };
  await expect(storeBatch(staging, issuer, stopHalfWay)).rejects.toThrow('stopped');
  expect(await issuer.register.batches.summaries()).toEqual([]);
  await storeBatch(staging, issuer);
  expect(await issuer.register.batches.summaries()).toMatchObject([{ total: 3000 }]);
});

test('takes what stays off the chip, and points out a borrower number that is given twice', async () => {
  const sheet = [
    `${HEADINGS},Title,Address 1,Address 2,Post town,Tel,Mobile,E-mail,Preferred language,Only one name,Borrower number`,
    ',Wayan,21/07/2004,1,ZZ9 9ZZ,Mx,,Little Fable,Exampleton,01632 960001,07700 900001,w@example.org,Welsh,y,L1',
    'Sam,Specimen,03/11/1957,2,ZZ2 4AB,,,,,,,,,no,l 1',
  ];
  const { rows } = await staged(sheet.join('\n'));
  expect(rows[0].holder).toEqual({
    surname: 'Wayan',
    oneName: true,
    dateOfBirth: '2004-07-21',
    houseNumber: '1',
    postcode: 'ZZ9 9ZZ',
    title: 'Mx',
    addressLines: ['Little Fable'],
    town: 'Exampleton',
    phone: '01632 960001',
    email: 'w@example.org',
    language: 'cy',
    services: { library: { DF01: 'L1' } },
  });
  expect(rows[1]).toMatchObject({ kind: 'duplicate', note: 'Borrower number l 1 is also in row 2' });
});

test('a house that was taken out of an address is shown', async () => {
  const staging = await staged(
    'Forename,Surname,DOB,Address,Postcode\nSam,Specimen,3/11/1957,"Flat 2, 14 Example Road",ZZ2 4AB',
  );
  expect(pageOf(staging, 'good', 0)).toMatchObject([{ house: 'Flat 2, 14' }]);
  expect(pageOf(await staged(CLEAN), 'good', 0).map(({ house }) => house)).toEqual([undefined, undefined]);
});
