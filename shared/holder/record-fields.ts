// The fields of a person's record that are not items on the chip. Forms, imports and checks are all made from them.
import { parseDate, type IsoDate } from '../dates';
import { LANGUAGE_NAMES, LANGUAGES } from '../paper/texts';
import type { Parsed } from '../result';
import type { Choices, Scheme } from '../scheme/scheme';
import { namedField, type Cardholder } from './cardholder';
import { parseBirthDate, parseChoice, parseEmail, parseLine, parsePhone, parsePostcode } from './parsers';

export interface RecordField {
  /** In a cardholder file. */
  path: string;
  name: string;
  group: 'name' | 'address' | 'contact' | 'guardian' | 'other';
  kind: 'text' | 'notes' | 'date' | 'flag' | 'one' | 'several';
  choices?: Choices;
  required?: boolean;
  parse(text: string, today: IsoDate): Parsed<string>;
}

export const ADDRESS_LINES = 4;

const PROOFS: Choices = [
  { code: 'identity', name: 'Identity' },
  { code: 'address', name: 'Address' },
  { code: 'age', name: 'Age' },
  { code: 'entitlement', name: 'Entitlement' },
];
const LANGUAGE_CHOICES: Choices = LANGUAGES.map((code) => ({ code, name: LANGUAGE_NAMES[code] }));

type Way = Pick<RecordField, 'kind' | 'choices' | 'parse'>;
const text = (maxLength: number): Way => ({ kind: 'text', parse: (typed) => parseLine(typed, maxLength) });
const oneOf = (choices: Choices): Way => ({
  kind: 'one',
  choices,
  parse: (typed) => parseChoice(choices, typed),
});
const PHONE: Way = { kind: 'text', parse: parsePhone };
const FLAG: Way = {
  kind: 'flag',
  parse: (typed) =>
    /^(y|yes|true|1)$/i.test(typed)
      ? { value: 'yes' }
      : /^(n|no|false|0)$/i.test(typed)
        ? { value: '' }
        : { problem: 'must be yes or no' },
};

const USUAL: RecordField[] = [
  { path: 'title', name: 'Title', group: 'name', ...text(20) },
  { path: 'forename', name: 'Forename', group: 'name', ...text(80) },
  { path: 'surname', name: 'Surname', group: 'name', ...text(80) },
  { path: 'oneName', name: 'Only one name', group: 'name', ...FLAG },
  { path: 'dateOfBirth', name: 'Date of birth', group: 'name', kind: 'date', parse: parseBirthDate },
  { path: 'houseNumber', name: 'House name or number', group: 'address', ...text(80) },
  ...Array.from({ length: ADDRESS_LINES }, (_, n): RecordField => ({
    path: `addressLines.${n}`,
    name: n ? `Address line ${n + 1}` : 'Street',
    group: 'address',
    ...text(100),
  })),
  { path: 'town', name: 'Town or city', group: 'address', ...text(60) },
  { path: 'postcode', name: 'Postcode', group: 'address', kind: 'text', parse: parsePostcode },
  { path: 'noFixedAbode', name: 'No fixed abode', group: 'address', ...FLAG },
  { path: 'phone', name: 'Phone', group: 'contact', ...PHONE },
  { path: 'email', name: 'Email', group: 'contact', kind: 'text', parse: parseEmail },
  { path: 'language', name: 'Language', group: 'contact', ...oneOf(LANGUAGE_CHOICES) },
  { path: 'guardian', name: 'Parent or guardian', group: 'guardian', ...text(160) },
  { path: 'guardianPhone', name: 'Parent or guardian’s phone', group: 'guardian', ...PHONE },
  {
    path: 'proofs',
    name: 'Proof seen',
    group: 'other',
    kind: 'several',
    choices: PROOFS,
    parse: (typed) => parseChoice(PROOFS, typed, true),
  },
  { path: 'notes', name: 'Notes', group: 'other', ...text(1000), kind: 'notes' },
];

/** In the order of the form, with those that the scheme also puts on the chip. */
export function allRecordFields({ fields = [] }: Pick<Scheme, 'fields'>): RecordField[] {
  const own = fields.map(({ id, name, format, required, choices }): RecordField => ({
    path: `extra.${id}`,
    name,
    group: 'other',
    required,
    ...(choices
      ? oneOf(choices)
      : format === 'date'
        ? { kind: 'date', parse: (typed) => parseDate(typed) }
        : text(200)),
  }));
  return [
    ...USUAL.filter(({ group }) => group !== 'other'),
    ...own,
    ...USUAL.filter(({ group }) => group === 'other'),
  ];
}

/** An import asks for each of its rows. */
const known = new WeakMap<Scheme, RecordField[]>();

export function offChipFields(scheme: Scheme): RecordField[] {
  if (!known.has(scheme)) {
    const onChip: (string | undefined)[] = scheme.services[0]!.items.map((item) =>
      namedField(scheme.services[0]!, item),
    );
    known.set(
      scheme,
      allRecordFields(scheme).filter(({ path }) => !onChip.includes(path)),
    );
  }
  return known.get(scheme)!;
}

/** Every value by its path. A service that is held is `yes`, as is a flag. */
export function flattened({
  services,
  addressLines,
  extra,
  chipSpelling,
  ...rest
}: Cardholder): Record<string, string> {
  const flat: Record<string, string> = {};
  const take = (prefix: string, values: object = {}): void => {
    for (const [key, value] of Object.entries(values) as [string, unknown][])
      if (value) flat[prefix + key] = value === true ? 'yes' : String(value);
  };
  take('', rest);
  take('addressLines.', addressLines);
  take('extra.', extra);
  take('chipSpelling.', chipSpelling);
  for (const [id, items] of Object.entries(services)) {
    if (id !== 'ccda') flat[`services.${id}`] = 'yes';
    take(`services.${id}.`, items);
  }
  return flat;
}

/** The other way: as a cardholder file would have it. */
export function nested(
  flat: Record<string, string>,
): Record<string, string | string[] | Record<string, string> | Cardholder['services']> {
  const input: ReturnType<typeof nested> = {};
  const services: Cardholder['services'] = {};
  for (const [path, value] of Object.entries(flat)) {
    const [first, ...rest] = path.split('.') as [string, ...string[]];
    if (first === 'services') {
      const items = (services[rest[0]!] ??= {});
      if (rest[1]) items[rest[1]] = value;
    } else if (first === 'addressLines')
      ((input[first] ??= Array<string>(ADDRESS_LINES).fill('')) as string[])[Number(rest[0])] = value;
    else if (rest.length) ((input[first] ??= {}) as Record<string, string>)[rest.join('.')] = value;
    else input[first] = value;
  }
  return Object.assign(input, { services });
}
