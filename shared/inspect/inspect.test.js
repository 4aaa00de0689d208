import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../bytes';
import { findApplication, findFile } from '../card/image';
import { parseItsoShell } from '../card/itso';
import { parseTlv } from '../citizen/tlv';
import { garblingOf } from '../holder/garbled';
import { toCardText } from '../holder/text';
import { BUILT_IN_SCHEMES as schemes } from '../scheme/built-in';
import { example, FREDERICK, imageOf, starter, TESS, TESS_WITH_EVERYTHING, TODAY } from '../testing/people';
import { compareImages, compareWithRegister } from './compare';
import { leavesOf } from './field';
import { bytesIn, memoryUse } from './memory-parts';
import { parsePastedHex } from './pasted-hex';
import { reportOn } from './report';
import { explainCard, explainTlv } from './tree';

const SEEDED = { seed: 20260115, numRuns: 400 };
const report = (image, masked) => reportOn(image, { today: TODAY, schemes, masked });
const placesOf = (place) => [place, ...place.places.flatMap(placesOf)];

function expectEveryByteExplained({ bytes, fields }) {
  let end = 0;
  for (const { offset, length, meaning, clause, role } of leavesOf(fields)) {
    if (offset !== end || !(length > 0 && meaning && clause && role))
      expect.unreachable(`a gap at byte ${end} of ${toHex(bytes)}`);
    end += length;
  }
  expect(end).toBe(bytes?.length ?? 0);
}

const tlvLike = fc.uint8Array({ maxLength: 60 }).chain((noise) =>
  fc
    .array(fc.constantFrom(0xe0, 0x50, 0xdf, 0x23, 0xc0, 0x81, 0x82, 0xff, 0, 1, 2, 3, 5, 9, ...noise), {
      maxLength: 80,
    })
    .map((bytes) => Uint8Array.from(bytes)),
);

describe('whatever the bytes', () => {
  test('pasted TLV is explained to the last byte', () => {
    fc.assert(
      fc.property(tlvLike, (bytes) => expectEveryByteExplained(explainTlv(bytes, schemes))),
      { ...SEEDED, numRuns: 3000 },
    );
  });

  test('a damaged card is explained, checked, costed and compared', () => {
    const whole = imageOf(starter, TESS_WITH_EVERYTHING);
    whole.applications.push({
      aid: 'A00216',
      listing: 'complete',
      files: [
        { id: 15, content: { kind: 'read', data: '18116335970109040000450704012EF54020081400008E36' } },
      ],
    });
    const damage = fc.record({
      file: fc.nat(),
      at: fc.nat(12),
      bytes: tlvLike,
      keepRest: fc.boolean(),
      settingsOf: fc.option(fc.nat()),
    });
    fc.assert(
      fc.property(fc.array(damage, { minLength: 1, maxLength: 5 }), (damages) => {
        const image = structuredClone(whole);
        const files = image.applications.flatMap((application) => application.files);
        for (const { file, at, bytes, keepRest, settingsOf } of damages) {
          const target = files[file % files.length];
          const { data } = target.content;
          target.content.data =
            data.slice(0, 2 * at) +
            toHex(keepRest ? bytes.slice(0, 2) : bytes) +
            (keepRest ? data.slice(2 * at + 4) : '');
          if (settingsOf !== null) target.settings = files[settingsOf % files.length].settings;
        }
        placesOf(explainCard(image, schemes)).forEach(expectEveryByteExplained);
        expect(report(image).checks).not.toHaveLength(0);
        expect(bytesIn(memoryUse(image).parts)).toBeGreaterThanOrEqual(4864);
        expect(compareImages(image, image, schemes).differences).toEqual([]);
      }),
      SEEDED,
    );
  });

  test('nesting stops at 32, and says so', () => {
    const nested = (depth) => (depth ? `E0${toHex([2 * (depth - 1)])}${nested(depth - 1)}` : '');
    const problems = (depth) =>
      leavesOf(explainTlv(fromHex(nested(depth)), schemes).fields).filter(({ role }) => role === 'broken');
    expect(problems(32)).toEqual([]);
    expect(problems(33)).toMatchObject([
      { offset: 64, meaning: expect.stringContaining('more than 32 deep') },
    ]);
  });
});

test('layout then decode gives back the cardholder', () => {
  const name = fc
    .stringMatching(/^[A-Za-zÀ-Ö][!-~é]{0,30}( [A-Z]{1,8})?$/)
    .filter((text) => !garblingOf(text, true));
  const date = (min, max) =>
    fc
      .date({ min: new Date(min), max: new Date(max), noInvalidDate: true })
      .map((day) => day.toISOString().slice(0, 10));
  const holders = fc.record({
    forename: name,
    surname: name,
    houseNumber: name,
    dateOfBirth: date('1900-01-01', TODAY),
    expiry: date(TODAY, '2099-12-31'),
    postcode: fc.stringMatching(/^[A-Z]{1,2}\d \d[A-Z]{2}$/),
    cardNumber: fc.stringMatching(/^63371\d{10}[1-9]$/),
    borrower: name,
  });
  fc.assert(
    fc.property(fc.constantFrom(example, starter), holders, (scheme, { borrower, ...holder }) => {
      const { citizen, findings } = report(
        imageOf(scheme, { ...holder, pin: '1234', services: { library: { DF01: borrower } } }),
      );
      const [ccda, library] = citizen.services.map(({ items }) =>
        Object.fromEntries(items.map(({ tag, value }) => [tag, value])),
      );
      const { DF32: forename, DF33: surname, '5F2B': dateOfBirth, DF56: houseNumber, DF57: postcode } = ccda;
      expect({
        forename,
        surname,
        dateOfBirth,
        houseNumber,
        postcode,
        cardNumber: citizen.cardNumber,
        expiry: citizen.expiry,
      }).toEqual(
        Object.fromEntries(Object.entries(holder).map(([field, value]) => [field, toCardText(value)])),
      );
      expect([library, findings]).toEqual([{ DF01: toCardText(borrower) }, []]);
    }),
    { ...SEEDED, numRuns: 150 },
  );
});

