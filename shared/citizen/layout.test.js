import { expect, test } from 'vitest';
import { dataOf, findApplication, findFile } from '../card/image';
import {
  example,
  FREDERICK,
  imageOf,
  starter,
  TESS,
  TESS_WITH_EVERYTHING,
  variantOf,
} from '../testing/people';
import { blankImage, budget } from './budget';

const file = (image, aid, id) => findFile(findApplication(image, aid), id);

test('the example cardholder gives the bytes of standard 2.3.3', () => {
  const image = imageOf(example, FREDERICK);
  expect(dataOf(file(image, 'F40111', 1))).toBe(
    (
      'E04550050043434441DF2309016337100000041301DF320A0046726564657269636BDF3308005965756C657474' +
      '5F2B050219390516DF5603003234DF5709005045313520394C58'
    ).padEnd(256, 'F'),
  );
  expect(dataOf(file(image, 'F40111', 0))).toBe('DF2301DF3201DF33015F2B01DF5601DF5701FFFFFFFFFFFF');
  expect(
    findApplication(image, 'F40110').files.map((found) => [
      found.settings.type,
      found.settings.rights,
      dataOf(found),
    ]),
  ).toEqual([
    ['linear', 'E1F1', '0001F40111'.padEnd(60, 'F')],
    ['standard', 'EFFF', '09016337100000041301'],
    ['standard', 'EFFF', '050220310515'],
    ['backup', 'E1F1', '050101000200'],
  ]);
});

test('an item behind the PIN has its own file, and a third key', () => {
  const image = imageOf(starter, TESS_WITH_EVERYTHING);
  expect(file(image, 'F40111', 2)).toMatchObject({
    settings: { rights: '21F1', size: 32 },
    content: { data: '020031'.padEnd(64, 'F') },
  });
  expect(dataOf(file(image, 'F40111', 0))).toContain('DF5602DF5703');
  expect(image.applications.map(({ keys }) => keys.count)).toEqual([3, 3, 2, 2, 2, 2]);
});

test('a file grows in blocks to hold a long name, with a long-form length', () => {
  const { settings, content } = file(imageOf(example, { ...TESS, forename: 'A'.repeat(80) }), 'F40111', 1);
  expect(settings.size).toBe(160);
  expect(content.data).toMatch(/^E0818B5005/);
});

test('reserved records can be left unwritten, and capacities are minimums', () => {
  const scheme = variantOf(example, (draft) =>
    Object.assign(draft, { reservedRecords: 'unwritten', directoryCapacity: 1 }),
  );
  const image = imageOf(scheme, { ...TESS, services: { library: { DF01: 'L1' } } });
  expect(file(image, 'F40110', 0)).toMatchObject({
    settings: { maxRecords: 2 },
    content: { data: '0001F401110002F40114' },
  });
  expect(file(image, 'F40114', 0)).toMatchObject({
    settings: { maxRecords: 4, records: 1 },
    content: { data: 'DF0101' },
  });
});

test('the budget goes by the cautious count, and counts ITSO', () => {
  const image = imageOf(example, FREDERICK);
  expect(budget(blankImage('ev1-2k'), image)).toMatchObject({
    fits: true,
    bytes: 864,
    cautiousBytes: 992,
    capacity: 2304,
  });
  expect(budget(blankImage('ev1-2k', true), image)).toMatchObject({ fits: false, bytes: 2624 });
  expect(budget({ ...blankImage('ev1-2k'), freeMemory: 960 }, image).fits).toBe(false);
});
