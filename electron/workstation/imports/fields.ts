import { distance } from 'fastest-levenshtein';
import type { Format } from '../../../shared/citizen/profile';
import { askedItems, fieldPath } from '../../../shared/holder/cardholder';
import { offChipFields } from '../../../shared/holder/record-fields';
import { toCardText } from '../../../shared/holder/text';
import type { Scheme } from '../../../shared/scheme/scheme';

/** What a column can hold. `field` is a path in a cardholder file; that of a service alone is a yes or a no. */
export interface Field {
  field: string;
  name: string;
  format?: Format;
  required: boolean;
  headings: string[];
  isOffChip?: boolean;
}

const USUAL_HEADINGS: Record<string, string> = {
  forename:
    'forename, forenames, first name, first names, given name, given names, christian name, first, fname, legal forename',
  surname: 'surname, last name, family name, last, lname, second name, legal surname',
  dateOfBirth: 'date of birth, dob, birth date, born, birthday',
  houseNumber:
    'house number, house no, house, house name, house name number, house number name, house no name, house name no, house number or name, house num, building number, property number',
  postcode: 'postcode, postal code, pcode, zip, zip code',
  title: 'salutation',
  'addressLines.0': 'street name, road, address, address 1, address line 1, addr 1, first line of address',
  'addressLines.1': 'address 2, addr 2, locality',
  'addressLines.2': 'address 3, addr 3',
  'addressLines.3': 'address 4, addr 4',
  town: 'town, city, post town, town city',
  phone: 'phone number, phone no, telephone, telephone number, tel, tel no, mobile, mobile number',
  email: 'email address',
  language: 'preferred language, language preference',
  guardian: 'parent, guardian, parent guardian, parent name, carer',
  guardianPhone: 'parent phone, guardian phone, parent telephone',
  proofs: 'proofs seen',
  cardNumber: 'card number, card no, card num, cardholder number, card',
  expiry:
    'expiry, expiry date, expires, expiration date, valid until, valid to, card expiry, card expiry date, end date',
};

/** Case, spaces, punctuation and anything in brackets make no difference to a heading. */
export function plainHeading(heading: string): string {
  return toCardText(heading.slice(0, 200))
    .toLowerCase()
    .replace(/\(.*?\)|^(pupil|student|child|cardholder|home)('?s)? (?!n(o|umber)\b)/g, '')
    .replace(/[^a-z0-9]/g, '');
}

export function fieldsOf(scheme: Scheme): Field[] {
  const make = (
    field: string,
    name: string,
    format: Format | undefined,
    required: boolean,
    ...more: string[]
  ): Field => ({
    field,
    name,
    format,
    required,
    headings: [name, field, ...more, ...(USUAL_HEADINGS[field]?.split(', ') ?? [])]
      .map(plainHeading)
      .filter(Boolean),
  });
  const ofServices = scheme.services.flatMap((service, at) => [
    ...(at
      ? [
          make(
            `services.${service.id}`,
            service.name,
            undefined,
            false,
            service.id,
            `${service.name} service`,
          ),
        ]
      : []),
    ...askedItems(service).map((item) => {
      const { name, tag, format } = item;
      const others = [
        name,
        name.replace(/number$/i, 'no'),
        `${service.id} ${tag}`,
        `${service.name} ${tag}`,
        tag,
      ];
      const onlyItem =
        service.items.length === 1
          ? ['number', 'no', 'card', 'card number', 'id'].map((word) => `${service.name} ${word}`)
          : [];
      return make(
        fieldPath(service, item),
        at ? `${service.name}: ${name}` : name,
        format,
        !at && item.required && !item.default,
        ...others,
        ...onlyItem,
      );
    }),
  ]);
  return [
    ...ofServices,
    // A heading that an item answers to stays the item's.
    ...offChipFields(scheme).map(({ path, name, kind, required = false }) => {
      const field = make(
        path,
        name,
        kind === 'date' ? 'date' : undefined,
        required,
        path.replace(/^extra\./, ''),
      );
      return {
        ...field,
        headings: field.headings.filter(
          (heading) => !ofServices.some(({ headings }) => headings.includes(heading)),
        ),
        isOffChip: true,
      };
    }),
    make('cardNumber', 'Card number', 'bcd', false),
    make('expiry', 'Expiry date', 'date', false),
  ];
}

/** Words that are one slip away from a heading, and mean something else. */
const LOOKALIKES = ['carenumber', 'wardnumber'];

function matchOne(heading: string, fields: Field[]): Field | undefined {
  const plain = plainHeading(heading);
  const exact = fields.filter(({ headings }) => headings.includes(plain));
  const mayBeMisspelt = plain.length >= 6 && !LOOKALIKES.includes(plain) && !/\d$/.test(plain);
  const near =
    exact.length || !mayBeMisspelt
      ? exact
      : fields.filter(({ headings }) =>
          headings.some((known) => known.length >= 7 && distance(known, plain) === 1),
        );
  // A heading that two fields could claim is left for a person to decide.
  return near.length === 1 ? near[0] : undefined;
}

/** A field for each column. `remembered` holds earlier corrections, with '' for a column to ignore. */
export function matchColumns(
  headings: string[],
  fields: Field[],
  remembered: ReadonlyMap<string, string> = new Map(),
): (string | undefined)[] {
  const matched = headings.map((heading) => {
    const known = remembered.get(plainHeading(heading));
    if (known === '') return undefined;
    return fields.find(({ field }) => field === known) ?? matchOne(heading, fields);
  });
  // Of a home phone and a mobile, the first is taken: it is no fault that they differ.
  return matched.map((field, at) =>
    field?.isOffChip && matched.indexOf(field) < at ? undefined : field?.field,
  );
}
