import { describe, expect, test } from 'vitest';
import { dataOf, findApplication, findFile } from '../card/image';
import { blankImage, needInWords } from '../citizen/budget';
import { checkConformance } from '../conformance/check';
import { bytesIn, decidingUse, segmentsOf } from '../inspect/memory-parts';
import { example, starter, variantOf } from '../testing/people';
import { chipToBuy, outlookOn, savings, shortChips, specimenImage, STANDARD_CHIPS } from './outlook';
import { problemsOf } from './scheme-schema';

const ownFiles = (count) =>
  Array.from({ length: count }, (_, n) => ({
    tag: `DF${n + 10}`,
    name: 'Item',
    format: 'ascii',
    storage: 'own-file',
  }));
const moreServices = (count) =>
  Array.from({ length: count }, (_, n) => ({
    ...example.services[1],
    id: `s${n}`,
    usid: `80${n + 10}`,
    aid: `F401${(0x15 + n).toString(16).toUpperCase()}`,
  }));

test.each([
  ['services.2.aid', 'clashes with Leisure', ({ services }) => (services[2].aid = services[3].aid)],
  ['services.3.usid', 'clashes with Library', ({ services }) => (services[3].usid = '0002')],
  [
    'services.3.items.1.tag',
    'clashes with Membership number',
    ({ services }) => (services[3].items[1].tag = 'DF01'),
  ],
  ['services.1.aid', 'reserved', ({ services }) => (services[1].aid = 'F4013C')],
  ['services.1.aid', 'reserved', ({ services }) => (services[1].aid = 'F40110')],
  ['services.1.usid', 'FFFF is reserved', ({ services }) => (services[1].usid = 'FFFF')],
  ['services.1.label', 'ASCII', ({ services }) => (services[1].label = 'Café')],
  ['services.1.cipher', 'under its own key', ({ services }) => (services[1].cipher = 'aes')],
  ['services.4.cipher', 'D40 has no AES', ({ services }) => (services[4].cipher = 'aes')],
  ['services.1.items.6.storage', 'D40 allows 6', ({ services }) => (services[1].items = ownFiles(7))],
  [
    'services.27.aid',
    '28 applications',
    (scheme) => (scheme.services = [scheme.services[0], ...moreServices(27)]),
  ],
  [
    'services.3.items.2.default',
    'real date',
    ({ services }) => (services[3].items[2].default = '31/02/2030'),
  ],
  ['services.0.items.3.format', 'must be DATE', ({ services }) => (services[0].items[3].format = 'ascii')],
  ['services.1.items.0.tag', 'two-byte', ({ services }) => (services[1].items[0].tag = '50')],
  ['services.1.items.1.choices', 'codes must fit', ({ services }) => (services[1].items[1].maxLength = 3)],
  ['services.1.items.1.choices', 'twice', ({ services }) => (services[1].items[1].choices[1].code = 'l')],
  [
    'services.0.items.1.from',
    'filled from the record',
    ({ services }) => (services[0].items[1].from = 'town'),
  ],
  [
    'services.2.oldest',
    'below the minimum',
    ({ services }) => Object.assign(services[2], { youngest: 60, oldest: 18 }),
  ],
  ['numbers.last', 'as many digits', ({ numbers }) => (numbers.last = '99999')],
  ['validityMonths', 'from 1 to 1200', (scheme) => (scheme.validityMonths = 0)],
  [
    'files.0.content',
    'pairs of hex',
    ({ files }) => files.push({ id: 10, size: 4, format: 'hex', content: 'ABC' }),
  ],
])('%s: %s', (path, message, change) => {
  const draft = structuredClone(starter);
  change(draft);
  expect(problemsOf(draft).get(path)).toContain(message);
});

test('a slip in one field does not hide a clash in another', () => {
  const draft = structuredClone(starter);
  Object.assign(draft, { name: '', directoryCapacity: 0 }).services[1].usid = '0002';
  expect([...problemsOf(draft).keys()].sort()).toEqual([
    'directoryCapacity',
    'name',
    'services.1.usid',
    'services.2.usid',
  ]);
});

test('the D40’s limits bind only a scheme that uses it', () => {
  const draft = structuredClone(starter);
  Object.assign(draft.services[4], { cipher: 'aes', items: ownFiles(7) });
  expect(problemsOf({ ...draft, chips: ['ev1-8k'] }).size).toBe(0);
});

test('a scheme’s own files go in the directory, and conform', () => {
  const image = specimenImage(
    variantOf(starter, ({ files }) => files.push({ id: 15, size: 4, format: 'hex', content: 'ca fe' })),
    'longest',
  );
  expect(dataOf(findFile(findApplication(image, 'F40110'), 15))).toBe('CAFEFFFF');
  expect(checkConformance(image).findings).toEqual([]);
});