test('the standard’s example is told apart byte by byte', () => {
  const { fields } = placesOf(explainCard(imageOf(example, FREDERICK), schemes)).find(
    ({ id }) => id === 'F40111/01',
  );
  expect(fields.map(({ label, length }) => [label, length])).toEqual([
    ['Service data', 71],
    ['Padding', 57],
  ]);
  const birth = fields[0].children.find(({ label }) => label === 'Date of birth');
  expect(birth.children.map(({ role, offset, value }) => [role, offset, value])).toEqual([
    ['tag', 45, '5F2B'],
    ['length', 47, '5 bytes'],
    ['format', 48, '02: date'],
    ['value', 49, '16 May 1939'],
  ]);
});

test.each([
  ['5002004150', 4, 'ends before the length of tag 50'],
  ['DF320A0041', 0, 'claims 10 bytes, with only 2 left'],
  ['508000', 0, '80 is not a usable length'],
  ['DF81818181', 0, 'over 4 bytes long'],
])('broken TLV %s says how far it got and why', (hex, end, reason) => {
  expect(parseTlv(fromHex(hex))).toMatchObject({ end, stopped: expect.stringContaining(reason) });
});

test('a card decodes without its record files, whatever is behind the PIN', () => {
  const image = imageOf(starter, TESS_WITH_EVERYTHING);
  for (const application of image.applications) application.files[0].content = { kind: 'unread' };
  const { citizen, findings, summary } = report(image);
  expect(citizen).toMatchObject({ cardNumber: FREDERICK.cardNumber, expiry: FREDERICK.expiry });
  expect([summary.holderName, summary.services, findings]).toEqual([
    'Tess Testcard',
    ['Special Needs', 'Library', 'Leisure', 'Parking'],
    [],
  ]);
});

test('a masked report holds nothing personal, in words or in hex', () => {
  const text = JSON.stringify(report(imageOf(example, FREDERICK), true));
  expect(text).not.toMatch(/Frederick|Yeulett|1939|PE15|63371|467265/);
  expect(text).toContain('••••1301');
});

test('an ITSO shell gives its number and expiry', () => {
  expect(parseItsoShell(fromHex('18116335970109040000450704012EF54020081400008E36'))).toEqual({
    cardNumber: '633597010904000045',
    expiry: '2029-11-30',
    length: 24,
    checksumGood: true,
  });
});

test.each([
  'E0 02 50 00',
  'e0025000',
  'E0:02:50:00',
  '{0xE0, 0x2, 0x50, 0x0}',
  '\\xE0\\x02\\x50\\x00',
  ' E0\u00A002\r\n\t5 0 00 ',
  'E0h 02h 50h 00h',
])('%j is hex', (text) => expect(toHex(parsePastedHex(text).value)).toBe('E0025000'));

test.each([
  ['E0 4', '3 digits'],
  ['E0 GG', '“GG” is not hex'],
  [' ', 'Paste some hex'],
])('%j is not', (text, reason) => {
  expect(parsePastedHex(text).problem).toContain(reason);
});

describe('comparing', () => {
  test('names the fields that differ, and no others', () => {
    const other = imageOf(example, {
      ...FREDERICK,
      surname: 'Yeulets',
      services: { library: { DF01: 'L1' } },
    });
    findFile(findApplication(other, 'F40110'), 1).settings.rights = 'E1F1';
    const { differences } = compareImages(imageOf(example, FREDERICK), other, schemes);
    expect(differences.map(({ where, what }) => `${where}: ${what}`)).toEqual([
      'Service Directory, Services directory: Record 2',
      'Service Directory, Cardholder number: Rights',
      'CCDA, Free Access File: Surname',
      'Card: Library',
    ]);
    expect(differences[2]).toMatchObject({ left: 'Yeulett', right: 'Yeulets', personal: true });
  });

  test('keeps what was not read apart, and leaves other issuers out of a comparison with the register', () => {
    const wanted = imageOf(starter, { ...TESS, pin: '1234' });
    const card = structuredClone(wanted);
    findFile(findApplication(card, 'F40111'), 2).content = { kind: 'locked' };
    card.applications.push({ aid: 'A00216', listing: 'partial', files: [] });
    expect(compareWithRegister(card, wanted, schemes)).toMatchObject({
      differences: [],
      notCompared: ['CCDA, File 02: contents'],
    });
  });
});

test('the memory map adds up to the chip, and shows what deletions lost', () => {
  const totals = (image) =>
    memoryUse(image).parts.reduce(
      (sums, { kind, bytes }) => ({ ...sums, [kind]: (sums[kind] ?? 0) + bytes }),
      {},
    );
  expect(totals(imageOf(example, FREDERICK))).toEqual({
    data: 116,
    padding: 172,
    backup: 160,
    overhead: 416,
    free: 4000,
  });
  expect(totals({ ...imageOf(example, FREDERICK), freeMemory: 3744 })).toMatchObject({
    lost: 256,
    free: 3744,
  });
});
