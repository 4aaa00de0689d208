import { fieldPath } from '../holder/cardholder';
import { holding, type Change } from './changes';
import type { Item, Scheme, Service } from './scheme';

interface Placed {
  service: Service;
  item: Item;
}

const itemsOf = ({ services }: Scheme): Placed[] =>
  services.flatMap((service) => service.items.map((item) => ({ service, item })));

const isPin = ({ item }: Placed): boolean => item.storage === 'pin';
const sameName = (a: Placed, b: Placed): boolean =>
  a.item.name.trim().toLowerCase() === b.item.name.trim().toLowerCase();
const sameSource = (a: Placed, b: Placed): boolean =>
  fieldPath(a.service, a.item) === fieldPath(b.service, b.item);
const sameService = (a: Placed, b: Placed): boolean =>
  a.service.id === b.service.id || (a.service.aid === b.service.aid && a.service.usid === b.service.usid);
const samePlace = (a: Placed, b: Placed): boolean => sameService(a, b) && a.item.tag === b.item.tag;

/** The latest version that had anything like the item decides. */
function formerlyPin(versions: Placed[][], now: Placed): Placed | undefined {
  for (const items of versions) {
    const alike = items.filter((was) => samePlace(was, now) || sameSource(was, now) || sameName(was, now));
    if (!alike.length) continue;
    const wasFreeAlready = alike.some(
      (was) => !isPin(was) && sameService(was, now) && sameName(was, now) && was.item.from === now.item.from,
    );
    const inPlace = alike.find((was) => isPin(was) && samePlace(was, now));
    return inPlace ?? (wasFreeAlready ? undefined : alike.find(isPin));
  }
  return undefined;
}

/**
 * Items that anyone could read, and that were behind the PIN. An item is known by its place, by what fills it or by its
 * name, so moving it, or removing it and adding it again in a later version, hides nothing. `versions` is newest first.
 */
export function pinsLifted(versions: Scheme[], draft: Scheme): Change[] {
  const before = versions.map(itemsOf);
  return itemsOf(draft).flatMap((now): Change[] => {
    const was = isPin(now) ? undefined : formerlyPin(before, now);
    if (!was) return [];
    const { service, item } = now;
    const formerly =
      samePlace(was, now) && sameName(was, now) ? 'It' : `${was.service.name}’s “${was.item.name}”`;
    return [
      {
        where: service.name,
        what: `“${item.name}” becomes free to read`,
        touches: holding(was.service, was.item),
        isAlwaysConfirmed: true,
        confirm: {
          key: `free:${service.id}:${item.tag}`,
          act: `Let anyone read “${item.name}” in ${service.name}`,
          consequence: `${formerly} has been behind the PIN. On new, replaced and renewed cards, any phone could read it.`,
        },
      },
    ];
  });
}
