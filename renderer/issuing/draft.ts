import { askedItems, chosenServices, fieldPath, type Cardholder } from '../../shared/holder/cardholder';
import { allRecordFields, flattened, nested, offChipFields } from '../../shared/holder/record-fields';
import type { RequestOf } from '../../shared/ipc/contract';
import type { Scheme, Service } from '../../shared/scheme/scheme';

/** The form as typed. Unticking a service, or changing scheme, hides values but does not lose them. */
export interface Draft {
  /** By path in a cardholder file. */
  values: Record<string, string>;
  services: string[];
}

export const EMPTY_DRAFT: Draft = { values: {}, services: [] };

export function asTyped(value = '', isDate = false): string {
  return isDate ? value.split('-').reverse().join('/') : value;
}

/** The form for someone who is in the register. */
export function draftOf(scheme: Scheme, holder: Cardholder): Draft {
  const values = Object.entries(flattened(holder)).map(([path, value]) => [
    path,
    asTyped(value, isDatePath(scheme, path)),
  ]);
  return { values: Object.fromEntries(values) as Draft['values'], services: Object.keys(holder.services) };
}

function isDatePath(scheme: Scheme, path: string): boolean {
  return (
    path === 'expiry' ||
    allRecordFields(scheme).some((field) => field.path === path && field.kind === 'date') ||
    scheme.services.some((service) =>
      service.items.some((item) => item.format === 'date' && fieldPath(service, item) === path),
    )
  );
}

export function servicesOf(scheme: Scheme, draft: Draft): Service[] {
  return chosenServices(scheme, { services: Object.fromEntries(draft.services.map((id) => [id, {}])) });
}

/** The part of the draft that the form shows, as a cardholder file would hold it. */
export function toHolder(
  scheme: Scheme,
  draft: Draft,
  more: Draft['values'] = {},
): RequestOf<'desk.preview'>['holder'] {
  const chosen = servicesOf(scheme, draft);
  const items = chosen.flatMap((service) => askedItems(service).map((item) => fieldPath(service, item)));
  const paths = [
    ...chosen.map(({ id }) => `services.${id}`),
    ...items,
    ...items.map((path) => `chipSpelling.${path}`),
    ...offChipFields(scheme).map(({ path }) => path),
  ];
  const values = Object.fromEntries(paths.map((path) => [path, draft.values[path] ?? '']));
  // The form hides the forename of someone with one name.
  return nested({ ...values, ...(values.oneName && { forename: '' }), ...more });
}

/** Plainly made up: no postcode begins ZZ. */
const SAMPLES = [
  ['Tess', 'Testcard', '29/02/1980', '1', 'ZZ1 1ZZ'],
  ['Sam', 'Specimen', '03/11/1957', 'Example Cottage', 'ZZ2 4AB'],
  ['Zoë', 'Madeup', '21/07/2004', '12b', 'ZZ9 9ZZ'],
] as const;

let samplesGiven = 0;

export function samplePerson(): Draft['values'] {
  const [forename, surname, dateOfBirth, houseNumber, postcode] = SAMPLES[samplesGiven++ % SAMPLES.length]!;
  const address = { houseNumber, 'addressLines.0': 'Example Street', town: 'Exampleton', postcode };
  return { forename, surname, dateOfBirth, ...address, pin: '1234', pinAgain: '1234' };
}
