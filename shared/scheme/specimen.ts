import { askedItems, namedField, type HolderField, type NumberedHolder } from '../holder/cardholder';
import type { Item, Scheme } from './scheme';

export type SpecimenKind = 'typical' | 'longest';

const TYPICAL: Partial<Record<HolderField, string>> = {
  forename: 'Example',
  surname: 'Specimen',
  houseNumber: '12b',
  postcode: 'ZZ11 1ZZ',
};
const MAPPED = {
  title: 'Mx',
  addressLines: ['Example Street'],
  town: 'Exampleton',
  email: 'ex@example.org',
  phone: '01632 960000',
  language: 'en',
};
const TYPICAL_LENGTH = 10;

function specimenValue(item: Item, field: HolderField | undefined, kind: SpecimenKind): string {
  if (item.choices) return item.choices[0]!.code;
  if (item.format === 'date') return '1980-01-31';
  if (field === 'postcode') return TYPICAL.postcode!;
  const filler = item.format === 'bcd' ? '1234567890' : 'SAMPLE';
  if (kind === 'longest') return ''.padEnd(item.maxLength, filler);
  return ((field && TYPICAL[field]) ?? ''.padEnd(TYPICAL_LENGTH, filler)).slice(0, item.maxLength);
}

/** A made-up cardholder with every service and every item, for budgets and previews. */
export function specimenHolder(scheme: Scheme, kind: SpecimenKind): NumberedHolder {
  const holder: NumberedHolder = { cardNumber: scheme.numbers.first, expiry: '2099-12-31', services: {} };
  for (const service of scheme.services) {
    const items: Record<string, string> = (holder.services[service.id] = {});
    for (const { from } of service.items) if (from) Object.assign(holder, { [from]: MAPPED[from] });
    for (const item of askedItems(service)) {
      const field = namedField(service, item);
      if (field) holder[field] = specimenValue(item, field, kind);
      else items[item.tag] = specimenValue(item, field, kind);
    }
  }
  return holder;
}
