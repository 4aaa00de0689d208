import {
  askedItems,
  chosenServices,
  fieldPath,
  itemValue,
  namedField,
  type Cardholder,
} from '../../shared/holder/cardholder';
import type { RequestOf } from '../../shared/ipc/contract';
import { needsPin, type Scheme, type Service } from '../../shared/scheme/scheme';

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
  const items = scheme.services.flatMap((service) =>
    askedItems(service).map((item) => [
      fieldPath(service, item),
      asTyped(itemValue(holder, service, item), item.format === 'date'),
    ]),
  );
  return {
    values: {
      ...Object.fromEntries(items),
      cardNumber: asTyped(holder.cardNumber),
      expiry: asTyped(holder.expiry, true),
    },
    services: Object.keys(holder.services),
  };
}

export function servicesOf(scheme: Scheme, draft: Draft): Service[] {
  return chosenServices(scheme, { services: Object.fromEntries(draft.services.map((id) => [id, {}])) });
}

/** The part of the draft that the form shows, as a cardholder file would hold it. */
export function toHolder(scheme: Scheme, draft: Draft): RequestOf<'desk.preview'>['holder'] {
  const typed = (field: string): string => draft.values[field] ?? '';
  const chosen = servicesOf(scheme, draft);
  const named: string[] = ['cardNumber', 'expiry', ...(chosen.some(needsPin) ? ['pin'] : [])];
  const services: Record<string, Record<string, string>> = {};
  for (const service of chosen) {
    const items: Record<string, string> = (services[service.id] = {});
    for (const item of askedItems(service)) {
      if (namedField(service, item)) named.push(fieldPath(service, item));
      else items[item.tag] = typed(fieldPath(service, item));
    }
  }
  return { ...Object.fromEntries(named.map((field) => [field, typed(field)])), services };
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
  return { forename, surname, dateOfBirth, houseNumber, postcode, pin: '1234', pinAgain: '1234' };
}
