import { dateInWords, type IsoDate } from '../dates';
import type { Cardholder } from '../holder/cardholder';
import { wordsOf } from '../holder/search-terms';
import type { Scheme } from '../scheme/scheme';
import { TEXTS, type OneLanguage, type TextKey } from './texts';

const WELSH_MONTHS =
  'Ionawr Chwefror Mawrth Ebrill Mai Mehefin Gorffennaf Awst Medi Hydref Tachwedd Rhagfyr'.split(' ');

type Styled = Pick<Scheme, 'name' | 'face'>;

/** Welsh comes first, as the Welsh Language Standards ask. */
export function languagesFor(
  { face }: Styled,
  { language = face.language ?? 'en' }: Pick<Cardholder, 'language'>,
): OneLanguage[] {
  return language === 'both' ? ['cy', 'en'] : [language];
}

/** As it stands in the scheme, before names are put in. */
export function wordingOf(scheme: Styled, language: OneLanguage, key: TextKey): string {
  const { name, face } = scheme;
  const given = face.texts?.[language]?.[key];
  if (given !== undefined) return given;
  if (language === 'cy') return TEXTS[key][2] || wordingOf(scheme, 'en', key);
  return key === 'scheme' ? name : key === 'own' ? face.letter : TEXTS[key][1];
}

/** A card is printed with these, and knows nobody's name for them. */
const ON_THE_CARD: TextKey[] = ['scheme', 'sender', 'senderAddress', 'contact', 'expires', 'ifFound'];

/** The names that may stand in braces in a text. */
export function gapsFor(key: TextKey): string[] {
  if (key === 'scheme') return [];
  if (key === 'sender') return ['scheme'];
  return ['scheme', 'sender', ...(ON_THE_CARD.includes(key) ? [] : ['name', 'lastDigits'])];
}

/** The first thing in braces, or stray brace, that would be printed as it stands. */
export function unfilledIn(text: string, key: TextKey): string | undefined {
  const filled = gapsFor(key).map((name) => `{${name}}`);
  return text.match(/\{+[^{}\n]{0,30}\}+|\{\w*|\w*\}/g)?.find((gap) => !filled.includes(gap));
}

/** Fills in `{scheme}`, `{sender}` and whatever `values` has. */
export function textOf(
  scheme: Styled,
  language: OneLanguage,
  key: TextKey,
  values: Record<string, string> = {},
): string {
  return wordingOf(scheme, language, key).replace(/\{(\w+)\}/g, (whole, name: string) => {
    const isNested = (name === 'scheme' || name === 'sender') && gapsFor(key).includes(name);
    return isNested ? textOf(scheme, language, name) : Object.hasOwn(values, name) ? values[name]! : whole;
  });
}

export function dateIn(language: OneLanguage, date: IsoDate): string {
  return language === 'en'
    ? dateInWords(date)
    : dateInWords(date).replace(/[a-z]+/i, WELSH_MONTHS[Number(date.slice(5, 7)) - 1]!);
}

/** Without the name. A house number joins its street, and a house name has its own line. */
export function postalAddress({
  houseNumber = '',
  addressLines = [],
  town,
  postcode,
}: Omit<Cardholder, 'services'>): string[] {
  const [first = '', ...rest] = addressLines;
  const spaced = (text: string): string => ` ${wordsOf(text).join(' ')} `;
  const isGiven = addressLines.some((line) => spaced(line).includes(spaced(houseNumber)));
  const opening = isGiven
    ? [first]
    : /^\d\S*$/.test(houseNumber)
      ? [`${houseNumber} ${first}`.trim()]
      : [houseNumber, first];
  return [...opening, ...rest, town, postcode].filter((line): line is string => Boolean(line));
}

export function canBePosted({ addressLines, postcode, town }: Omit<Cardholder, 'services'>): boolean {
  return Boolean(addressLines?.length && (postcode ?? town));
}
