// One card gives one result, whichever tool saved it and however that tool fills in what it could not read.
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { blocksOf, sectorOf } from '../../../shared/classic/geometry';
import { reportOnAny } from '../../../shared/inspect/any-card';
import { TODAY } from '../../../shared/testing/people';
import { factoryClassic } from '../../simulator/classic-card';
import { withSampleCitizen } from '../../simulator/classic-sample';
import { material } from '../../testing/material';
import { openCardBytes, openCardPath } from './inspect';

const open = (content) => openCardBytes(Buffer.from(content), 'dump');
const reportOf = ({ cards: [image] }) => reportOnAny(image, { today: TODAY, schemes: [] });
const base64 = (hex) => Buffer.from(hex, 'hex').toString('base64');

const UID = '1A2B3C4D';
const ZEROS = '0'.repeat(32);
const EMPTY_SECTOR = [ZEROS, ZEROS, ZEROS, 'FFFFFFFFFFFFFF078069FFFFFFFFFFFF'];
const citizen = (chip, maker) => [
  `${UID}40${maker}`.padEnd(32, '0'),
  ...withSampleCitizen(factoryClassic(chip)).blocks.slice(1),
];
const [ONE_K, FOUR_K] = [citizen('classic-1k', '080400'), citizen('classic-4k', '180200')];

const sectorsOf = (blocks) =>
  Array.from({ length: sectorOf(blocks.length - 1) + 1 }, (_, n) =>
    blocksOf(n).map((block) => blocks[block]),
  );
const xmlSector = (blocks, n) =>
  `<sector index="${n}"><blocks>${blocks.map((hex, at) => `<block index="${at}"><data>${base64(hex)}</data></block>`).join('')}</blocks></sector>`;

const CLASSIC_FORMATS = {
  raw: (blocks) => Buffer.from(blocks.join(''), 'hex'),
  eml: (blocks) => blocks.join('\n'),
  mct: (blocks) =>
    sectorsOf(blocks)
      .flatMap((lines, n) => [`+Sector: ${n}`, ...lines])
      .join('\n'),
  proxmark: (blocks) => JSON.stringify({ FileType: 'mfc v2', blocks: { ...blocks } }),
  flipper: (blocks) =>
    `Filetype: Flipper NFC device\nDevice type: Mifare Classic\nUID: ${UID}\n${blocks.map((hex, n) => `Block ${n}: ${hex}`).join('\n')}`,
  metrodroid: (blocks) =>
    JSON.stringify({
      tagId: UID,
      mifareClassic: { sectors: sectorsOf(blocks).map((all) => ({ blocks: all })) },
    }),
  farebot: (blocks) =>
    JSON.stringify({
      cardType: 'MifareClassic',
      tagId: base64(UID),
      sectors: sectorsOf(blocks).map((all, index) => ({
        index,
        blocks: all.map((hex, at) => ({ index: at, data: base64(hex) })),
      })),
    }),
  xml: (blocks) =>
    `<card type="0" id="${UID}"><sectors>${sectorsOf(blocks).map(xmlSector).join('')}</sectors></card>`,
  zip: (blocks) =>
    zipSync({
      'README.txt': Buffer.from('Exported'),
      'a.json': Buffer.from(CLASSIC_FORMATS.metrodroid(blocks)),
    }),
};

const filled = (blocks, digit, isFilled) =>
  blocks.map((hex, block) => (isFilled(sectorOf(block), block) ? digit.repeat(32) : hex));
const unreadIn = ({ sectors }) => sectors.filter(({ state }) => state !== 'read').map(({ sector }) => sector);

describe.each(Object.entries(CLASSIC_FORMATS))('a Classic saved as %s', (_, save) => {
  const reportOn = async (blocks) => reportOf(await open(save(blocks)));

  test('is a 4K with sectors unread, if only its start was saved', async () => {
    for (const blocks of [
      FOUR_K.slice(0, 64),
      FOUR_K.slice(0, 128),
      filled(FOUR_K, '0', (sector) => sector > 15),
    ]) {
      const report = await reportOn(blocks);
      expect([report.chip, unreadIn(report).at(-1), report.findings]).toEqual(['classic-4k', 39, []]);
      expect(report.summary.advice).toContain('could not be read');
    }
  });

  test('is the same 1K with its signature sectors, or padded out', async () => {
    const [clean, ev1] = [await reportOn(ONE_K), [...ONE_K, ...EMPTY_SECTOR, ...EMPTY_SECTOR]];
    expect(clean).toMatchObject({ chip: 'classic-1k', summary: { verdict: 'classic' }, findings: [] });
    const padded = (blocks) => [...blocks, ...Array(256 - blocks.length).fill(ZEROS)];
    for (const blocks of [ev1, padded(ONE_K), padded(ev1)]) expect(await reportOn(blocks)).toEqual(clean);
  });

  test.each(['0', 'F'])('has nothing decoded from sectors filled with %s', async (digit) => {
    const { holderName } = (await reportOn(FOUR_K)).summary;
    for (const isFilled of [(sector) => sector === 16, (sector, block) => !sector && block]) {
      const report = await reportOn(filled(FOUR_K, digit, isFilled));
      expect([report.summary.holderName, report.findings, unreadIn(report).length]).toEqual([
        holderName,
        [],
        1,
      ]);
    }
  });
});

test('a Flipper’s key maps say which sectors it read', async () => {
  const text = `${CLASSIC_FORMATS.flipper(ONE_K)}\nKey A map: 0000000000007FFF\nKey B map: 0000000000000001`;
  expect(unreadIn(reportOf(await open(text)))).toEqual([15]);
});

