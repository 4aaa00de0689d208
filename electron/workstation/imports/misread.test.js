// Each file gives what a clean one would, or a message that names the cause.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { starter } from '../../../shared/testing/people';
import { material } from '../../testing/material';
import { odsOf, xlsxOf, zipOf } from '../../testing/workbooks';
import { cellFormat } from './cell-formats';
import { problemsCsv, recheck, requireColumns, stage } from './importing';
import { mappingEntry, mappingFile, mappingFrom } from './mapping';
import { outcomeOf } from './views';

const HEAD = ['Forename', 'Surname', 'DOB', 'House number', 'Postcode'];
const TESS = ['Tess', 'Testcard', '29/02/1980', '7', 'ZZ1 1ZZ'];
const OWEN = ['Owen', 'Sampleton', '03/04/1951', '12a', 'ZZ2 2ZZ'];
const MIRA = ['Mira', 'Mockford', '23/11/1994', '31', 'ZZ3 3ZZ'];
const [tess, owen, mira] = [
  'Tess|Testcard|1980-02-29|7|ZZ1 1ZZ',
  'Owen|Sampleton|1951-04-03|12a|ZZ2 2ZZ',
  'Mira|Mockford|1994-11-23|31|ZZ3 3ZZ',
];
const csv = (...rows) => rows.map((row) => [row].flat().join()).join('\r\n');
const like = (pattern) => expect.stringMatching(pattern);

async function read(content, choices) {
  const staging = await stage(Buffer.from(content), 'list', starter, undefined, undefined, choices);
  requireColumns(staging);
  await recheck(staging);
  const { holders, problems, notices } = outcomeOf(staging, true);
  return {
    staging,
    holders,
    people: holders.map((one) =>
      [one.forename, one.surname, one.dateOfBirth, one.houseNumber, one.postcode].join('|'),
    ),
    problems: problems.map(
      ({ row, sheet, column, message }) => `${sheet ? `${sheet} ` : ''}${row} ${column}: ${message}`,
    ),
    notices: notices.map(({ message }) => message).join(' '),
  };
}
const quietly = (...people) => ({ people, problems: [], notices: '' });

describe('sheets', () => {
  const book = xlsxOf({
    Old: { rows: [[...HEAD, 'Email'], MIRA], state: 'veryHidden' },
    'Read me': [['Fill in each year’s sheet']],
    'Year 7': [HEAD, TESS],
    'Year 8 & 9': [
      ['Autumn'],
      ['Post code', 'Last name', 'First name', 'Born', 'House no'],
      ['ZZ2 2ZZ', 'Sampleton', 'Owen', '3 Apr 1951', '12a'],
      ['x', 'Mockford', 'Mira', '23/11/1994', '31'],
    ],
    Totals: [
      ['Town', 'Count'],
      ['Mockton', 3],
    ],
    Staff: [
      ['Forename', 'Surname', 'Phone', 'Email'],
      ['Ivo', 'Dummett', '', ''],
    ],
    Empty: [],
  });

  test('each in view is read by its own headings, and the rest are named', async () => {
    const { people, problems, notices, staging } = await read(book);
    expect(people).toEqual([tess, owen]);
    expect(problems).toEqual([like(/^Year 8 & 9 4 Postcode: /)]);
    expect(notices).toMatch(/Not read: “Old” \(hidden, 1 row\), “Read me” .* and “Staff” \(1 row\)/);
    expect((await read(problemsCsv(staging).replace('\nx,', '\nZZ3 3ZZ,'))).people).toEqual([mira]);
  });

  test('can be chosen', async () => {
    expect((await read(book, { sheets: ['old', 'Year 7'] })).people).toEqual([mira, tess]);
    await expect(read(book, { sheets: ['Year 9'] })).rejects.toThrow('It has “Old”, “Read me”');
    await expect(read(xlsxOf({ A: [], B: { rows: [HEAD, TESS], state: 'hidden' } }))).rejects.toThrow(
      'only on a hidden sheet, “B”',
    );
  });

  test('hidden and struck rows, and hidden columns, are pointed out', async () => {
    const struck = MIRA.map((cell) => `<c s="1" t="inlineStr"><is><t>${cell}</t></is></c>`);
    const filtered = xlsxOf({
      A: {
        rows: [HEAD, TESS, { cells: OWEN, attributes: 'hidden="true"' }, struck],
        before: '<cols><col min="3" max="3" hidden="1"/></cols>',
      },
    });
    expect(await read(filtered)).toMatchObject({
      people: [tess, owen, mira],
      notices: like(
        /hidden, by a filter or by hand: row 3\..*struck through: row 4\..*hidden in the sheet: “DOB”/,
      ),
    });
    expect(await read(filtered, { skipHidden: true })).toMatchObject({
      people: [tess, mira],
      notices: like('It is left out'),
    });
  });

  test('a cell that is merged downwards belongs to each row', async () => {
    const after =
      '<mergeCells><mergeCell ref="A1:E1"/><mergeCell ref="D3:D4"/><mergeCell ref="E3:E1048576"/></mergeCells>';
    expect(
      await read(xlsxOf({ A: { rows: [['Families'], HEAD, TESS, OWEN.slice(0, 3)], after } })),
    ).toMatchObject(quietly(tess, 'Owen|Sampleton|1951-04-03|7|ZZ1 1ZZ'));
  });

  test('stray cells are named, and cost nothing', async () => {
    const stray = (place) => `<c r="${place}"><v>1</v></c>`;
    expect(await read(xlsxOf({ A: [HEAD, [...TESS, stray('XFD2')], [stray('Z3')]] }))).toMatchObject({
      people: [tess],
      problems: [],
      notices: like('cell XFD2 and Z3'),
    });
  });
});

