import { parseDate } from '../dates';
import type { Cardholder } from './cardholder';
import { toCardText } from './text';

const MAX_NAME_WORDS = 5;

/** Lower case, without accents or apostrophes. A hyphen parts words. */
export function wordsOf(text = ''): string[] {
  return toCardText(text)
    .toLowerCase()
    .replace(/['`]/g, '')
    .split(/[^a-z0-9]+/)
    .filter(Boolean);
}

export function nameWords({ forename, surname }: Cardholder): string[] {
  return [...wordsOf(surname), ...wordsOf(forename)];
}

// These begin with a character that no name does.
export const birthTerm = (date: string): string => `#${date}`;
export const postcodeTerm = (postcode: string): string => `@${postcode.replaceAll(' ', '').toLowerCase()}`;

/**
 * What a person is indexed under. Names go in as ordered pairs, so that "smith jo" is one short run of the index
 * however many Smiths there are.
 */
export function termsOf(holder: Cardholder): string[] {
  const words = [...new Set(nameWords(holder))].slice(0, MAX_NAME_WORDS);
  const pairs = words.flatMap((first) =>
    words.filter((second) => second !== first).map((second) => `${first} ${second}`),
  );
  return [
    ...(pairs.length ? pairs : words.map((word) => `${word} ${word}`)),
    ...(holder.dateOfBirth ? [birthTerm(holder.dateOfBirth)] : []),
    ...(holder.postcode ? [postcodeTerm(holder.postcode)] : []),
  ];
}

export interface Query {
  words: string[];
  dateOfBirth?: string;
  /** These three may be only the beginning. */
  postcode?: string;
  cardNumber?: string;
  uid?: string;
}

const DATE = /\d{4}-\d\d?-\d\d?|\d\d?(?:st|nd|rd|th)?[\s/.-]+(?:\d\d?|[a-z]{3,9})[\s/.-]+\d{4}/i;
const POSTCODE = /\b[a-z]{1,2}\d[a-z\d]?(?: ?\d[a-z]{0,2})?\b/i;

/** One box takes a name, a birth date, a postcode or any mix of them, or else a card number or a UID. */
export function parseQuery(text: string): Query {
  const [dateText = ''] = DATE.exec(text) ?? [];
  const date = parseDate(dateText);
  const code = text.replace(/[\s:-]/g, '').toUpperCase();
  if ('problem' in date && /^\d[0-9A-F]{2,19}$/.test(code)) {
    return {
      words: [],
      cardNumber: /^\d+$/.test(code) ? code : undefined,
      uid: code.length <= 14 ? code : undefined,
    };
  }
  const rest = 'value' in date ? text.replace(dateText, ' ') : text;
  const [postcode] = POSTCODE.exec(rest) ?? [];
  // What is left with a digit in it is a date that is still being typed.
  const words = wordsOf(postcode ? rest.replace(postcode, ' ') : rest).filter((word) => !/^\d/.test(word));
  return { words, postcode, dateOfBirth: 'value' in date ? date.value : undefined };
}

export function matches(holder: Cardholder, { words, dateOfBirth, postcode }: Query): boolean {
  const names = nameWords(holder);
  return (
    words.every((word) => names.some((name) => name.startsWith(word))) &&
    (!dateOfBirth || holder.dateOfBirth === dateOfBirth) &&
    (!postcode || postcodeTerm(holder.postcode ?? '').startsWith(postcodeTerm(postcode)))
  );
}

function identityOf({ forename, surname, dateOfBirth = '', postcode = '' }: Cardholder): string[] {
  return [wordsOf(forename).join(''), wordsOf(surname).join(''), dateOfBirth, postcode];
}

/** Equal for the same name, birth date and postcode. */
export function identityKey(holder: Cardholder): string {
  return identityOf(holder).join();
}

/**
 * Two people who share a key are likely the same: three of the four are alike, or the surname and birth date with
 * the same initial. Twins at one address share one too.
 */
export function likenessKeys(holder: Cardholder): string[] {
  const [forename = '', surname, born, postcode] = identityOf(holder);
  const triples = [
    [surname, born, postcode],
    [forename, born, postcode],
    [forename, surname, postcode],
    [forename[0], surname, born],
  ];
  return triples.flatMap((parts, kind) => (parts.every(Boolean) ? `${kind}${parts.join()}` : []));
}

export function isLikelySame(a: Cardholder, b: Cardholder): boolean {
  const keys = likenessKeys(b);
  return likenessKeys(a).some((key) => keys.includes(key));
}
