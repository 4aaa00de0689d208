import { dateInWords } from '../dates';
import type { Scheme } from '../scheme/scheme';
import { askedItems, chosenServices, itemValue, type Cardholder } from './cardholder';

export interface Change {
  what: string;
  /** Undefined for something added, and `to` for something removed. */
  from?: string;
  to?: string;
}

export function changesBetween(scheme: Scheme, before: Cardholder, after: Cardholder): Change[] {
  const [had, has] = [chosenServices(scheme, before), chosenServices(scheme, after)];
  return scheme.services.flatMap((service, at) => {
    const [from, to] = [had, has].map((services) => (services.includes(service) ? 'On the card' : undefined));
    const items = askedItems(service).map((item): Change => {
      const [old, now] = [before, after]
        .map((holder) => itemValue(holder, service, item))
        .map((value) => (value && item.format === 'date' ? dateInWords(value) : value));
      return { what: at ? `${service.name}: ${item.name}` : item.name, from: old, to: now };
    });
    return [{ what: service.name, from, to }, ...items].filter((change) => change.from !== change.to);
  });
}
