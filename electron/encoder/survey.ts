import type { Hex } from '../../shared/bytes';
import type { ChipId } from '../../shared/card/chips';
import type { CardImage } from '../../shared/card/image';
import { whyUnusable } from '../../shared/card/product';
import { isCitizenAid } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import type { Desfire } from '../desfire/desfire';
import { captureApplication, type CaptureOptions } from './capture-application';
import { unexplored } from './identify';

export type SuitableCard = CardImage & { chip: ChipId };

export function requireSuitable(image: CardImage): SuitableCard {
  const unusable = whyUnusable(image);
  if (unusable) throw new Failure(unusable.code, unusable.message);
  return image as SuitableCard;
}

export function hasCitizenApplications({ applications }: CardImage): boolean {
  return applications.some(({ aid }) => isCitizenAid(aid));
}

/** Adds what takes the card key to learn. */
export async function describeOpened(card: Desfire, image: SuitableCard): Promise<SuitableCard> {
  const keys = await card.getKeySettings();
  if (image.listing === 'complete') return { ...image, keys };
  return { ...image, keys, listing: 'complete', applications: unexplored(await card.getApplicationIds()) };
}

/** Reads the applications in `aids`, and sizes up the others where the card cannot say how full it is. */
export async function explore(
  card: Desfire,
  image: SuitableCard,
  aids: Hex[],
  keysFor?: CaptureOptions['keysFor'],
): Promise<SuitableCard> {
  const applications = [];
  for (const listed of image.applications) {
    const isRead = aids.includes(listed.aid);
    const matters = isRead || image.freeMemory === undefined;
    applications.push(
      (matters && (await captureApplication(card, listed.aid, isRead ? { keysFor } : { contents: false }))) ||
        listed,
    );
  }
  return { ...image, applications };
}
