import type { Hex } from '../bytes';
import { CCDA_AID, Tag, type Format } from '../citizen/profile';
import type { IsoDate } from '../dates';
import type { Language } from '../paper/texts';
import type { Item, Scheme, Service } from '../scheme/scheme';
import { toCardText } from './text';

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

/** What the register knows besides. None of it goes on the chip, unless an item is filled `from` it. */
export interface OffChip {
  title?: string;
  /** Their one name is held as the surname. */
  oneName?: true;
  noFixedAbode?: true;
  addressLines?: string[];
  town?: string;
  email?: string;
  phone?: string;
  language?: Language;
  guardian?: string;
  guardianPhone?: string;
  proofs?: string[];
  notes?: string;
  /** The scheme's own fields, by id. */
  extra?: Record<string, string>;
  /** In place of the automatic one, by the item's path. */
  chipSpelling?: Record<string, string>;
}

/** Checked details, in their true spelling. The PIN is never part of them. */
export type Cardholder = Partial<Record<HolderField, string>> &
  OffChip & {
    services: Record<string, Record<Hex, string>>;
  };
export type NumberedHolder = Cardholder & { cardNumber: string; expiry: IsoDate };

export function namedField(service: Service, item: Item): HolderField | undefined {
  return service.aid === CCDA_AID ? HOLDER_FIELDS.find(({ tag }) => tag === item.tag)?.field : undefined;
}

/** Where an item stands in a cardholder file. */
export function fieldPath(service: Service, item: Item): string {
  return namedField(service, item) ?? item.from ?? `services.${service.id}.${item.tag}`;
}

/** All but the card number and expiry, which are the scheme's to give. */
export function personalItems(service: Service): Item[] {
  return service.items.filter((item) => !['cardNumber', 'expiry'].includes(fieldPath(service, item)));
}

/** The items that someone has to supply. */
export function askedItems(service: Service): Item[] {
  return personalItems(service).filter(({ from }) => !from);
}

export function itemValue(holder: Cardholder, service: Service, item: Item): string | undefined {
  if (item.from === 'addressLines') return holder.addressLines?.join(', ');
  const field = namedField(service, item) ?? item.from;
  return field ? holder[field] : holder.services[service.id]?.[item.tag];
}

/** The item as the chip has it. */
export function chipValue(holder: Cardholder, service: Service, item: Item): string | undefined {
  const value = itemValue(holder, service, item);
  return value && (holder.chipSpelling?.[fieldPath(service, item)] ?? toCardText(value));
}

export function chosenServices(scheme: Scheme, holder: Pick<Cardholder, 'services'>): Service[] {
  return scheme.services.filter(({ id, aid }) => aid === CCDA_AID || Object.hasOwn(holder.services, id));
}

export function fullName({ forename, surname }: Pick<Cardholder, 'forename' | 'surname'>): string {
  return [forename, surname].filter(Boolean).join(' ') || 'an unnamed cardholder';
}

export function isYoungerThan(years: number, dateOfBirth: IsoDate | undefined, today: IsoDate): boolean {
  // Someone born on 29 February is a year older on 1 March.
  return (
    Boolean(dateOfBirth) && `${Number(dateOfBirth!.slice(0, 4)) + years}${dateOfBirth!.slice(4)}` > today
  );
}

/** The number and the expiry belong to a card, and a person may have several. */
export function withoutCard(holder: Cardholder): Cardholder {
  const details = { ...holder };
  delete details.cardNumber;
  delete details.expiry;
  return details;
}

/** For the form and for letters. A scheme that requires no guardian still has children. */
export function isChildIn(
  { guardianUnder = 18 }: { guardianUnder?: number },
  dateOfBirth: IsoDate | undefined,
  today: IsoDate,
): boolean {
  return isYoungerThan(guardianUnder, dateOfBirth, today);
}
