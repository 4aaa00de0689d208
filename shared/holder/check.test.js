import { expect, test } from 'vitest';
import { addMonths } from '../dates';
import { example, failureOf, FREDERICK, starter, TESS, TODAY, variantOf } from '../testing/people';
import { checkHolder } from './check';

const check = (input, scheme = example) => checkHolder(scheme, input, { today: TODAY });
const problems = (input, scheme) => failureOf(() => check(input, scheme)).problems;

test.each([
  { forename: '  Frederick\u00A0' },
  { surname: 'Yeu\u00ADlett\u200B' },
  { postcode: 'pe159lx' },
  { postcode: ' Pe15  9lX' },
  { dateOfBirth: '16/5/1939' },
  { dateOfBirth: '16th May 1939' },
  ...[
    '16-may-1939',
    '16/05/39',
    '16-May-39',
    '16.05.1939 00:00',
    '1939-05-16T00:00:00.000Z',
    'Tuesday, 16 May 1939',
    'May 16, 1939',
    '16MAY1939',
    '19390516',
    '16051939',
    '14381',
  ].map((dateOfBirth) => ({ dateOfBirth })),
  { expiry: '15/5/31' },
  { cardNumber: '6337 1000 0004 1301' },
  { houseNumber: 24 },
  { services: null, pin: '4821' },
])('%o is forgiven', (change) => {
  expect(check({ ...FREDERICK, ...change })).toEqual({
    holder: { ...FREDERICK, services: {} },
    respellings: [],
  });
});

test.each([
  ['surname', ' ', 'Enter the surname'],
  ['surname', 'x'.repeat(81), '80 characters or fewer'],
  ['surname', 'ß'.repeat(41), 'this is 82'],
  ['surname', 'Smith\u0007', 'U+0007'],
  ['surname', 'Smith 😀', 'U+1F600'],
  ['surname', 'Wi?niewska', 'lost letters'],
  ['town', 'TÅ· Gwyn', 'garbled letters'],
  ['dateOfBirth', '30451', 'bare number'],
  ['surname', ['Smith'], 'must be text'],
  ['dateOfBirth', '1939-02-29', 'real date'],
  ['dateOfBirth', '05/16/1939', 'day before the month'],
  ['dateOfBirth', '16/05/20', 'could be 1920 or 2020'],
  ['dateOfBirth', '1939', 'must be a date'],
  ['dateOfBirth', '1939-05-15T23:00:00Z', 'may be the next day'],
  ['dateOfBirth', '16//1939', 'must include a month'],
  ['dateOfBirth', '2026-01-16', 'in the past'],
  ['expiry', '2026-01-14', 'today or later'],
  ['postcode', 'PE15', 'full UK postcode'],
  ['cardNumber', '6.3371E+15', 'digits only'],
  ['cardNumber', '633710000004130', '16 digits'],
  ['cardNumber', '9999100000041301', 'scheme’s range'],
  ['pin', '12', '4 to 12 digits'],
  ['surename', 'Yeulett', 'not a cardholder field'],
])('%s of %j is refused', (field, value, reason) => {
  expect(problems({ ...FREDERICK, [field]: value })).toEqual([
    { field, message: expect.stringContaining(reason) },
  ]);
});

test('every problem is reported at once, in the order of the form', () => {
  expect(problems({ services: { library: {} } }, starter).map(({ field }) => field)).toEqual([
    'forename',
    'surname',
    'dateOfBirth',
    'houseNumber',
    'postcode',
    'services.library.DF01',
    'pin',
  ]);
});

test('an unknown service or item is not dropped in silence', () => {
  expect(problems({ ...TESS, services: { gym: {}, Library: { df01: 'L1', DF09: 'x' } } })).toEqual([
    { field: 'services.gym', message: expect.stringContaining('it offers library') },
    { field: 'services.library.DF09', message: expect.stringContaining('no place') },
  ]);
});

test('the true spelling is kept, and the chip’s is shown', () => {
  const { holder, respellings } = check({ ...TESS, surname: 'O’Brie\u0308n-Łukasz' });
  expect(holder.surname).toBe('O’Briën-Łukasz');
  expect(respellings).toEqual([
    { field: 'surname', name: 'Surname', typed: 'O’Briën-Łukasz', onCard: "O'Brien-Lukasz" },
  ]);
});

test('a default fills an item left blank', () => {
  const scheme = variantOf(example, ({ services }) => (services[1].items[0].default = 'NEW'));
  expect(check({ ...TESS, services: { library: { DF01: '' } } }, scheme).holder.services).toEqual({
    library: { DF01: 'NEW' },
  });
});

test('validity from a leap day ends on a real date', () => {
  expect(addMonths('2028-02-29', 12)).toBe('2029-02-28');
});