describe('the budget', () => {
  const on = (chip, scheme, kind = 'typical') => outlookOn(blankImage(chip), scheme, kind);

  test('gives a verdict for each chip, for the typical and the longest cardholder', () => {
    const verdicts = (kind) => STANDARD_CHIPS.map((chip) => on(chip, starter, kind).verdict);
    expect(verdicts('typical')).toEqual(['fits', 'does not fit', 'fits', 'fits']);
    const partUsed = (kind) =>
      outlookOn({ ...blankImage('ev1-8k'), freeMemory: 3400 }, starter, kind).verdict;
    expect([partUsed('typical'), partUsed('longest')]).toEqual(['tight', 'does not fit']);
  });

  test('counts the typical services that would still fit', () => {
    // The example with its library is 1536 at a cautious count, and a typical service 576.
    expect(STANDARD_CHIPS.map((chip) => on(chip, example).moreServices)).toEqual([4, 1, 5, 11]);
  });

  test.each([false, true])('its parts add up to the chip, with ITSO’s room kept: %s', (keepItsoRoom) => {
    const { use, budget } = on('ev1-8k', { ...starter, keepItsoRoom });
    expect([bytesIn(use.parts), bytesIn(use.parts.filter(({ kind }) => kind !== 'free'))]).toEqual([
      7936,
      budget.cautiousBytes,
    ]);
    expect(bytesIn(use.parts.filter(({ kind }) => kind === 'itso'))).toBe(keepItsoRoom ? 1760 : 0);
  });

  test('a card’s own free memory wins, and what it has lost is shown', () => {
    const { verdict, use } = outlookOn({ ...blankImage('ev1-4k'), freeMemory: 1600 }, example, 'typical');
    expect([verdict, use.parts.find(({ kind }) => kind === 'lost').bytes]).toEqual(['tight', 3264]);
  });

  test('the chart, the desk and the inspector show the figure that decides', () => {
    const scheme = { ...starter, keepItsoRoom: true };
    const { use, budget } = on('d40', scheme);
    expect(segmentsOf(use).map(({ bytes }) => bytes)).toEqual([480, 704, 544, 544, 544, 544, 1760]);
    expect(budget.obstacle.message).toMatch(/needs up to 5,120 bytes.*4,096 bytes free/);
    expect(needInWords(budget)).toBe(
      'needs up to 5,120 bytes of the 4,096 free, counting the room kept for ITSO: 1,024 short',
    );
    const inspected = (more) =>
      bytesIn(segmentsOf(decidingUse({ ...specimenImage(starter, 'typical'), ...more })));
    expect(inspected()).toBe(on('ev1-4k', starter).budget.cautiousBytes);
    expect(inspected({ freeMemory: 1824 })).toBe(3040);
  });

  test('the chip to buy is the smallest with room for changes, and of a kind in use where it can be', () => {
    const many = { ...example, services: [example.services[0], ...moreServices(20)] };
    const schemes = [
      example,
      starter,
      { ...starter, chips: ['ev3-4k'] },
      { ...starter, keepItsoRoom: true },
      many,
      { ...many, chips: ['ev3-32k'] },
    ];
    expect(schemes.map((scheme) => chipToBuy(scheme, 'typical'))).toEqual([
      'ev1-2k',
      'ev1-4k',
      'ev3-4k',
      'ev1-8k',
      'ev2-16k',
      'ev2-16k',
    ]);
  });

  test('only a chip in use is short', () => {
    expect(shortChips(starter, 'typical')).toEqual([]);
    expect(shortChips({ ...starter, chips: ['ev1-2k', 'ev1-8k'] }, 'typical')).toEqual([
      { chip: 'ev1-2k', short: 1056 },
    ]);
  });

  test('harmless savings come first and the PIN last, and each saves what it says', () => {
    const wasteful = variantOf(
      starter,
      (scheme) => (Object.assign(scheme, { keepItsoRoom: true }).services[2].fileSize *= 4),
    );
    const found = savings(wasteful);
    expect(found.map(({ change, harm, bytes }) => [bytes, harm, change])).toEqual([
      [768, 'harmless', 'Cut the Free Access File of Library to the standard’s 128 bytes'],
      [32, 'harmless', 'Cut the directory to one spare record'],
      [1760, 'loss', 'Stop keeping room for ITSO'],
      [1312, 'loss', 'Stop offering Library'],
      [160, 'privacy', 'Take the PIN off Cardholder details'],
    ]);
    const needs = (scheme) => on('ev1-8k', scheme).budget.cautiousBytes;
    for (const { scheme, bytes } of found) expect(needs(scheme)).toBe(needs(wasteful) - bytes);
  });
});
