// The chip holds a house's name or number apart from its street, and lists seldom do.

const FLAT = '(?:flat|apartment|apt\\.?|unit|room|plot)';
const NUMBER = '\\d{1,4}(?:[a-z]| [a-h](?=,? \\S+ \\S))?(?: ?[-/–&] ?\\d{1,4}[a-z]?)?';
const NUMBERED = new RegExp(`^((?:${FLAT} ?\\w+,? )?(?:no\\.? ?)?${NUMBER})(?:, ?| )(\\p{L}.*)$`, 'iu');
const FLAT_FIRST = new RegExp(`^(${FLAT} ?\\w{1,4}|${NUMBER})(?:(?:, ?| )(.+))?$`, 'i');
const STREET =
  /\b(road|rd|street|st|lane|ln|avenue|ave|close|drive|way|crescent|terrace|place|gardens|grove|square|row|walk|hill|green|park)\.?$|^(ffordd|heol|stryd|l[oô]n) /i;

const NOT_A_HOUSE =
  /^(c\/o|care of)\b|\b(withheld|returned|gone away|moved|unknown|not known|confidential|homeless|no fixed|nfa|see notes?)\b/i;

export const isFlat = (text: string): boolean => new RegExp(`^${FLAT}\\b`, 'i').test(text);

export const startsWithHouse = (line: string): boolean => NUMBERED.test(line);

/** A name is taken for a house's only where `mayBeNamed`: when the file has no column that could hold it. */
export function splitAddress(line: string, mayBeNamed: boolean): [house: string, street: string] | undefined {
  const [, house, street = ''] = NUMBERED.exec(line) ?? FLAT_FIRST.exec(line) ?? [];
  if (house) return [house, street];
  const [first = '', ...rest] = line.split(/, ?/);
  return mayBeNamed && first && !STREET.test(first) && !NOT_A_HOUSE.test(first)
    ? [first, rest.join(', ')]
    : undefined;
}

export const isFlatHeading = (heading: string): boolean => /flat|apartment|saon|sub.?building/i.test(heading);

/** A flat, a name and a number from columns of their own, as an envelope has them. Undefined if two are numbers. */
export function joinHouse(parts: { heading: string; text: string }[]): string | undefined {
  const texts = parts.map(({ heading, text }) =>
    isFlatHeading(heading) && /^\d\S*$|^[a-z]$/i.test(text) ? `Flat ${text}` : text,
  );
  const words = (text: string): string => ` ${text.toLowerCase().replace(/[\s,]+/g, ' ')} `;
  const distinct = texts.filter(
    (text, at) =>
      !texts.some((other, place) =>
        words(other) === words(text) ? place < at : !isFlat(other) && words(other).includes(words(text)),
      ),
  );
  const rank = (text: string): number => (isFlat(text) ? 0 : /^\d/.test(text) ? 2 : 1);
  if (new Set(distinct.map(rank)).size < distinct.length) return undefined;
  return distinct.sort((a, b) => rank(a) - rank(b)).join(', ');
}
