import type { Format } from '../../../shared/citizen/profile';
import { askedItems, fieldPath } from '../../../shared/holder/cardholder';
import { offChipFields } from '../../../shared/holder/record-fields';
import { toCardText } from '../../../shared/holder/text';
import { isUnique, type Choices, type Scheme } from '../../../shared/scheme/scheme';

/** What a column can hold. `field` is a path in a cardholder file; that of a service alone is a yes or a no. */
export interface Field {
  field: string;
  name: string;
  format?: Format;
  required: boolean;
  headings: string[];
  isOffChip?: boolean;
  /** What sort of value it is, which says what cannot be one. */
  kind: 'name' | 'house' | 'address' | 'contact' | 'identifier' | 'other';
  choices?: Choices;
}

const KINDS: [RegExp, Field['kind']][] = [
  [/^(forename|surname|guardian)$/, 'name'],
  [/^houseNumber$/, 'house'],
  [/^(addressLines\.|town$|postcode$|title$)/, 'address'],
  [/^(phone|guardianPhone|email)$/, 'contact'],
  [/^cardNumber$/, 'identifier'],
];

const USUAL_HEADINGS: Record<string, string> = {
  forename:
    'forename, forenames, first name, first names, given name, given names, christian name, first, fname, legal forename, legal forenames, legal first name, forename 1, enw cyntaf',
  surname:
    'surname, last name, family name, last, lname, second name, legal surname, legal last name, cyfenw',
  dateOfBirth: 'date of birth, dob, birth date, born, birthday, date born, birth dt, dyddiad geni',
  houseNumber:
    'house number, house no, house, house name, house name number, house number name, house no name, house name no, house number or name, house num, building number, property number, house no or name, house name or no, name or number, street number, street no, door number, door no, building name, building no, building, building name or number, property name, property no, property name or number, premises, paon, saon, flat, flat number, flat no, apartment, sub building name, rhif y ty',
  postcode:
    'postcode, postal code, pcode, zip, zip code, post cd, address postcode, zip postal code, zip postcode, postcode zip, cod post',
  title: 'salutation',
  'addressLines.0':
    'street name, road, address, address 1, address line 1, addr 1, first line of address, address line one, 1st line of address, add 1, street address, street 1, address street, postal address, thoroughfare, cyfeiriad',
  'addressLines.1': 'address 2, addr 2, add 2, street 2, second line of address, locality',
  'addressLines.2': 'address 3, addr 3, add 3',
  'addressLines.3': 'address 4, addr 4, add 4',
  town: 'town, city, post town, town city, city town, tref',
  phone:
    'phone number, phone no, telephone, telephone number, tel, tel no, mobile, mobile number, mobile no, mobile phone, telephone no, contact number',
  email: 'email address',
  language: 'preferred language, language preference',
  guardian: 'parent, guardian, parent guardian, parent name, carer',
  guardianPhone: 'parent phone, guardian phone, parent telephone',
  proofs: 'proofs seen',
  cardNumber: 'card number, card no, card num, cardholder number, card',
  expiry:
    'expiry, expiry date, expires, expiration date, valid until, valid to, card expiry, card expiry date, end date, date expiry, date of expiry',
};

/** In brackets, these make it somebody else's, or another of theirs. */
const OTHERS =
  /parent|guardian|carer|mother|father|kin\b|emergency|school|work|office|doctor|\bgp\b|previous|former|old\b|maiden|preferred|known/;

/** Case, spaces, punctuation and a hint in brackets make no difference to a heading. */
export function plainHeading(heading: string): string {
  return toCardText(heading.slice(0, 200))
    .toLowerCase()
    .replace(/\(.*?\)/g, (hint) => (OTHERS.test(hint) ? hint : ''))
    .replace(
      /^(pupil|student|child|cardholder|home|applicant|customer|patron|resident)('?s)?[ _](?!n(o|umber)\b)/,
      '',
    )
    .replace(/[^a-z0-9]/g, '');
}

export function fieldsByPath(scheme: Scheme): Map<string, Field> {
  return new Map(fieldsOf(scheme).map((field) => [field.field, field]));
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
    kind: KINDS.find(([paths]) => paths.test(field))?.[1] ?? 'other',
    headings: [name, field, ...more, ...(USUAL_HEADINGS[field]?.split(', ') ?? [])]
      .map(plainHeading)
      .filter(Boolean),
  });
  const ofServices = scheme.services.flatMap((service, at): Field[] => [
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
    ...askedItems(service).map((item): Field => {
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
      const field = make(
        fieldPath(service, item),
        at ? `${service.name}: ${name}` : name,
        format,
        !at && item.required && !item.default,
        ...others,
        ...onlyItem,
      );
      const isIdentifier = field.kind === 'other' && isUnique(item);
      return { ...field, kind: isIdentifier ? 'identifier' : field.kind, choices: item.choices };
    }),
  ]);
  return [
    ...ofServices,
    // A heading that an item answers to stays the item's.
    ...offChipFields(scheme).map(({ path, name, kind, choices, required = false }) => {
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
        choices,
      };
    }),
    make('cardNumber', 'Card number', 'bcd', false),
    make('expiry', 'Expiry date', 'date', false),
  ];
}
