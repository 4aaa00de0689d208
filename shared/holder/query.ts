// One box takes whatever a caller says, so one text can have several readings.
import { parseDate, type IsoDate } from '../dates';
import type { Cardholder } from './cardholder';
import { dialled } from './parsers';
import { codeTerm, codeTerms, nameKeys, postcodeTerm, withUmlautsSpelt, wordsOf } from './search-terms';

export interface Query {
  words: string[];
  dateOfBirth?: IsoDate;
  /** This and `code` may be only the beginning. */
  postcode?: string;
  /** A card number or its last four digits, a UID, a phone number, or a number in a service. */
  code?: string;
}

const DATE =
  /\b(\d{4}-\d\d?-\d\d?|\d\d?(?:st|nd|rd|th)?[\s/.-]+(?:\d\d?|[a-z]{3,9})[\s/.-]+(?:\d{4}|\d\d)|\d{8}|\d{6})\b/i;
const POSTCODE = /\b[a-z]{1,2}\d[a-z\d]?(?: ?\d[a-z]{0,2})?\b/i;
const TITLE = /^\s*(mrs?|ms|miss|mx|dr|rev|prof|sir|cllr)\.?\s+(?=\S)/i;
const SHORTEST_CODE = 3;
const MOST_WORDS_JOINED = 4;

/** A year of two digits may be in either century. */
function datesIn(text: string): IsoDate[] {
  const parted = text.replace(/^(\d\d)(\d\d)(\d\d)$/, '$1/$2/$3');
  const spellings = /^\d{4}-|\d{4}$/.test(parted)
    ? [parted]
    : ['19', '20'].map((century) => parted.replace(/\d\d$/, `${century}$&`));
  return spellings
    .map((spelling) => parseDate(spelling))
    .flatMap((date) => ('value' in date ? date.value : []));
}

/** As typed, then with each run of words joined, as in "o brien" or "van der proef". */
function groupings(words: string[]): string[][] {
  const joined = words
    .slice(0, 6)
    .flatMap((_, from) =>
      Array.from({ length: Math.min(MOST_WORDS_JOINED, words.length - from) - 1 }, (__, extra) => [
        ...words.slice(0, from),
        words.slice(from, from + extra + 2).join(''),
        ...words.slice(from + extra + 2),
      ]),
    );
  return [words, ...joined];
}

function withNames(text: string, known: Omit<Query, 'words'>): Query[] {
  const [postcode] = known.code ? [] : (POSTCODE.exec(text) ?? []);
  const rest = postcode ? text.replace(postcode, ' ') : text;
  // What is left with a digit in it is a date that is still being typed.
  const spellings = [...new Set([rest, withUmlautsSpelt(rest), rest.replace(TITLE, '')])].map((spelling) =>
    wordsOf(spelling).filter((word) => !/^\d/.test(word)),
  );
  return spellings.flatMap(groupings).map((words) => ({ ...known, postcode, words }));
}

/** The likeliest first. */
export function parseQuery(text: string): Query[] {
  const [dateText = ''] = DATE.exec(text) ?? [];
  const byDate = datesIn(dateText).flatMap((dateOfBirth) =>
    withNames(text.replace(dateText, ' '), { dateOfBirth }),
  );
  const parts = text.trim().split(/\s+/);
  const [numbers, names] = [true, false].map((hasDigit) =>
    parts.filter((part) => /\d/.test(part) === hasDigit).join(' '),
  ) as [string, string];
  const codeOf = (typed: string): string =>
    codeTerm(/^\s*(\+|00)4/.test(typed) ? dialled(typed) : typed).slice(1);
  // 3/3/50 is not the card that ends 3350.
  const isPlainlyDate = byDate.length > 0 && /[/.]/.test(dateText);
  const isCode = (typed: string): boolean =>
    !(isPlainlyDate && typed.trim() === dateText) &&
    /\d/.test(typed) &&
    codeOf(typed).length >= SHORTEST_CODE;
  const isNumberAlone = isCode(numbers) && !POSTCODE.test(numbers) && !/[/.]/.test(numbers);
  const queries = [
    ...byDate,
    ...(byDate.length || isNumberAlone ? [] : withNames(text, {})),
    ...(isCode(text) ? [{ words: [], code: codeOf(text) }] : []),
    ...(names && isCode(numbers) ? withNames(names, { code: codeOf(numbers) }) : []),
  ];
  return queries.filter(
    ({ words, dateOfBirth, postcode, code }) => words.length || dateOfBirth || postcode || code,
  );
}

/** All but the code, which may be a card's. */
export function matches(holder: Cardholder, { words, dateOfBirth, postcode }: Query): boolean {
  if (dateOfBirth && holder.dateOfBirth !== dateOfBirth) return false;
  if (postcode && !postcodeTerm(holder.postcode ?? '').startsWith(postcodeTerm(postcode))) return false;
  const names = words.length ? nameKeys(holder) : [];
  return words.every((word) => names.some((name) => name.startsWith(word)));
}

/** For someone who has no card yet. */
export function matchesWaiting(holder: Cardholder, query: Query): boolean {
  const codes = (): string[] => [...codeTerms(holder), codeTerm(holder.cardNumber ?? '')];
  return (!query.code || codes().some((term) => term.startsWith(`=${query.code}`))) && matches(holder, query);
}
