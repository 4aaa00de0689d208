// Which field each column holds: by its heading, then by its neighbours and what is in it.
import { distance } from 'fastest-levenshtein';
import { cellText } from './cell';
import { plainHeading, type Field } from './fields';
import { isFlat, isFlatHeading, startsWithHouse } from './house';

/** Words that are one slip away from a heading, and mean something else. */
const LOOKALIKES = 'carenumber wardnumber formname formnames listname pastname costcode hostname'.split(' ');
/** These give way to a heading that can mean only the field: a second name may be a middle one. */
const VAGUE = new Set(
  'first last secondname born card enddate zip parent carer road salutation house'.split(' '),
);
const MOST_SCHOOL_HOUSES = 12;

export interface Match {
  field?: string;
  /** Why it was not matched, or may have been matched wrongly. */
  doubt?: string;
}

export class Matcher {
  private readonly exact = new Map<string, Field[]>();

  /** `remembered` holds earlier corrections, with '' for a column to ignore. */
  constructor(
    private readonly fields: Field[],
    readonly remembered: ReadonlyMap<string, string> = new Map(),
  ) {
    for (const field of fields)
      for (const heading of new Set(field.headings))
        this.exact.set(heading, [...(this.exact.get(heading) ?? []), field]);
  }

  fieldFor(heading: string, how?: 'exactly'): Field | undefined {
    const plain = plainHeading(heading);
    const known = this.remembered.get(plain);
    if (known === '') return undefined;
    const corrected = known && this.fields.find(({ field }) => field === known);
    if (corrected) return corrected;
    const mayBeMisspelt = !how && plain.length >= 6 && !LOOKALIKES.includes(plain) && !/\d$/.test(plain);
    const near =
      this.exact.get(plain) ??
      (mayBeMisspelt ? this.fields : []).filter(({ headings }) =>
        headings.some(
          (other) =>
            other.length >= 7 && Math.abs(other.length - plain.length) < 2 && distance(other, plain) === 1,
        ),
      );
    // A heading that two fields could claim is left for a person to decide.
    return near.length === 1 ? near[0] : undefined;
  }

  score(cells: string[], how?: 'exactly'): number {
    return new Set(cells.flatMap((cell) => (cell && this.fieldFor(cell, how)) || [])).size;
  }
}

/** A school's houses seldom have numbers, the same few serve every postcode, and the address has a house of its own. */
function doubtOfHouse(heading: string, houses: string[], streets: string[], hasRival: boolean): Match {
  const given = houses.flatMap((house, at) => (house ? { house, street: streets[at] ?? '' } : []));
  const share = (test: (row: (typeof given)[number]) => boolean): number =>
    given.filter(test).length / given.length;
  const isBare = /^(house|building)$/.test(plainHeading(heading));
  const streetsHaveOwn = share(({ street }) => startsWithHouse(street)) >= 0.5;
  const isNumbered =
    isBare && streetsHaveOwn
      ? share(({ house, street }) => isFlat(house) || /\d\/\d/.test(house) || street.startsWith(house)) >= 0.5
      : share(({ house }) => /\d/.test(house)) > 0.2;
  if (!given.length || isNumbered) return { field: 'houseNumber' };
  const kinds = new Set(given.map(({ house }) => house)).size;
  const repeats = kinds <= MOST_SCHOOL_HOUSES && given.length >= 3 * kinds && given.length > 8;
  const guess = /house/i.test(heading) ? 'may be a school’s houses' : 'may not be where they live';
  const what = `“${heading}” holds words such as “${given[0]!.house.slice(0, 40)}”, and ${guess}`;
  if ((isBare || repeats) && (hasRival || streetsHaveOwn)) return { doubt: `${what}, so it is not used.` };
  return {
    field: 'houseNumber',
    doubt: isBare || repeats ? `${what}. It is used as the house’s name: check that it is one.` : undefined,
  };
}

/** `sample` is the opening rows. */
export function matchColumns(headings: string[], sample: string[][], matcher: Matcher): Match[] {
  const plain = headings.map(plainHeading);
  const matched = headings.map((heading) => matcher.fieldFor(heading));
  const valuesAt = (at: number): string[] => sample.map((cells) => cellText(cells[at]));
  const rank = (at: number): number => {
    if (matcher.remembered.has(plain[at]!)) return 3;
    if (sample.length && !sample.some((cells) => cells[at]?.trim()) && !matched[at]?.isOffChip) return -1;
    return VAGUE.has(plain[at]!) ? 0 : plain[at]!.startsWith('legal') ? 2 : 1;
  };
  return matched.map((field, at) => {
    if (!field) return {};
    const rivals = matched.flatMap((other, place) => (other === field && place !== at ? place : []));
    // A flat, a name and a number are put together.
    if (field.kind === 'house') {
      if (rank(at) === 3 || !/^(house(name)?|building)$/.test(plain[at]!)) return { field: field.field };
      const street = matched.findIndex((other) => other?.field === 'addressLines.0');
      const hasRival = rivals.some((place) => !isFlatHeading(headings[place]!));
      return doubtOfHouse(headings[at]!, valuesAt(at), valuesAt(street), hasRival);
    }
    // Of a home phone and a mobile, the first is taken: it is no fault that they differ.
    const better = rivals.find(
      (place) => rank(place) > rank(at) || (field.isOffChip && rank(place) === rank(at) && place < at),
    );
    if (better === undefined) return { field: field.field };
    // An empty column takes nothing from another, and may have values further down.
    if (rank(at) < 0) return { field: field.field };
    return field.isOffChip
      ? {}
      : { doubt: `${field.name} is taken from “${headings[better]}”, not from “${headings[at]}”.` };
  });
}
