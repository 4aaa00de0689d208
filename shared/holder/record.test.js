import { describe, expect, test } from 'vitest';
import { postalAddress } from '../paper/wording';
import { example, failureOf, starter, TESS, TODAY, variantOf } from '../testing/people';
import { chipValue } from './cardholder';
import { changesBetween } from './changes';
import { checkHolder } from './check';
import { overRecord } from './overlay';
import { flattened, nested } from './record-fields';

const check = (input, scheme = example, more) =>
  checkHolder(scheme, { ...TESS, ...input }, { today: TODAY, pinOptional: true, ...more });
const holderOf = (...given) => check(...given).holder;
const problems = (...given) =>
  Object.fromEntries(failureOf(() => check(...given)).problems.map(({ field, message }) => [field, message]));
const onChip = (holder, tag, [ccda] = example.services) =>
  chipValue(
    holder,
    ccda,
    ccda.items.find((item) => item.tag === tag),
  );

const OFF_CHIP = {
  title: 'Dr',
  addressLines: ['Sample Street', 'Little Fable'],
  town: 'Exampleton',
  email: 'tess@example.org',
  phone: '+44 1632 960001',
  language: 'cy',
  guardian: 'Gwen Testcard',
  guardianPhone: '01632 960002',
  proofs: ['identity', 'age'],
  notes: 'Rings on Mondays\nAsk for Gwen',
};
const school = variantOf(example, (scheme) => {
  scheme.guardianUnder = 16;
  scheme.fields = [
    { id: 'school', name: 'School', choices: [{ code: 'EP', name: 'Example Primary' }] },
    { id: 'review', name: 'Review date', format: 'date' },
  ];
});

describe('a record', () => {
  test('holds what stays off the chip, and is the same after being laid flat', () => {
    const holder = holderOf(
      { ...OFF_CHIP, extra: { school: 'example primary', review: '1/2/2027' } },
      school,
    );
    expect(holder).toEqual({
      ...TESS,
      ...OFF_CHIP,
      extra: { school: 'EP', review: '2027-02-01' },
      services: {},
    });
    expect(holderOf(nested(flattened(holder)), school)).toEqual(holder);
  });

  test.each([
    [{ email: 'tess at example' }, 'email', 'name@example.org'],
    [{ phone: '1632960001' }, 'phone', 'A spreadsheet may have dropped it'],
    [{ language: 'fr' }, 'language', 'English'],
    [{ proofs: ['passport'] }, 'proofs', 'any of'],
    [{ addressLines: 'Sample Street' }, 'addressLines', 'must be written like'],
    [{ addressLines: [...'abcde'] }, 'addressLines.4', '4 lines'],
    [{ extra: { school: 'Elsewhere' } }, 'extra.school', 'Example Primary'],
    [{ extra: { shoe: '9' } }, 'extra.shoe', 'no field'],
    [{ emial: 'tess@example.org' }, 'emial', 'not a cardholder field'],
  ])('refuses %j', (input, field, words) =>
    expect(problems(input, school)).toEqual({ [field]: expect.stringContaining(words) }),
  );

  test('keeps what it already has, though today’s rules would refuse it', () => {
    const before = { ...TESS, postcode: 'S01 1AA', extra: { dropped: 'Kept' }, services: {} };
    expect(holderOf(before, example, { before })).toEqual(before);
  });

  test.each([
    { forename: 'Wayan', surname: '' },
    { forename: '', surname: 'Wayan' },
  ])('takes one name, once that is said: %j', (name) => {
    expect(Object.values(problems(name))).toEqual([expect.stringContaining('only one name')]);
    const { forename, surname, oneName } = holderOf({ ...name, oneName: true });
    expect([forename, surname, oneName]).toEqual([undefined, 'Wayan', true]);
  });

  test('needs no address from someone of no fixed abode', () => {
    const none = { houseNumber: '', postcode: '' };
    expect(Object.keys(problems(none))).toEqual(['houseNumber', 'postcode']);
    expect(postalAddress(holderOf({ ...none, noFixedAbode: true }))).toEqual([]);
  });

  test('takes a forces address', () => {
    const holder = holderOf({ houseNumber: '9 Sample Regt', addressLines: ['BFPO 61'], postcode: 'bf12aa' });
    expect(postalAddress(holder)).toEqual(['9 Sample Regt', 'BFPO 61', 'BF1 2AA']);
    expect(problems({ postcode: 'BFPO 61' }).postcode).toContain('begins BF1');
  });

  test.each([
    ['S01 1AA', 'SO1 1AA'],
    ['C01 1AA', 'CO1 1AA'],
    ['Y062 7TT', 'YO62 7TT'],
    ['EC1V OBW', 'EC1V 0BW'],
    ['0X1 1AA', 'OX1 1AA'],
  ])('points out the O and zero in %s', (postcode, meant) =>
    expect(problems({ postcode }).postcode).toContain(`O and zero mixed up. Try ${meant}`),
  );

  test('takes a district numbered 0', () =>
    expect(holderOf({ postcode: 'cr01aa' }).postcode).toBe('CR0 1AA'));
});

