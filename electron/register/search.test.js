import { describe, expect, test } from 'vitest';
import { example, TESS } from '../../shared/testing/people';
import { chipNumber, issue, requestFor } from '../testing/bench';
import { engines } from '../testing/engines';

const named = (forename, surname, more) => ({ ...TESS, forename, surname, ...more });
const library = (DF01) => ({ services: { library: { DF01 } } });

describe.each(engines())('on %s', (_, open) => {
  /** Each is known by their key. Those with a card number are given a card. */
  async function registerOf(people) {
    const issuer = await open();
    const { holders } = issuer.register;
    const keys = new Map();
    for (const [key, person] of Object.entries(people)) {
      const id = person.cardNumber
        ? (await issue(issuer, chipNumber(keys.size), example, person)).card.holderId
        : await holders.save(requestFor(example, person).holder, undefined, issuer.actor());
      keys.set(id, key);
    }
    const keysOf = (found) =>
      found
        .map(({ id }) => keys.get(id))
        .sort()
        .join(' ');
    const expectFound = async (searches) => {
      for (const [text, expected] of Object.entries(searches))
        expect.soft(keysOf(await holders.search(text, 20)), text).toBe(expected);
    };
    return { holders, keysOf, expectFound };
  }

  test('a name is found by any word of it, joined or spaced, and by its usual variants', async () => {
    const { expectFound } = await registerOf({
      long: named('Rita Ines', 'dos Campos da Costa Amostra'),
      spacedVan: named('Piet', 'van der Voorbeeld'),
      joinedVan: named('Joos', 'Vandervoorbeeld'),
      spacedO: named('Una', 'O Sample'),
      joinedO: named('Con', 'O’Sample'),
      spacedMc: named('Iona', 'Mc Madeup'),
      joinedMc: named('Ewan', 'McMadeup'),
      mac: named('Rory', 'MacMadeup'),
      hyphen: named('Mary-Lou', 'Specimen'),
      chinese: named('小华', '王'),
      umlaut: named('Jens', 'Großbüchner'),
      one: named('', 'Ketut', { oneName: true }),
      spelt: named('محمد', 'Mithal', { chipSpelling: { forename: 'Muhammad' } }),
    });
    const all = (texts, expected) => Object.fromEntries(texts.map((text) => [text, expected]));
    await expectFound({
      ...all(['Rita Ines dos Campos da Costa Amostra', 'Rita Amostra', 'Rita', 'Ines', 'Amostra'], 'long'),
      ...all(['Vandervoorbeeld', 'van der Voorbeeld'], 'joinedVan spacedVan'),
      ...all(["O'Sample", 'o sample', 'osample'], 'joinedO spacedO'),
      ...all(['McMadeup', 'Mc Madeup', 'MacMadeup'], 'joinedMc mac spacedMc'),
      ...all(['Marylou', 'mary lou specimen'], 'hyphen'),
      ...all(['王小华', '小华 王'], 'chinese'),
      ...all(['Grossbuechner', 'Grossbuchner', 'großbüchner'], 'umlaut'),
      ...all(['muhammad', 'محمد'], 'spelt'),
      'con o sample': 'joinedO',
      ketut: 'one',
    });
  });

  test('what a caller says finds them, and nobody else', async () => {
    const { expectFound } = await registerOf({
      caller: named('Cal', 'Specimen', {
        dateOfBirth: '1950-03-03',
        cardNumber: '6337100000041301',
        phone: '(01632) 960123',
        ...library('L-0042/7'),
      }),
      other: named('Oli', 'Specimen', { cardNumber: '6337100000003350', guardianPhone: '+44 7700 900456' }),
    });
    const hers =
      '3/3/50|3.3.50|03031950|030350|3 March 50|specimen 3/3/50|1301|specimen 1301|L-0042/7|l00427';
    await expectFound({
      ...Object.fromEntries(hers.split('|').map((text) => [text, 'caller'])),
      '01632 960123': 'caller',
      '+44 (0)1632 960123': 'caller',
      '07700900456': 'other',
      3350: 'other',
      'oli 1301': '',
    });
  });

  test('a variant spelling is a likely duplicate, and a shared borrower number is pointed out', async () => {
    const { holders, keysOf } = await registerOf({
      mc: named('Iona', 'McMadeup'),
      borrower: named('Bo', 'Specimen', { dateOfBirth: '1960-01-01', ...library('L 0042') }),
    });
    const applicant = named('Iona', 'MacMadeup', { postcode: 'ZZ7 7ZZ', ...library('l0042') });
    const { duplicates, sharing } = await holders.othersLike(example, applicant);
    expect([keysOf(duplicates), keysOf(sharing), sharing[0].what]).toEqual([
      'mc',
      'borrower',
      'Borrower number L 0042',
    ]);
    expect((await holders.othersLike(example, applicant, sharing[0].id)).sharing).toEqual([]);
  });
});
