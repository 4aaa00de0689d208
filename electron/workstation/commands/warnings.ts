import { itemValue, type Cardholder } from '../../../shared/holder/cardholder';
import type { Change } from '../../../shared/holder/changes';
import type { Respelling } from '../../../shared/holder/check';
import { needsRespelling } from '../../../shared/holder/text';
import type { OthersLike } from '../../../shared/ipc/people/types';
import { isOpenText, isPrivate, type Scheme } from '../../../shared/scheme/scheme';

export const FACE_OUT_OF_DATE = 'The name or photo that is printed on the card is out of date.';

export function changeInWords({ what, from, to }: Change): string {
  return `${what}: ${from ?? '(none)'} → ${to ?? '(none)'}`;
}

export type Warn = (line: string) => void;

export function warnOfText(warn: Warn, scheme: Scheme, holder: Cardholder, respellings: Respelling[]): void {
  for (const { name, typed, onCard } of respellings)
    if (needsRespelling(typed)) warn(`${name}: “${typed}” goes on the chip as “${onCard}”.`);
  for (const service of scheme.services.filter(isPrivate))
    for (const item of service.items)
      if (isOpenText(item) && itemValue(holder, service, item))
        warn(
          `${service.name}: any phone can read “${item.name}” from the card. Do not put health information there.`,
        );
}

/** Gives the same as JSON. */
export function warnOfSharing(warn: Warn, sharing: OthersLike['sharing']): object[] {
  return sharing.map(({ id, what, card }) => {
    warn(`${what} also belongs to ${card ? `the holder of ${card.cardNumber}` : 'someone else'}.`);
    return { what, personId: id, cardNumber: card?.cardNumber };
  });
}
