import { expect, test } from 'vitest';
import { example, variantOf } from '../testing/people';
import { TEXTS } from './texts';
import { canBePosted, dateIn, languagesFor, postalAddress, textOf } from './wording';

test.each([
  ['14', ['Sample Street'], ['14 Sample Street']],
  ['14', ['14 Sample Street'], ['14 Sample Street']],
  ['Rose Cottage', ['Sample Lane'], ['Rose Cottage', 'Sample Lane']],
])('house %s and %j make an address', (houseNumber, addressLines, opening) => {
  const details = { houseNumber, addressLines, town: 'Exampleton', postcode: 'ZZ1 1ZZ' };
  expect(postalAddress(details)).toEqual([...opening, 'Exampleton', 'ZZ1 1ZZ']);
  expect([canBePosted(details), canBePosted({ ...details, addressLines: undefined })]).toEqual([true, false]);
});

test('paper is in the person’s language, or else the scheme’s, with Welsh first', () => {
  const scheme = variantOf(example, ({ face }) => {
    face.language = 'both';
    face.texts = { cy: { scheme: 'Cerdyn Enghraifft', own: 'Croeso i {scheme}, {name}' } };
  });
  expect([
    languagesFor(example, {}),
    languagesFor(scheme, {}),
    languagesFor(scheme, { language: 'en' }),
  ]).toEqual([['en'], ['cy', 'en'], ['en']]);
  expect(textOf(scheme, 'cy', 'own', { name: 'Tess' })).toBe('Croeso i Cerdyn Enghraifft, Tess');
  expect(dateIn('cy', '2031-05-15')).toBe('15 Mai 2031');
});

test('each Welsh text has the same gaps to fill as the English', () => {
  const gaps = (text) => text.match(/\{\w+\}/g)?.sort();
  for (const [name, english, welsh] of Object.values(TEXTS))
    if (welsh) expect(gaps(welsh), name).toEqual(gaps(english));
});
