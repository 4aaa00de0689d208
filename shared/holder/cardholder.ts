import type { Hex } from '../bytes';
import { CCDA_AID, Tag, type Format } from '../citizen/profile';
import type { IsoDate } from '../dates';
import type { Item, Scheme, Service } from '../scheme/scheme';

/** The CCDA items that a cardholder file names in words. Any other item goes by its tag, under `services`. */
export const HOLDER_FIELDS = [
  { field: 'cardNumber', tag: Tag.cardNumber, format: 'bcd', name: 'Card number' },
  { field: 'expiry', tag: Tag.expiry, format: 'date', name: 'Expiry date' },
  { field: 'forename', tag: 'DF32', format: 'ascii', name: 'Forename' },
  { field: 'surname', tag: 'DF33', format: 'ascii', name: 'Surname' },
  { field: 'dateOfBirth', tag: '5F2B', format: 'date', name: 'Date of birth' },
  { field: 'houseNumber', tag: 'DF56', format: 'ascii', name: 'House name or number' },
  { field: 'postcode', tag: 'DF57', format: 'ascii', name: 'Postcode' },
] as const satisfies { field: string; tag: Hex; format: Format; name: string }[];

export type HolderField = (typeof HOLDER_FIELDS)[number]['field'];

/** Checked details, in their true spelling. The PIN is never part of them. */
export type Cardholder = Partial<Record<HolderField, string>> & {
  services: Record<string, Record<Hex, string>>;
};
export type NumberedHolder = Cardholder & { cardNumber: string; expiry: IsoDate };

export function namedField(service: Service, item: Item): HolderField | undefined {
  return service.aid === CCDA_AID ? HOLDER_FIELDS.find(({ tag }) => tag === item.tag)?.field : undefined;
}

/** Where an item stands in a cardholder file. */
export function fieldPath(service: Service, item: Item): string {
  return namedField(service, item) ?? `services.${service.id}.${item.tag}`;
}

/** The items that someone has to supply: the card number and expiry are the scheme's to give. */
export function askedItems(service: Service): Item[] {
  return service.items.filter((item) => !['cardNumber', 'expiry'].includes(fieldPath(service, item)));
}

export function itemValue(holder: Cardholder, service: Service, item: Item): string | undefined {
  const field = namedField(service, item);
  return field ? holder[field] : holder.services[service.id]?.[item.tag];
}

export function chosenServices(scheme: Scheme, holder: Pick<Cardholder, 'services'>): Service[] {
  return scheme.services.filter(({ id, aid }) => aid === CCDA_AID || Object.hasOwn(holder.services, id));
}

export function fullName({ forename, surname }: Pick<Cardholder, 'forename' | 'surname'>): string {
  return [forename, surname].filter(Boolean).join(' ') || 'an unnamed cardholder';
}