/** One file of 32 bytes, free to read. */
const SETTINGS = '0000EEEE200000';
const DESFIRE_FORMATS = {
  flipper: (data) =>
    [
      'Filetype: Flipper NFC device\nDevice type: Mifare DESFire\nUID: 04010203040506\nApplication IDs: 563412',
      ...[
        'File IDs: 01',
        'File 1 Type: 00',
        'File 1 Communication Settings: 00',
        'File 1 Access Rights: EEEE',
        'File 1 Size: 32',
        `File 1: ${data}`,
      ].map((line) => `Application 563412 ${line}`),
    ].join('\n'),
  metrodroid: (data) =>
    JSON.stringify({
      tagId: '04010203040506',
      mifareDesfire: { applications: { 5649426: { files: { 1: { settings: SETTINGS, data } } } } },
    }),
  farebot: (data) =>
    JSON.stringify({
      cardType: 'MifareDesfire',
      tagId: base64('04010203040506'),
      applications: [
        {
          appId: 5649426,
          files: [{ fileId: 1, fileSettings: { data: base64(SETTINGS) }, fileData: base64(data) }],
        },
      ],
    }),
  xml: (data) =>
    `<?xml version="1.0"?><cards><card type="4" id="01"/><card type="2" id="04010203040506"><applications><application id="5649426"><files><file id="1"><data>${base64(data)}</data><settings><accessrights>eeee</accessrights><commsettings>0</commsettings><filetype>0</filetype><filesize>32</filesize></settings></file></files></application></applications></card></cards>`,
};

test.each(Object.entries(DESFIRE_FORMATS))(
  'a file of the wrong length in a %s dump is pointed out',
  async (_, save) => {
    for (const [length, state, words] of [
      [32, 'read'],
      [20, 'partly read', 'read in part: 20 of its 32 bytes'],
      [40, 'read', 'saved with 40 bytes'],
    ]) {
      const { applications, findings, summary } = reportOf(await open(save('07'.repeat(length))));
      expect(applications).toMatchObject([{ aid: '123456', files: [{ id: 1, size: 32, state }] }]);
      expect(findings.filter(({ rule }) => rule === 'saved-length')).toMatchObject(
        words ? [{ message: expect.stringContaining(words) }] : [],
      );
      expect(summary.advice.includes('wrong length')).toBe(Boolean(words));
    }
  },
);

const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));

test('a zip gives all its cards, and names the files that it cannot show', async () => {
  const { cards, skipped } = await open(
    zipOf({
      'a.json': DESFIRE_FORMATS.metrodroid('07'),
      'b.json': '{"tagId":',
      'c/d.xml': CLASSIC_FORMATS.xml(ONE_K),
    }),
  );
  expect([cards.map(({ family }) => family), skipped]).toEqual([['desfire', 'classic'], ['b.json']]);
});

test.each([
  ['[usb] pm3 --> hf mfdes dump\n[=] --- File 01', 'Proxmark3 console log'],
  ['[+] UID: 04 01 02\n[=] done', 'Proxmark3 console log'],
  ['nfc-list uses libnfc 1.8.0\nNFC reader: ACS', 'is a console log'],
  ['[2026-01-15 09:00] started', 'is not a card dump'],
  ['# keys\nFFFFFFFFFFFF\nA0A1A2A3A4A5\n', 'list of Classic keys'],
  [Buffer.alloc(192, 0xff), 'list of keys'],
  ['04010203\n'.repeat(16), 'Ultralight'],
  ['00000000: 1a2b 3c4d 4008', 'hex listing'],
  ['<?xml version="1.0"?><scan><version>4</version></scan>', 'NXP TagInfo'],
  ['<!DOCTYPE html><html>', 'web page'],
  ['<people/>', 'is XML, but not'],
  ['<card type="0" id="01">\n<sectors>', 'cut short'],
  ['{\\rtf1 +Sector', 'RTF'],
  ['%PDF-1.7', 'is a PDF'],
  ['{"format":"cardwright-scheme"}', 'scheme file'],
  [CLASSIC_FORMATS.raw(ONE_K).subarray(0, 1000), 'has 1,000 bytes'],
  [Buffer.alloc(1024), 'no sector of it was read'],
  [gzipSync('{}'), 'Unpack it'],
  [zipOf({}), 'It is empty'],
  [zipOf({ 'letter.txt': 'Dear Sir' }), 'letter.txt is not a card dump'],
  [zipOf({ '[Content_Types].xml': '' }), 'spreadsheet'],
  [zipOf({ 'a.json': ' '.repeat(6_000_000) }), 'holds too much'],
  [CLASSIC_FORMATS.zip(ONE_K).subarray(0, 200), 'may be cut short'],
])('file %# is called what it is', (content, words) => expect(open(content)).rejects.toThrow(words));

const samples = material('samples/misread');
const TESS = { summary: { holderName: 'Tess Testcard' }, findings: [] };

test.skipIf(!samples).each([
  [
    'classic-size.mct',
    { chip: 'classic-4k', summary: { verdict: 'unknown', advice: expect.stringContaining('24') } },
  ],
  ['unread-as-zeros.bin', TESS],
  ['wrong-length.nfc', { applications: [{ files: [{ state: 'partly read' }] }] }],
  ['classic-ev1.bin', { ...TESS, chip: 'classic-1k' }],
  ['classic-ev1-c.json', { ...TESS, chip: 'classic-1k', sectors: Array(16).fill({ state: 'read' }) }],
  ['other-dump.xml', TESS],
])('%s is read rightly', async (name, facts) =>
  expect(reportOf(await openCardPath(`${samples}/${name}`))).toMatchObject(facts),
);