describe('a workbook’s cells', () => {
  const withCell = (at, cell, options) =>
    read(xlsxOf({ A: [[...HEAD, 'Borrower number'], [...TESS, ''].with(at, cell)] }, options));

  test.each([
    ['<c s="1"><v>29280</v></c>', { formats: [14] }],
    ['<c s="1"><v>29280.75</v></c>', { formats: ['[$-409]m/d/yy\\ h:mm\\ AM/PM;@'] }],
    ['<c s="1"><v>29279.9999999999</v></c>', { formats: ['mmm-yy'] }],
    ['<c s="1"><v>27818</v></c>', { formats: [22], settings: '<workbookPr date1904="true"/>' }],
    ['<c t="d"><v>1980-02-29T00:00:00.000+01:00</v></c>'],
    ['<c><v>29280</v></c>'],
    ['<c t="str"><f>A1</f><v>29/02/1980</v></c>'],
  ])('%s is the date', async (cell, options) =>
    expect(await withCell(2, cell, options)).toMatchObject(quietly(tess)),
  );

  test.each([
    ['00000000', 4217, '00004217'],
    ['"L"0000', 42, 'L0042'],
    ['000\\-000', 4217, '004-217'],
    ['[>99]00000;General', 4217, '04217'],
    ['#,##0.00', 4217, '4217'],
    ['0.00E+00', 123456789012, '123456789012'],
    [44, 4217, '4217'],
    ['@', 4217, '4217'],
  ])('under the format %s, %s is %s', async (format, value, text) => {
    const { holders } = await withCell(5, `<c s="1"><v>${value}</v></c>`, { formats: [format] });
    expect(holders[0].services.library.DF01).toBe(text);
  });

  test.each([
    [5, '<c><f>A1&amp;B1</f></c>', 'formula whose result was not saved'],
    [5, '<c t="str"><f t="shared" si="0"/></c>', 'formula whose result was not saved'],
    [5, '<c><f>A1</f><v>0</v></c>', 'formula whose result', { settings: '<calcPr fullCalcOnLoad="1"/>' }],
    [5, '<c t="e"><f>A1</f><v>#SPILL!</v></c>', 'spreadsheet’s error'],
    [5, '<c t="b"><v>1</v></c>', 'the number itself'],
    [3, '<c s="1"><v>0.0833</v></c>', 'into a time', { formats: [18] }],
    [3, '<c s="1"><v>46054</v></c>', 'into a date', { formats: [16] }],
    [2, '<c><v>27818</v></c>', 'bare number', { settings: '<workbookPr date1904="1"/>' }],
    [2, '<c t="d"><v>1980-06-28T23:00:00Z</v></c>', 'UTC'],
  ])('in column %i, %s is a problem', async (at, cell, cause, options) =>
    expect((await withCell(at, cell, options)).problems).toEqual([like(cause)]),
  );

  test('a formula that gives nothing is an empty cell', async () =>
    expect(await withCell(5, '<c t="str"><f>IF(1,"")</f><v></v></c>')).toMatchObject(quietly(tess)));

  test('strings may be shared, rich and escaped, under any prefix', async () => {
    const strings = [
      '<r><t>Te</t></r> <r><rPr><b/></rPr><t>ss_x000D_</t></r><rPh><t>テス</t></rPh>',
      '<t><![CDATA[Test]]>c&#97;rd</t>',
    ];
    const rows = [HEAD, ['<c t="s"><v>0</v></c>', '<c t="s"><v>1</v></c>', ...TESS.slice(2)]];
    const rewrite = (xml) =>
      `\uFEFF<?xml version="1.0"?>${xml.replace(/<(\/?)(?=[a-z])/g, '<$1x:').replace('r:id', 'rel:id')}`;
    expect(await read(xlsxOf({ A: rows }, { strings, rewrite }))).toMatchObject(quietly(tess));
  });

  test('an OpenDocument file has all of these too', async () => {
    const cell = (attributes, text) => `<table:table-cell ${attributes}>${text}</table:table-cell>`;
    const number = (value, shown) =>
      cell(`office:value-type="float" office:value="${value}"`, `<text:p>${shown}</text:p>`);
    const first = [
      cell(
        'office:value-type="string"',
        '<office:annotation><text:p>Check</text:p></office:annotation><text:p><text:span>Te</text:span>ss<text:s/></text:p>',
      ),
      'Testcard',
      cell('office:value-type="date" office:date-value="1980-02-29"', '<text:p>02/29/80</text:p>'),
      number(7, '7.00'),
      cell('office:value-type="string" table:number-rows-spanned="2"', '<text:p>ZZ1 1ZZ</text:p>'),
      number(4217, '00004217'),
    ];
    const rows = [
      [...HEAD, 'Borrower number'],
      { cells: [], attributes: 'table:number-rows-repeated="2"' },
      first,
      {
        cells: [...OWEN.slice(0, 4), '<table:covered-table-cell/>'],
        attributes: 'table:visibility="filter"',
      },
      [...MIRA, cell('table:formula="of:=[.A1]"', '')],
    ];
    expect(await read(odsOf({ Old: { rows: [HEAD, MIRA], style: 'gone' }, New: rows }))).toMatchObject({
      people: [tess, owen.replace('ZZ2 2ZZ', 'ZZ1 1ZZ')],
      holders: [{ services: { library: { DF01: '00004217' } } }, {}],
      problems: [like(/^New 6 Borrower number: .*formula/)],
      notices: like(/“Old” \(hidden.*row 5 of “New”/),
    });
  });
});

test.each([
  ['Excel binary', () => zipOf({ 'xl/workbook.bin': '' })],
  ['Apple Numbers', () => zipOf({ 'Index/Document.iwa': '' })],
  ['Word document', () => zipOf({ 'word/document.xml': '<w/>' })],
  ['zip archive', () => zipOf({ 'people.csv': csv(HEAD, TESS) })],
  ['OpenDocument file, but not', () => zipOf({ 'content.xml': '<office:text/>' })],
  [
    'has a password',
    () => zipOf({ 'content.xml': '', 'META-INF/manifest.xml': '<m><m:encryption-data/></m>' }),
  ],
  [
    'has a password',
    () => Buffer.concat([Buffer.from('D0CF11E0', 'hex'), Buffer.from('EncryptedPackage', 'utf16le')]),
  ],
  ['web page', () => '<html><table><tr><td>Forename,Surname'],
  ['Excel 2003 XML', () => '<?xml version="1.0"?>\n<Workbook><Worksheet><Table>'],
  ['is JSON', () => '[{"forename":"Tess","surname":"Testcard"}]'],
  ['is a PDF', () => '%PDF-1.7'],
  [
    'is damaged',
    () => xlsxOf({ A: [HEAD, TESS] }, { rewrite: (xml) => xml.replace('</sheetData></worksheet>', '') }),
  ],
  ['is damaged', () => xlsxOf({ A: [HEAD, ['<c t="s"><v>9</v></c>']] })],
  ['is damaged', () => xlsxOf({ A: [HEAD, ['x'.repeat(2.2e6)]] })],
  ['is damaged', () => xlsxOf({ A: [HEAD, ['<a>'.repeat(1000)]] })],
  [
    'hold too much',
    () =>
      odsOf({
        A: [HEAD, { cells: ['x'.repeat(30_000)], attributes: 'table:number-rows-repeated="900000"' }],
      }),
  ],
  ['is empty', () => ','.repeat(2e6)],
  ['line 2 is far too long', () => csv(HEAD, 'a,'.repeat(1e6))],
  ['no row of headings', () => csv(TESS, OWEN)],
  ['“Pupil name” may hold whole names', () => csv('Pupil name,DOB,House,Postcode', TESS.slice(1))],
])('a file is refused as: %s', (cause, make) => expect(read(make())).rejects.toThrow(cause));

describe('text', () => {
  const named = (name) => csv(HEAD, TESS.with(1, name));

  test.each([
    ['Mac Roman', 'Ren\x8Ee'],
    ['Mac Roman', 'O\xD5Neill'],
    ['Mac Roman', 'Zo\x91'],
    ['Mac Roman', 'M\x9Fller'],
    ['Mac Roman', 'Mu\x96oz'],
    ['DOS', 'Ren\x82e'],
    ['DOS', 'M\x81ller'],
    ['Windows-1250', '\xA3ucja'],
    ['Windows-1250', 'Micha\xB3'],
    ['Windows-1251', '\xC8\xE2\xE0\xED'],
    ['two at once', 'Zo\xC3\xAB Ren\xE9e'],
  ])('in %s is refused, with its line', (_, name) =>
    expect(read(Buffer.from(named(name), 'latin1'))).rejects.toThrow(/encoding.*line 2/),
  );

  test.each(['Wi\x9Cniewska', 'Dvo\xF8\xE1k', 'Glynd\xF0r', 'Y\xFDlmaz', 'Bj\x9Arn'])(
    'that may be in another code page is pointed out',
    async (name) =>
      expect((await read(Buffer.from(named(name), 'latin1'))).notices).toContain('not in UTF-8'),
  );

  test.each([
    'Si\xE2n O\x92Neill',
    'Ren\xE9e-Zo\xEB',
    'MU\xD1OZ',
    'Mac\xC9inr\xED',
    'N\xED h\xD3g\xE1in',
    'Smith\x96Jones',
    'H\xE9l\xE8ne',
    'Fran\xE7ois',
    'D\x92\xC9vreux',
  ])('in Windows-1252 passes', async (name) =>
    expect(
      await read(
        Buffer.from(
          csv([...HEAD, 'Notes'], [...TESS.with(1, name), '\xA35 owed \x96 \x93mum\x92s\x94 \xBD term?']),
          'latin1',
        ),
      ),
    ).toMatchObject({ problems: [], notices: '' }),
  );

  test.each([
    'Wi?niewska',
    '???',
    'Ren\uFFFDe',
    'SiÃ¢n',
    'Oâ€™Neill',
    'Å\u0081ucja',
    'Ren√©e',
    'Si‰n',
    'O&#39;Neill',
    'Ren\\u00e9e',
  ])('%s was ruined before it came', async (name) =>
    expect((await read(named(name))).problems).toEqual([like(/^2 Surname: .*(lost|garbled) letters/)]),
  );

  test.each([
    'Łucja Wiśniewska',
    'Llŷr',
    'Nguyễn',
    'SÃO JOÃO',
    'Åsa Ångström',
    'Þórsdóttir',
    'Иванова',
    'Null',
    'Na',
    'Nan',
    'None',
    'Street',
    'Last',
    'Ann "Nan" Lee',
  ])('%s is a name', async (name) =>
    expect(await read(named(name))).toMatchObject({
      holders: [{ surname: name }],
      problems: [],
      notices: '',
    }),
  );

  test('a stray quotation mark swallows nobody', async () => {
    const noted = (...notes) =>
      csv([...HEAD, 'Class'], ...[TESS, OWEN, MIRA].map((row, at) => [...row, notes[at]]));
    for (const notes of [
      ['"', '"', 'a'],
      ['"a', 'b', 'c"'],
      ['a', '"', 'b'],
      ['"a', 'b', '"c"'],
    ])
      expect(await read(noted(...notes))).toMatchObject(quietly(tess, owen, mira));
    expect(await read(csv(HEAD, TESS.with(1, '"Testcard'), OWEN, MIRA.with(3, '"31"')))).toMatchObject({
      people: [owen, mira],
      problems: [like(/^2 Surname: .*stray quotation mark/)],
    });
  });

  test('a quoted cell may have many lines and commas', async () => {
    const note = '"Moved from:\nFlat 1, The Mews, Mock Lane, Mockton, ZZ9 9ZZ\nsaid ""hello"", twice"';
    const { people, problems } = await read(
      csv([...HEAD, 'Notes'], [...TESS, note], '', [...OWEN, '"a\nb"'], MIRA.with(4, 'x')),
    );
    expect([people, problems]).toEqual([[tess, owen], [like(/^5 Postcode/)]]);
  });

  test('a column with no heading is not a stray comma', async () =>
    expect(await read(csv([...HEAD, ''], [...TESS, 'paid'], [...OWEN, '']))).toMatchObject(
      quietly(tess, owen),
    ));

  test('thousands of empty columns make no difference', async () =>
    expect(await read(csv(...[HEAD, TESS, [], OWEN].map((row) => row + ','.repeat(16_000))))).toMatchObject(
      quietly(tess, owen),
    ));
});

describe('values', () => {
  const born = (dates, choices) =>
    read(csv(HEAD, ...dates.map((date, at) => [TESS, OWEN, MIRA][at].with(2, date))), choices);

  test('a bare number is a count of days only where it can be nothing else', async () => {
    expect((await born(['30451', '10594'])).problems).toHaveLength(2);
    expect((await born(['30451', '10594', '31362'])).problems).toHaveLength(3);
    expect((await born(['29280', '150672'])).problems).toHaveLength(2);
    expect((await born(['29280', '30451'])).holders[1].dateOfBirth).toBe('1983-05-15');
  });

  test('month-first dates hold back the rest, even once mended, until the user says', async () => {
    const dates = ['02/29/1980', '04/03/1951', '11231994'];
    const { problems, staging } = await born(dates);
    expect(problems).toHaveLength(3);
    staging.mend({ row: 2 }, TESS);
    staging.mend({ row: 4 }, MIRA);
    await recheck(staging);
    expect(staging.rows.map(({ kind }) => kind)).toEqual(['good', 'problem', 'good']);
    expect((await born(dates, { dateOrder: 'month-first' })).people).toEqual([tess, owen, mira]);
    expect((await born(dates, { dateOrder: 'day-first' })).holders).toMatchObject([
      { dateOfBirth: '1951-03-04' },
    ]);
    for (const heading of ['Expiry', 'Joined'])
      expect((await read(csv([...HEAD, heading], [...OWEN, '12/31/2090']))).problems[0]).toMatch(
        /^2 DOB: .*in the file have the month first/,
      );
  });

  test.each(['NULL', 'n/a', 'N.A.', '--', '(blank)', '\\N', 'NaN', 'nil', 'not applicable'])(
    '%s is an empty cell',
    async (text) => {
      const { holders, notices } = await read(
        csv(
          [...HEAD, 'Borrower number', 'Concession', 'Parking', 'Email', 'Guardian', 'Expiry'],
          [...TESS, ...Array(6).fill(text)],
        ),
      );
      expect(holders).toEqual((await read(csv(HEAD, TESS))).holders);
      expect(notices).toContain(`“${text}” under Borrower number`);
    },
  );

  test.each([
    [0, 'Unknown', 'placeholder'],
    [1, 'NULL', 'placeholder'],
    [1, 'NA', 'placeholder'],
    [0, 'nan', 'placeholder'],
    [2, '01/01/1900', 'placeholder'],
    [3, 'N/A', 'placeholder'],
    [3, '0', 'placeholder'],
    [5, 'TBC', 'placeholder'],
    [3, '2026-02-01 00:00:00', 'a date'],
    [3, '1-Feb', 'a date'],
    [3, '46054', 'a date'],
    [3, '02:00:00', 'a time'],
    [3, '0.083333333', 'a sum'],
    [3, 'ditto', 'same as above'],
    [1, 'do.', 'same as above'],
    [5, 'Not issued', 'the number itself'],
    [5, 'Lost', 'the number itself'],
    [5, '=A2&B2', 'formula'],
    [5, '1.23457E+11', 'rounded'],
  ])('in column %i, %s is named', async (at, text, cause) =>
    expect(
      (await read(csv([...HEAD, 'Borrower number'], [...TESS, ''].with(at, text), OWEN))).problems,
    ).toEqual([like(cause)]),
  );

  test.each(['2/1', '1-3', '0/2', '3F2', '12E', '2/1/14', 'May Cottage', '1 May Villas', 'Flat 2.1', '#4'])(
    '%s is a house',
    async (house) =>
      expect(await read(csv(HEAD, TESS.with(3, house)))).toMatchObject(
        quietly(tess.replace('|7|', `|${house}|`)),
      ),
  );

  test('a list in capitals may have a NULL in it, and whole numbers may have decimals', async () => {
    const { holders } = await read(
      csv(
        [...HEAD, 'Borrower number'],
        ['TESS', 'NULL', '29280.0', '7.0', 'ZZ1 1ZZ', '4217.0'],
        OWEN.with(1, 'SAMPLETON'),
      ),
    );
    expect(holders[0]).toMatchObject({
      surname: 'NULL',
      dateOfBirth: '1980-02-29',
      houseNumber: '7',
      services: { library: { DF01: '4217' } },
    });
  });
});

describe('headings', () => {
  const housed = (headings, cells) =>
    read(csv(`Forename,Surname,DOB,Postcode,${headings}`, `Tess,Testcard,29/02/1980,ZZ1 1ZZ,${cells}`));

  test.each([
    ['Address 1', '7a Mock Lane', '7a', 'Mock Lane'],
    ['Address', '"Flat 2, 14 Mock Lane"', 'Flat 2, 14', 'Mock Lane'],
    ['Address', '"Rose Cottage, Mock Lane"', 'Rose Cottage', 'Mock Lane'],
    ['Address 1,Address 2', 'Flat 2,14 Mock Lane', 'Flat 2, 14', 'Mock Lane'],
    ['House,Address', '7B,27 Mock Lane', '27', 'Mock Lane'],
    ['House,Address', 'Flat 2,27 Mock Lane', 'Flat 2', '27 Mock Lane'],
    ['Building,Address', 'Science Block,27 Mock Lane', '27', 'Mock Lane'],
    ['House,Address', 'Falcon,7 Mock Lane', '7', 'Mock Lane'],
    ['House,Street number,Street', 'Falcon,7,Mock Lane', '7', 'Mock Lane'],
    ['House,Address', '7,Mock Lane', '7', 'Mock Lane'],
    [
      'Flat,Building number,Building name,Road',
      '2,14,The Mews,Mock Lane',
      'Flat 2, The Mews, 14',
      'Mock Lane',
    ],
    ['Flat no,Address', '2,14 Mock Lane', 'Flat 2, 14', 'Mock Lane'],
    ['House name,House no,Street', '7,7,Mock Lane', '7', 'Mock Lane'],
  ])('under %s, %s is a house and a street', async (headings, cells, houseNumber, street) =>
    expect((await housed(headings, cells)).holders).toMatchObject([{ houseNumber, addressLines: [street] }]),
  );

  test('what cannot be told is said', async () => {
    for (const address of ['Mock Lane', 'Address withheld', '"c/o Mrs Madeup, 4 Mock Lane"'])
      expect((await housed('Address', address)).problems).toEqual([like('Enter the house')]);
    expect((await housed('House no,House number', '7,9')).problems).toEqual([like('disagree')]);
    expect((await housed('House', 'Falcon')).notices).toContain('may be a school’s houses');
  });

  test('a column that is somebody else’s, or means less, is passed over', async () =>
    expect(
      await read(
        csv(
          ['Second name', 'Surname (parent)', 'Forename', ...HEAD.with(0, 'Legal forename')],
          ['Ann', 'Other', 'Tessie', ...TESS],
        ),
      ),
    ).toMatchObject({
      people: [tess],
      notices: like('Forename is taken from “Legal forename”'),
    }));

  test('each row goes by the headings above it', async () => {
    const swapped = (row) => [row[1], row[0], ...row.slice(2)];
    const text = csv(
      'Year 7',
      HEAD,
      TESS,
      'Year 8',
      'LAST NAME,first name,Date of birth,House,Post code,Email',
      swapped(OWEN),
      'Page 2',
      HEAD,
      MIRA,
    );
    expect(await read(text)).toMatchObject(quietly(tess, owen, mira));
    expect(await read(csv(TESS, HEAD, OWEN))).toMatchObject({
      people: [owen],
      notices: like('above the headings: row 1'),
    });
  });

  test('can be mapped, and the mapping saved for another file', async () => {
    const head = 'Vorname,Nachname,Geboren,Nr,PLZ,Postcode';
    const mapping = [
      'Vorname=forename',
      'nachname=Last name',
      'Geboren=dateOfBirth',
      'Nr=houseNumber',
      'PLZ=postcode',
    ].map(mappingEntry);
    const { people, staging } = await read(csv('Liste,2026', head, [...TESS, 'ZZ9 9ZZ']), { mapping });
    const saved = mappingFrom(JSON.parse(mappingFile(staging)), 'saved');
    expect([
      people,
      (await read(csv(head.split(',').slice(0, 5).reverse(), OWEN.toReversed()), { saved })).people,
    ]).toEqual([[tess], [owen]]);
    await expect(read(csv(HEAD, TESS), { mapping })).rejects.toThrow('has no column “Vorname”');
    await expect(read(csv(HEAD, TESS), { mapping: [mappingEntry('DOB=age')] })).rejects.toThrow(
      'fields are forename',
    );
    expect(() => mappingFrom({ id: 'a scheme' }, 'x')).toThrow('not a file of saved columns');
    const byLetter = ['A=forename', 'B=surname', 'C=dob', 'D=house', 'E=postcode'].map(mappingEntry);
    expect((await read(csv(TESS, OWEN), { mapping: byLetter })).people).toEqual([tess, owen]);
  });
});

test.skipIf(!material('samples/misread')).each([
  ['other-sheets.xlsx', 4, 0],
  ['hidden-sheet.xlsx', 2, 0, tess],
  ['date-1904.xlsx', 2, 0, tess],
  ['date-summer.xlsx', 2, 0, 'Ivo|Dummett|2011-06-17|5|ZZ4 4ZZ'],
  ['month-first.xlsx', 0, 2],
  ['formula-no-value.xlsx', 1, 1, owen],
  ['sound-workbook.xlsx', 2, 0, tess],
  ['stray-cell.xlsx', 1, 0],
  ['other-spreadsheet.ods', 2, 0, tess],
  ['stray-quote.csv', 2, 2],
  ['usual-headings.csv', 1, 0, tess],
])(
  'the sample %s gives %i people and %i problems',
  async (name, count, faults, first = expect.anything()) => {
    const { people, problems } = await read(readFileSync(material(`samples/misread/${name}`)));
    expect([people.length, problems.length, people[0] ?? '']).toEqual([count, faults, first]);
  },
);

describe('what a tired clerk leaves in a list', () => {
  const ADDRESSED = HEAD.with(3, 'Address');

  test.each(['DOB (MM/DD/YYYY)', 'Date of birth (mm-dd-yy)'])(
    '“%s” holds back a date that could be either',
    async (heading) => {
      const file = csv(HEAD.with(2, heading), OWEN.with(2, '04/03/1951'));
      expect(await read(file)).toMatchObject({ people: [], problems: [like(/a heading says so/)] });
      expect((await read(file, { dateOrder: 'month-first' })).people).toEqual([owen]);
      expect(await read(csv(HEAD.with(2, 'DOB (DD/MM/YYYY)'), OWEN))).toMatchObject(quietly(owen));
    },
  );

  test('a second row of headings may be in Welsh', async () => {
    const welsh = ['Cyfenw', 'Enw cyntaf', 'Dyddiad geni', 'Cyfeiriad', 'Cod post'];
    const file = csv(HEAD, TESS, welsh, ['Sampleton', 'Owen', '03/04/1951', '12a High St', 'ZZ2 2ZZ']);
    expect((await read(file)).people).toEqual([tess, owen]);
  });

  test.each([
    ['12 A Bank St', '12 A'],
    ['14 - 16 Bank St', '14 - 16'],
    ['"Rose Cottage\n7 High St"', 'Rose Cottage'],
    ['3 A Road', '3'],
  ])('%s is at house %s', async (address, house) => {
    expect((await read(csv(ADDRESSED, TESS.with(3, address)))).holders).toMatchObject([
      { houseNumber: house },
    ]);
  });

  test.each([
    [1, "O\\'Neill"],
    [0, 'Jo_x000D_'],
    [1, 'Testcard (deceased)'],
    [3, 'FALSE'],
    [1, 'TRUE'],
    [0, 'Ren%C3%A9e'],
    [0, 'Zo¿'],
    [0, 'Si_n'],
  ])('column %i, %s, is a problem', async (at, text) => {
    expect(await read(csv(HEAD, TESS.with(at, text)))).toMatchObject({
      people: [],
      problems: [expect.stringContaining(text)],
    });
  });

  test('a word among borrower numbers is not one, though they may all be words', async () => {
    const under = (heading, ...values) =>
      read(csv([...HEAD, heading], ...values.map((value, at) => [...[TESS, OWEN][at], value])));
    expect((await under('Borrower number', 'L0042', 'Mislaid')).problems).toEqual([like('^3 .*Mislaid')]);
    expect(await under('Borrower number', 'ttestcard', 'osampleton')).toMatchObject(quietly(tess, owen));
    expect((await under('Library', 'L0042', 'Declined')).problems).toEqual([like('^3 .*yes or no')]);
  });

  test('a year alone, or a month with no day, is not made into a date', () => {
    const [full, monthly] = [cellFormat('dd/mm/yyyy', false), cellFormat('mmm-yy', false)];
    expect([full.number(1951), monthly.number(18688), monthly.number(18690)]).toEqual([
      '1951',
      'Mar-51',
      '03/03/1951',
    ]);
    expect(cellFormat('d-mmm', false).number(46100)).toBe('19-Mar');
  });
});
