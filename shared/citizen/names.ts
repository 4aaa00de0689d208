import type { Hex } from '../bytes';
import { HOLDER_FIELDS } from '../holder/cardholder';
import type { Scheme } from '../scheme/scheme';
import { CCDA_AID, CCDA_USID, Tag } from './profile';

export interface ServiceIdentity {
  aid?: Hex;
  usid?: Hex;
  label?: string;
}

const EVERYWHERE: Record<Hex, string> = {
  [Tag.wrapper]: 'Service data',
  [Tag.label]: 'Service label',
  C0: 'Checksum',
};

export function isCcda({ aid, usid, label }: ServiceIdentity): boolean {
  return aid ? aid === CCDA_AID : usid === CCDA_USID || label === 'CCDA';
}

/**
 * A tag may mean one thing in one service and another in the next. Most USIDs are a scheme's own choice, so a
 * scheme's names are borrowed only where the label agrees too.
 */
export function tagName(service: ServiceIdentity, tag: Hex, schemes: Scheme[]): string | undefined {
  const published =
    EVERYWHERE[tag] ?? (isCcda(service) ? HOLDER_FIELDS.find((field) => field.tag === tag)?.name : undefined);
  const alike = schemes
    .flatMap(({ services }) => services)
    .filter(({ usid, label }) => label === service.label && usid === (service.usid ?? usid));
  return published ?? alike.flatMap(({ items }) => items).find((item) => item.tag === tag)?.name;
}
