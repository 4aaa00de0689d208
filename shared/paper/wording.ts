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

/** Fills in `{scheme}`, `{sender}` and whatever `values` has. */
export function textOf(
  scheme: Styled,
  language: OneLanguage,
  key: TextKey,
  values: Record<string, string> = {},
): string {
  return wordingOf(scheme, language, key).replace(/\{(\w+)\}/g, (whole, name: string) => {
    const isNested =
      (name === 'scheme' && key !== 'scheme') || (name === 'sender' && key !== 'scheme' && key !== 'sender');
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
