import { tagName } from '../citizen/names';
import { CCDA_AID, Tag } from '../citizen/profile';
import { askedItems, namedField, type Cardholder } from '../holder/cardholder';
import type { Scheme } from '../scheme/scheme';
import { decodeClassic } from './decode';
import type { ClassicImage } from './image';
import { namesOn } from './report';

/** What of an old card a new one can take. Its number and expiry stay behind: the scheme gives new ones. */
export function detailsToMove(
  image: ClassicImage,
  scheme: Scheme,
): { holder: Cardholder; leftBehind: string[] } {
  const card = decodeClassic(image);
  const holder: Cardholder = { ...namesOn(card), services: {} };
  const leftBehind: string[] = [];
  for (const { label, items } of card.services) {
    const service = scheme.services.find((offered) => offered.label.toLowerCase() === label.toLowerCase());
    if (!service) {
      leftBehind.push(label);
      continue;
    }
    const isCcda = service.aid === CCDA_AID;
    if (!isCcda) holder.services[service.id] ??= {};
    for (const { tag, value } of items) {
      if (isCcda && (tag === Tag.cardNumber || tag === Tag.expiry)) continue;
      const item = askedItems(service).find((asked) => asked.tag === tag && asked.format === value.format);
      const field = item && namedField(service, item);
      if (!item || value.flaw)
        leftBehind.push(`${label}: ${tagName({ label }, tag, [scheme]) ?? `tag ${tag}`}`);
      else if (field) holder[field] = value.text;
      else (holder.services[service.id] ??= {})[tag] = value.text;
    }
  }
  return { holder, leftBehind };
}
