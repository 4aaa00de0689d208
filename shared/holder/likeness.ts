import { isUnique, type Scheme } from '../scheme/scheme';
import type { Cardholder } from './cardholder';
import { codeTerm, wordsOf } from './search-terms';

function identityOf({ forename, surname, dateOfBirth = '', postcode = '' }: Cardholder): string[] {
  return [wordsOf(forename).join(''), wordsOf(surname).join(''), dateOfBirth, postcode];
}

/** Equal for the same name, birth date and postcode. */
export function identityKey(holder: Cardholder): string {
  return identityOf(holder).join();
}

/** MacFable and McFable, Mueller and Müller. */
const withoutVariants = (name = ''): string => name.replace(/^mac/, 'mc').replace(/(?<=[aou])e/g, '');

function keysOfSpelling(holder: Cardholder): string[] {
  const [given, family, born, postcode] = identityOf(holder);
  const [forename, surname] = [withoutVariants(holder.oneName ? family : given), withoutVariants(family)];
  // Either name does for the first kind, since lists get them the wrong way round.
  const triples = [
    [1, surname, born, postcode],
    [1, forename, born, postcode],
    [2, forename, surname, postcode],
    [3, forename[0], surname, born],
  ];
  return triples.flatMap((parts) => (parts.every(Boolean) ? parts.join() : []));
}

/**
 * Two people who share a key are likely the same: three of the four are alike, or the surname and birth date with
 * the same initial. Twins at one address share one too. A name counts as the chip spells it as well.
 */
export function likenessKeys(holder: Cardholder): string[] {
  const { forename = holder.forename, surname = holder.surname } = holder.chipSpelling ?? {};
  const keys = keysOfSpelling(holder);
  return holder.chipSpelling ? [...keys, ...keysOfSpelling({ ...holder, forename, surname })] : keys;
}

export function isLikelySame(a: Cardholder, b: Cardholder): boolean {
  const keys = likenessKeys(b);
  return likenessKeys(a).some((key) => keys.includes(key));
}

export interface OwnNumber {
  /** Equal where two people have the same number in the same item. */
  key: string;
  term: string;
  what: string;
}

/** Borrower numbers and the like, which no two people should share. */
export function ownNumbers(scheme: Scheme, holder: Cardholder): OwnNumber[] {
  return scheme.services.flatMap(({ id, items }) =>
    items.flatMap((item) => {
      const value = holder.services[id]?.[item.tag];
      if (!value || !isUnique(item)) return [];
      return {
        key: `${id} ${item.tag} ${codeTerm(value)}`,
        term: codeTerm(value),
        what: `${item.name} ${value}`,
      };
    }),
  );
}
