import type { Cardholder } from './cardholder';
import { dialled } from './parsers';
import { toCardText } from './text';

/** Far more than any name has. Pairs grow as its square. */
const MAX_NAME_KEYS = 30;
const LONGEST_CODE = 64;

/** Lower case, without accents. A hyphen or an apostrophe parts words. */
export function wordsOf(text = ''): string[] {
  return toCardText(text)
    .toLowerCase()
    .split(/[^a-z0-9]+/)
    .filter(Boolean);
}

/** Müller is also written Mueller. */
export function withUmlautsSpelt(text: string): string {
  return text.replace(/[äöü]/gi, (letter) => `${toCardText(letter)}e`);
}

function keysOfName(name: string | undefined): string[] {
  return [...new Set([name ?? '', withUmlautsSpelt(name ?? '')])].flatMap((spelling) => {
    const words = wordsOf(spelling);
    return [...words, ...words.slice(0, -1).map((_, at) => words.slice(at).join(''))];
  });
}

/** Each word of a name, its words run together, and their usual variants. */
export function nameKeys({ forename = '', surname = '', chipSpelling }: Cardholder): string[] {
  // In Chinese, Japanese and Korean a whole name is one word, with the family name first.
  const asOneWord = /[\u3040-\ud7af]/.test(surname) ? [wordsOf(surname + forename).join('')] : [];
  const keys = [surname, forename, chipSpelling?.surname, chipSpelling?.forename].flatMap(keysOfName);
  const words = [...wordsOf(surname), ...wordsOf(forename)];
  const macs = keys
    .filter((key) => /^ma?c.{3}/.test(key))
    .map((key) => (key.startsWith('mc') ? `mac${key.slice(2)}` : `mc${key.slice(3)}`));
  return [...new Set([...words, ...asOneWord, ...keys, ...macs])].slice(0, MAX_NAME_KEYS);
}

// These begin with a character that no name does.
export const birthTerm = (date: string): string => `#${date}`;
export const postcodeTerm = (postcode: string): string => `@${postcode.replaceAll(' ', '').toLowerCase()}`;
export const codeTerm = (code: string): string => `=${wordsOf(code).join('').slice(0, LONGEST_CODE)}`;

/** Phone numbers, and whatever in a service could be a borrower number or the like. */
export function codeTerms({ services, phone, guardianPhone }: Cardholder): string[] {
  const values = Object.values(services).flatMap((items) => Object.values(items));
  const codes = values.filter((value) => /\d/.test(value) && !/^\d{4}-\d\d-\d\d$/.test(value));
  return [
    ...new Set(
      [...codes, ...[phone, guardianPhone].flatMap((number) => (number ? dialled(number) : []))].map(
        codeTerm,
      ),
    ),
  ];
}

/**
 * What a person is indexed under. Names go in as ordered pairs, so that "smith jo" is one short run of the index
 * however many Smiths there are. A change here needs a migration that indexes everyone again.
 */
export function termsOf(holder: Cardholder): string[] {
  const keys = nameKeys(holder);
  const pairs = keys.flatMap((first) =>
    keys.filter((second) => second !== first).map((second) => `${first} ${second}`),
  );
  return [
    ...(pairs.length ? pairs : keys.map((key) => `${key} ${key}`)),
    ...(holder.dateOfBirth ? [birthTerm(holder.dateOfBirth)] : []),
    ...(holder.postcode ? [postcodeTerm(holder.postcode)] : []),
    ...codeTerms(holder),
  ];
}