describe('the chip’s spelling', () => {
  const spelt = { forename: 'محمد', chipSpelling: { forename: 'Muhammad' } };

  test('can be corrected, in plain letters only', () => {
    expect(check({ forename: 'محمد' }).respellings).toMatchObject([{ field: 'forename', onCard: 'mhmd' }]);
    const holder = holderOf(spelt);
    expect([holder.forename, onChip(holder, 'DF32')]).toEqual(['محمد', 'Muhammad']);
    expect(problems({ ...spelt, chipSpelling: { forename: 'Muḥammad' } })).toEqual({
      'chipSpelling.forename': expect.stringContaining('plain English letters'),
    });
  });

  test('lasts as long as the name that it spells', () => {
    const after = (input) =>
      onChip(holderOf(overRecord(example, holderOf(spelt), input, 'everything')), 'DF32');
    expect([after({ town: 'Exampleton' }), after({ forename: 'Zoë' })]).toEqual(['Muhammad', 'Zoe']);
  });
});

describe('a scheme’s rules', () => {
  test('ask for a parent or guardian until the birthday, but not of a record that had none', () => {
    const child = { dateOfBirth: '2010-01-16' };
    expect(problems(child, school)).toEqual({ guardian: expect.stringContaining('under 16') });
    expect(holderOf({ dateOfBirth: '2010-01-15' }, school).guardian).toBeUndefined();
    expect(holderOf({ ...child, guardian: 'Gwen' }, school).guardian).toBe('Gwen');
    expect(holderOf(child, school, { before: holderOf(child) }).guardian).toBeUndefined();
  });

  test('hold a service to its ages on the day that it is added', () => {
    const scheme = variantOf(example, ({ services }) =>
      Object.assign(services[1], { youngest: 11, oldest: 17 }),
    );
    const born = (dateOfBirth) => ({ dateOfBirth, services: { library: { DF01: 'L1' } } });
    for (const date of ['2015-01-16', '2008-01-15'])
      expect(problems(born(date), scheme)).toEqual({
        'services.library': 'Library is for people aged 11 to 17',
      });
    for (const date of ['2015-01-15', '2008-01-16'])
      expect(holderOf(born(date), scheme).dateOfBirth).toBe(date);
    const before = holderOf(born('2000-01-01'));
    expect(holderOf(before, scheme, { before })).toEqual(before);
    expect(problems(before, scheme, { before: holderOf(born('2012-01-01')) })).toEqual({
      'services.library': 'Library is for people aged 11 to 17',
    });
  });

  test('store choices as codes, and show them as words', () => {
    const needs = (DF02) => ({ services: { 'special-needs': { DF02 } } });
    const holder = holderOf(needs('more time; L'), starter);
    expect(holder).toMatchObject(needs('L,T'));
    expect(changesBetween(starter, holderOf(needs('S'), starter), holder)).toEqual([
      { what: 'Special Needs: Preferences', from: 'Speech', to: 'Large text, More time' },
    ]);
    expect(Object.keys(problems(needs('Uses a wheelchair'), starter))).toEqual([
      'services.special-needs.DF02',
    ]);
  });

  test('can put part of the record on the chip, where it must fit', () => {
    const scheme = variantOf(example, ({ services }) =>
      services[0].items.push({
        tag: 'DF70',
        name: 'Town',
        format: 'ascii',
        maxLength: 10,
        from: 'town',
        local: true,
      }),
    );
    expect(onChip(holderOf({ town: 'Ynys Môn' }, scheme), 'DF70', scheme.services)).toBe('Ynys Mon');
    expect(problems({ town: 'Much Exampleton' }, scheme).town).toContain('10 characters');
  });
});
